"""Words a second in the ways that `en` is called, beside its peers, on one core.

python benchmarks/speed.py TEXT [--release CLONE] [--udpipe MODEL] [--spacy]

TEXT has about a million words that the model has not seen, with blank lines between paragraphs.
CLONE is an earlier release, built in place. `--spacy` adds en_core_web_sm, without its entities.
Each timing is a new process, the parsers take turns, and a ratio is the median over the rounds.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import header, row

WAYS = {
    "file": "A text file, start-up included",
    "paragraphs": "`nlp.pipe(paragraphs)`",
    "fresh": "The same, on the first 30,000 words",
    "sentences": "`nlp(sentence)`",
    "docs": "`nlp.pipe(docs)`, tokenized",
}
TIMER = Path(__file__).with_name("speed_timer.py").resolve()
COMMAND = ["-c", "from spacy_nivre.cli import main; main()", "parse", "en"]
PEERS_SHARE = 10  # they get this much less text
EVERY = {"file": 1, "paragraphs": 1, "fresh": 1, "sentences": 10, "docs": 4}  # of the text's units


def python(folder, *words, release=None):
    path = {"PYTHONPATH": str(release.resolve())} if release else {}
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"} | path
    command = [sys.executable, *map(str, words)]
    return subprocess.check_output(command, cwd=folder, env=environment, text=True)


def speed(args, folder, parser, way):
    release, is_ours = args.release if parser == "release" else None, parser in ("en", "release")
    if way == "file" and is_ours:
        start = time.perf_counter()
        python(folder, *COMMAND, args.text.resolve(), "-o", "out.conllu", release=release)
        seconds = time.perf_counter() - start
        with (folder / "out.conllu").open("rb") as lines:
            return sum(line.partition(b"\t")[0].isdigit() for line in lines) / seconds
    every = EVERY[way] * (1 if is_ours or way == "fresh" else PEERS_SHARE)
    model = args.udpipe.resolve() if parser == "UDPipe 1" else "en" if is_ours else parser
    inputs = (args.text.resolve(), "parsed.conllu")
    return float(python(folder, TIMER, model, way, every, *inputs, release=release))


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("text", type=Path)
    options.add_argument("--release", type=Path)
    options.add_argument("--udpipe", type=Path)
    options.add_argument("--spacy", action="store_true")
    options.add_argument("--rounds", type=int, default=5)
    options.add_argument("--ways", nargs="*", choices=WAYS, default=list(WAYS))
    args = options.parse_args()
    given = {"release": args.release, "en_core_web_sm": args.spacy, "UDPipe 1": args.udpipe}
    peers = [name for name, value in given.items() if value]
    header("Way", "Words a second", *(f"Times {name}" for name in peers))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        python(folder, *COMMAND, args.text.resolve(), "-o", "parsed.conllu")
        for way in args.ways:
            rounds = [
                {name: speed(args, folder, name, way) for name in ["en", *peers]}
                for _ in range(args.rounds)
            ]
            ours = statistics.median(each["en"] for each in rounds)
            ratios = [statistics.median(x["en"] / x[name] for x in rounds) for name in peers]
            row(WAYS[way], f"{round(ours, -3):,.0f}", *(f"{ratio:.3g}" for ratio in ratios))
