"""Every speed of the included models, beside an earlier release, spaCy and UDPipe 1, in one run.

python benchmarks/speed.py TEXTS [--release CLONE] [--spacy] [--udpipe MODEL] [--only ROW...]

TEXTS is a folder with LANG.txt for each language: about a million words, none of it repeated,
with blank lines between paragraphs. CLONE is an earlier release, built in place. `--spacy` adds
its installed pipelines, without their entity recognizers, and MODEL is UDPipe's for English.

Each timing is a new process on one core, and the parsers take turns. A figure is the median over
the rounds, and then their range. SPACY_NIVRE_INSTRUCTIONS=avx2 keeps both releases to AVX2.
"""

import argparse
import os
import platform
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

import spacy
from common import header, row

from spacy_nivre import included
from spacy_nivre.encoding.layers import INSTRUCTIONS

TIMER = Path(__file__).with_name("speed_timer.py").resolve()
COMMAND = "from spacy_nivre.cli import main; main()"
# An earlier release does not read the variable.
NARROWED = "from spacy_nivre.encoding import layers; layers.use_instructions('avx2')\n"
PEERS_SHARE = 25  # they get this much less text
WAYS = {"paragraphs": ("`nlp.pipe(paragraphs)`", 1), "sentences": ("`nlp(sentence)`", 5)}
PARTS = ("parse", *WAYS, "entities", "threads", "loading", "memory")
KEPT_IDEOGRAPHS = 200


def python(folder, *words, release=None, cores=1):
    """Returns what it prints, its seconds, and its peak megabytes."""
    # Both are found alike, since an editable install's finder slows each import.
    path = {"PYTHONPATH": str((release or TIMER.parents[1]).resolve())}
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | path
    pin = partial(os.sched_setaffinity, 0, sorted(os.sched_getaffinity(0))[:cores])
    command, start = [sys.executable, *map(str, words)], time.perf_counter()
    with subprocess.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True, preexec_fn=pin
    ) as process:
        printed = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return printed, time.perf_counter() - start, usage.ru_maxrss / 1024


def words_in(path):
    with path.open("rb") as lines:
        return sum(line.partition(b"\t")[0].isdigit() for line in lines)


def spread(values, form=".2f"):
    values = sorted(values)
    return f"{statistics.median(values):{form}} ({values[0]:{form}}–{values[-1]:{form}})"


def stock_pipeline(model):
    lang = included.manifest(model).language
    name = {"en": "en_core_web_sm", "zh": "zh_core_web_md"}.get(lang, f"{lang}_core_news_md")
    return name if spacy.util.is_package(name) else None


def ever_new(text, copies):
    """Each copy spells its long words in a way of its own, and shifts its rarer ideographs."""
    ideographs = Counter(re.findall("[\u4e00-\u9fa0]", text)).most_common()
    rare = [ord(each) for each, _ in ideographs[KEPT_IDEOGRAPHS:]]
    for copy in range(copies):
        shifted = text.translate(dict(zip(rare, rare[copy:] + rare[:copy])))
        yield re.sub(r"\b([a-zA-Z]{3})(?=\w{4})", rf"\1{chr(ord('a') + copy)}", shifted) + "\n\n"


class Run:
    """The timings of one run, which share a scratch folder."""

    def __init__(self, args, folder):
        self.args, self.folder = args, folder
        self.prelude = NARROWED * (INSTRUCTIONS[-1] == "avx2")

    def text(self, model):
        return (self.args.texts / f"{included.manifest(model).language}.txt").resolve()

    def parse(self, model, source=None, release=None, jobs=1, output="out.conllu"):
        (self.folder / output).unlink(missing_ok=True)
        # The command uses the cores that it is given.
        words = ["parse", model, source or self.text(model), "-o", output]
        program = self.prelude * bool(release) + COMMAND
        return python(self.folder, "-c", program, *words, release=release, cores=jobs)

    def parsed(self, model):
        if not (path := self.folder / f"{model}.conllu").exists():
            self.parse(model, output=path.name)
        return path

    def timed(self, parser, model, way, every, release=None):
        files = (self.text(model), self.parsed(model))
        narrow = ["avx2"] if release and self.prelude else []
        return float(
            python(self.folder, TIMER, parser, way, every, *files, *narrow, release=release)[0]
        )

    def speeds(self, model, way):
        """One round's words a second: ours, the release's, spaCy's and UDPipe's."""
        args, every = self.args, WAYS.get(way, ("", 1))[1]
        releases = [None, args.release][: 1 + bool(args.release)]
        if way == "parse":
            n_words = words_in(self.parsed(model))
            own = [n_words / self.parse(model, release=each)[1] for each in releases]
        else:
            own = [self.timed(model, model, way, every, each) for each in releases]
        is_english = included.manifest(model).language == "en"
        peers = [args.spacy and stock_pipeline(model), is_english and args.udpipe]
        theirs = [peer and self.timed(peer, model, way, every * PEERS_SHARE) for peer in peers]
        return [*own, None][:2] + theirs

    def compare(self, title, model, way):
        rounds = [self.speeds(model, way) for _ in range(self.args.rounds)]
        ours, *others = zip(*rounds)
        ratios = [
            spread([x / y for x, y in zip(ours, theirs)], form) if theirs[0] else ""
            for theirs, form in zip(others, (".2f", ".0f", ".0f"))
        ]
        row(title, f"{round(statistics.median(ours), -3):,.0f}", *ratios)

    def entities(self, model):
        if not (self.args.spacy and (stock := stock_pipeline(model))):
            return
        rounds = [
            [self.timed(stock, model, way, PEERS_SHARE) for way in ("whole", "swapped", "entities")]
            for _ in range(self.args.rounds)
        ]
        row(f"`{stock}`", *(spread([each[n] / each[0] for each in rounds]) for n in (1, 2)))

    def threads(self, model):
        for kind, source in (("text", None), ("CoNLL-U", self.parsed(model))):
            rounds = [
                [self.parse(model, source, jobs=jobs)[1:] for jobs in (1, 2)]
                for _ in range(self.args.rounds)
            ]
            gains = [one[0] / two[0] for one, two in rounds]
            more = [two[1] - one[1] for one, two in rounds]
            row(f"`parse {model}`, {kind} in", spread(gains), spread(more, ".0f"))

    def loading(self, model):
        releases = [None, self.args.release][: 1 + bool(self.args.release)]
        rounds = [
            [self.timed(model, model, "loading", 1, each) for each in releases]
            for _ in range(3 * self.args.rounds)
        ]
        ratio = spread([ours / theirs for ours, theirs in rounds]) if self.args.release else ""
        row(f"`{model}`", spread([each[0] for each in rounds]), ratio)

    def memory(self, model):
        raw, cells = self.folder / "long.txt", []
        for copies in (2, 5, 20):
            with raw.open("w", encoding="utf-8") as file:
                file.writelines(ever_new(self.text(model).read_text("utf-8"), copies))
            peak = self.parse(model, raw)[2]
            cells.append(f"{peak:.0f} at {words_in(self.folder / 'out.conllu') / 1e6:.1f}")
        row(f"`parse {model}`", ", ".join(cells))

    def report(self):
        args, models = self.args, self.args.models
        main = [model for model in ("de", "en") if model in models]
        header("Way", "Words a second", "Times the release", "Times spaCy", "Times UDPipe 1")
        for model in models if "parse" in args.only else ():
            self.compare(f"`parse {model}`", model, "parse")
        for way in (way for way in WAYS if way in args.only):
            for model in main:
                self.compare(f"{WAYS[way][0]}, `{model}`", model, way)
        for part, titles in (
            ("entities", ("Times the whole pipeline", "With our parser", "Ours and `ner` alone")),
            ("threads", ("Two threads", "Times one", "More MB")),
            ("loading", ("Loading, and a first sentence", "Seconds", "Times the release")),
            ("memory", ("Ever new text", "Peak MB, at million words")),
        ):
            if part in args.only:
                print()
                header(*titles)
                for model in main:
                    getattr(self, part)(model)


def cpu_name():
    path = Path("/proc/cpuinfo")
    fields = dict(re.findall(r"(?m)^(model name|cpu family)\s*: (.*)", path.read_text()))
    return f"{fields.get('model name', platform.machine())}, family {fields.get('cpu family')}"


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("texts", type=Path)
    options.add_argument("--release", type=Path)
    options.add_argument("--udpipe", type=lambda path: Path(path).resolve())
    options.add_argument("--spacy", action="store_true")
    options.add_argument("--rounds", type=int, default=5)
    options.add_argument("--models", nargs="*", choices=included.names(), default=included.names())
    options.add_argument("--only", nargs="*", choices=PARTS, default=PARTS)
    arguments = options.parse_args()
    print(f"{cpu_name()}, with {INSTRUCTIONS[-1]}.\n")
    with tempfile.TemporaryDirectory() as scratch:
        Run(arguments, Path(scratch)).report()
