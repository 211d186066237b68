"""The commands on large treebanks: their speed with start-up included, and their peak memory.

python benchmarks/files.py TREEBANKS
"""

import common
from common import EWT, header, row, run_measured
from speed import words_in

COPIES = 20
FAST = ("--config", "fast", "--tags", "doc", "--lang", "en")


def main():
    args = common.arguments(__doc__)
    data = common.treebank(args, EWT, "train")
    common.train(args, "fast-doc", data, *FAST)
    trees, parsed, docbin = (args.work / name for name in ("big.conllu", "out.conllu", "big.spacy"))
    trees.write_bytes(data.read_bytes() * COPIES)
    words = words_in(trees)
    header("Command", "Words a second", "Peak MB")
    for name, command in {
        "`parse --jobs 1`": ("parse", args.work / "fast-doc", trees, "-o", parsed, "--jobs", 1),
        "`evaluate`": ("evaluate", trees, parsed),
        "`convert` to a DocBin": ("convert", trees, docbin),
        "`convert` back": ("convert", docbin, parsed),
    }.items():
        seconds, gigabytes = run_measured(*command)
        row(name, f"{round(words / seconds, -3):,.0f}", f"{1000 * gigabytes:.0f}")
    for path in (trees, parsed, docbin):
        path.unlink()


if __name__ == "__main__":
    main()
