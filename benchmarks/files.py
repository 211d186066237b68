"""The commands on large files: their speed with start-up included, and their peak memory.

python benchmarks/files.py TREEBANKS --text TEXT [--release CLONE]

TEXT and CLONE are as for speed.py.
"""

import filecmp
import statistics
from pathlib import Path

import common
from common import EWT, header, row, run_measured

TREEBANK_COPIES, TEXT_COPIES, PAIRS = 20, 4, 3
FAST = ("--config", "fast", "--tags", "doc", "--lang", "en")


def words_in(path):
    with path.open("rb") as lines:
        return sum(line.partition(b"\t")[0].isdigit() for line in lines)


def report(name, words, seconds, gigabytes):
    row(name, f"{words / 1e6:.1f}", f"{round(words / seconds, -3):,.0f}", f"{1000 * gigabytes:.0f}")


def with_jobs(name, model, source, work):
    """Returns how many times as fast two jobs are as one."""
    outputs = {jobs: work / f"out-{jobs}.conllu" for jobs in (1, 2)}
    pairs = [
        [run_measured("parse", model, source, "-o", out, "--jobs", n) for n, out in outputs.items()]
        for _ in range(PAIRS)
    ]
    assert filecmp.cmp(*outputs.values(), shallow=False)
    for jobs, runs in zip(("", ", `--jobs 2`"), zip(*pairs)):
        report(name + jobs, words_in(outputs[1]), *map(statistics.median, zip(*runs)))
    return statistics.median(one[0] / two[0] for one, two in pairs)


def main():
    args = common.arguments(__doc__, text=[], release=[])
    data, text = common.treebank(args, EWT, "train"), Path(*args.text).read_text("utf-8")
    common.train(args, "fast-doc", data, *FAST)
    names = ("big.conllu", "big.txt", "out-1.conllu", "big.spacy")
    trees, raw, parsed, docbin = (args.work / name for name in names)
    header("Command", "Million words", "Words a second", "Peak MB")

    raw.write_text((text + "\n\n") * TEXT_COPIES, "utf-8")
    ratios = {"Two jobs against one, on text": with_jobs("`parse en`", "en", raw, args.work)}
    line = " ".join(text.split()) + " "
    for copies in (1, 8):
        raw.write_text(line * copies, "utf-8")
        cost = run_measured("parse", "en", raw, "-o", parsed)
        report("`parse en`, one line", words_in(parsed), *cost)

    trees.write_bytes(data.read_bytes() * TREEBANK_COPIES)
    model, words = args.work / "fast-doc", words_in(trees)
    ratios["The same on CoNLL-U"] = with_jobs("`parse`, CoNLL-U", model, trees, args.work)
    report("`evaluate`", words, *run_measured("evaluate", trees, parsed))
    report("`convert` to a DocBin", words, *run_measured("convert", trees, docbin))
    report("`convert` back", words, *run_measured("convert", docbin, parsed))
    for release in args.release:
        earlier = args.work / "fast-doc-release"
        run_measured("train", data, earlier, *FAST, release=release)
        ratios["CoNLL-U, against the release"] = statistics.median(
            run_measured("parse", earlier, trees, "-o", parsed, release=release)[0]
            / run_measured("parse", model, trees, "-o", parsed)[0]
            for _ in range(PAIRS)
        )
    for name, ratio in ratios.items():
        print(f"{name}: {ratio:.2f} times")
    for path in (trees, raw, parsed, docbin, args.work / "out-2.conllu"):
        path.unlink()


if __name__ == "__main__":
    main()
