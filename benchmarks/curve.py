"""Dev LAS from raw text, by the size of the training set, with plain `train`.

A training set of n words is the first sentences of the treebank's own, up to that many words.
"""

from itertools import accumulate

from common import arguments, header, read, row, run_measured
from raw_text import TREEBANKS, raw_text_scores

from spacy_nivre.formats.writing import write_sentences

NAMES = [
    "UD_English-EWT",
    "UD_Italian-ParTUT",
    "UD_Wolof-WTB",
    "UD_Hungarian-Szeged",
    "UD_Tamil-TTB",
    "UD_Vietnamese-VTB",
]
SIZES = (1_000, 2_000, 5_000, 10_000, 20_000, 45_000, 100_000, 200_000)


def score(args, name, size):
    sentences, data = read(args, name, "train"), args.work / "part.conllu"
    totals = list(accumulate(map(len, sentences)))
    if totals[-1] < size:
        return ""
    write_sentences([each for each, total in zip(sentences, totals) if total <= size], data)
    run_measured("train", data, args.work / "part", "--lang", TREEBANKS[name][0])
    return f"{raw_text_scores(args, args.work / 'part', name, 'dev')['LAS']:.1f}"


if __name__ == "__main__":
    args = arguments(__doc__, only=NAMES)
    header("Training words", *args.only)
    for size in SIZES:
        row(f"{size:,}", *(score(args, name, size) for name in args.only))
