"""What the benchmarks share: treebanks, timed training, the peer, and alternating timings."""

import argparse
import gc
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import spacy

from spacy_nivre.evaluation.scores import score_parse
from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.formats.reader import Reader
from spacy_nivre.tasks.parse.file_parser import FileParser

SPACY_PEER = "spacy/model-best"
EWT, LINES = "UD_English-EWT", "UD_English-LinES"


def arguments(description, paths=(), **lists):
    """`paths` are options that name a file. `lists` choose among rows, and have their defaults."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("treebanks", type=Path, help="holds UD_English-EWT and the others")
    parser.add_argument("--work", type=Path, default=Path("training/benchmarks"))
    parser.add_argument("--reuse", action="store_true", help="keep models from an earlier run")
    for name in paths:
        parser.add_argument(f"--{name}", type=lambda path: Path(path).resolve())
    for name, default in lists.items():
        parser.add_argument(f"--{name}", nargs="*", default=default)
    args = parser.parse_args()
    args.treebanks, args.work = args.treebanks.resolve(), args.work.resolve()
    args.work.mkdir(parents=True, exist_ok=True)
    return args


def treebank(args, name, part):
    """The one file of a treebank's part, such as ("UD_English-EWT", "dev")."""
    files = [x for x in (args.treebanks / name).glob("*") if x.name.split(".")[0].endswith(part)]
    if len(files) != 1:
        sys.exit(f"expected one {part} file in {args.treebanks / name}")
    return files[0]


def read(args, name, part):
    """talbanken76 has a few cycles, which are skipped."""
    return list(Reader(skip_invalid=True).read(treebank(args, name, part)))


def run_measured(*command, release=None):
    """Runs spacy-nivre, or a clone's earlier `release` of it. Returns its seconds, and the peak
    gigabytes of all its processes, in which shared memory counts once."""
    import psutil  # of the extra `benchmarks`, which papers.py does without

    start, peak = time.perf_counter(), 0
    words = [sys.executable, "-c", "from spacy_nivre.cli import main; main()", *map(str, command)]
    process = psutil.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, cwd=release)
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_full_info().pss for member in family))
            process.wait(0.25)
    if process.returncode:
        sys.exit(f"failed: spacy-nivre {' '.join(words[3:])}")
    return time.perf_counter() - start, peak / 1e9


def train(args, name, data, *options):
    """The pipeline, and its training's seconds and gigabytes."""
    folder, cost = args.work / name, args.work / f"{name}.cost"
    if not (args.reuse and cost.exists()):
        cost.write_text("{} {}".format(*run_measured("train", data, folder, *options)))
    return spacy.load(folder), *map(float, cost.read_text().split())


def las(nlp, gold, convention="conll18"):
    return score_parse(gold, FileParser(nlp).sentences(gold), convention)["las"]


def peer_path(args, name):
    if not (path := args.work / name).exists():
        sys.exit(f"there is no {path}. Run peers.py first.")
    return path


def fresh_docs(nlp, sentences, tagged):
    """Docs of ten sentences: with tags, lemmas and sentence starts, or with words alone."""
    bare = [replace(sentence, heads=None, labels=None) for sentence in sentences]
    return [make_doc(nlp.vocab, bare[i : i + 10], tagged) for i in range(0, len(bare), 10)]


def pipe_seconds(nlp, sentences, tagged):
    docs = fresh_docs(nlp, sentences, tagged)
    gc.collect()
    return seconds(lambda: list(nlp.pipe(docs, batch_size=64)))


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare_speed(ours, theirs, pairs=7):
    """Both return seconds. Gives the median of their ratio, and of our seconds and theirs."""
    timings = [(theirs(), ours()) for _ in range(pairs + 1)][1:]
    return (
        statistics.median(their / our for their, our in timings),
        statistics.median(our for _, our in timings),
        statistics.median(their for their, _ in timings),
    )


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells):
    row(*cells)
    row(*["---"] * len(cells))
