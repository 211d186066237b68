"""What the config `encoder` gives and costs, on each treebank alone, from raw text.

python benchmarks/encoder.py TREEBANKS [--part dev] [--text TEXT]

With TEXT, as for speed.py, the English model is timed beside en_core_web_sm.
"""

import statistics
import time
from pathlib import Path

from common import EWT, arguments, header, row, train, treebank
from raw_text import TREEBANKS, raw_text_scores
from speed import COMMAND, PEERS_SHARE, TIMER, python

METRICS = ("UPOS", "Lemmas", "LAS")
ROUNDS = 5


def command_speed(args, model, text):
    start = time.perf_counter()
    python(args.work, *COMMAND[:-1], model, text, "-o", "out.conllu")
    seconds = time.perf_counter() - start
    with (args.work / "out.conllu").open("rb") as lines:
        return sum(line.partition(b"\t")[0].isdigit() for line in lines) / seconds


def speed_beside(args, model, peer, text):
    """Our words a second, and their ratio to the peer's."""
    timer = (TIMER, peer, "file", PEERS_SHARE, text, "unused")
    rounds = [
        (command_speed(args, model, text), float(python(args.work, *timer))) for _ in range(ROUNDS)
    ]
    ratio = statistics.median(our / their for our, their in rounds)
    return statistics.median(our for our, _ in rounds), ratio


if __name__ == "__main__":
    args = arguments(__doc__, only=list(TREEBANKS), part=["test"], config=["encoder"], text=[])
    header("Treebank", *METRICS, "Training", "MB")
    for name in args.only:
        lang, part = TREEBANKS[name]
        folder, options = f"{args.config[0]}-{name}", ("--lang", lang, "--config", *args.config)
        _, seconds, gigabytes = train(args, folder, treebank(args, name, part), *options)
        scores = raw_text_scores(args, args.work / folder, name, *args.part)
        size = sum(x.stat().st_size for x in (args.work / folder).rglob("*") if x.is_file())
        cost = f"{seconds:.0f} s, {gigabytes:.1f} GB"
        row(name, *(f"{scores[each]:.1f}" for each in METRICS), cost, f"{size / 1e6:.1f}")
    if args.text:
        model = args.work / f"{args.config[0]}-{EWT}"
        ours, ratio = speed_beside(args, model, "en_core_web_sm", Path(*args.text).resolve())
        print(
            f"\n`parse`: {round(ours, -3):,.0f} words a second, {ratio:.1f} times en_core_web_sm."
        )
