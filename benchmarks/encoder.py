"""What the config `encoder` gives and costs, on each treebank alone, from raw text.

python benchmarks/encoder.py TREEBANKS [--part dev]
"""

from common import arguments, header, row, train, treebank
from raw_text import TREEBANKS, raw_text_scores

METRICS = ("UPOS", "Lemmas", "LAS")


if __name__ == "__main__":
    args = arguments(__doc__, only=list(TREEBANKS), part=["test"], config=["encoder"])
    header("Treebank", *METRICS, "Training", "MB")
    for name in args.only:
        lang, part = TREEBANKS[name]
        folder, options = f"{args.config[0]}-{name}", ("--lang", lang, "--config", *args.config)
        _, seconds, gigabytes = train(args, folder, treebank(args, name, part), *options)
        scores = raw_text_scores(args, args.work / folder, name, *args.part)
        size = sum(x.stat().st_size for x in (args.work / folder).rglob("*") if x.is_file())
        cost = f"{seconds:.0f} s, {gigabytes:.1f} GB"
        row(name, *(f"{scores[each]:.1f}" for each in METRICS), cost, f"{size / 1e6:.1f}")
