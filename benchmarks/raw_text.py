"""Accuracy from raw text in seven languages, with plain `train`, by the official scorer.

python benchmarks/raw_text.py TREEBANKS [--part dev]
"""

from common import arguments, header, read, row, run_measured, train, treebank
from udtools import udeval

from spacy_nivre.formats.writing import write_sentences

# Each treebank's language, and the part to train on. English is in headline.py.
TREEBANKS = {
    "UD_English-EWT": ("en", "train"),
    "UD_Italian-ParTUT": ("it", "train"),
    "UD_Wolof-WTB": ("wo", "train"),
    "UD_Hungarian-Szeged": ("hu", "train"),
    "UD_Tamil-TTB": ("ta", "train"),
    "UD_Latin-Perseus": ("la", "train"),
    "UD_Vietnamese-VTB": ("vi", "train"),
    "UD_Chinese-GSDSimp": ("zh", "dev"),
}
METRICS = ("Words", "Sentences", "UPOS", "Lemmas", "LAS")


def write_raw_text(args, name, part):
    path = args.work / f"{name}-{part}.txt"
    write_sentences(read(args, name, part), path, "text")
    return path


def official_scores(gold, parsed):
    scores = udeval.evaluate(*(udeval.load_conllu_file(str(path)) for path in (gold, parsed)))
    return {name: 100 * score.f1 for name, score in scores.items()}


def raw_text_scores(args, pipeline, name, part):
    parsed = args.work / "parsed.conllu"
    run_measured("parse", pipeline, write_raw_text(args, name, part), "-o", parsed)
    gold = args.work / "gold.conllu"  # the scorer reads no compressed file
    write_sentences(read(args, name, part), gold)
    return official_scores(gold, parsed)


if __name__ == "__main__":
    args = arguments(__doc__, only=list(TREEBANKS)[1:], part=["test"])
    header("Treebank", "Training words", *METRICS)
    for name in args.only:
        lang, part = TREEBANKS[name]
        train(args, name, treebank(args, name, part), "--lang", lang)
        scores = raw_text_scores(args, args.work / name, name, *args.part)
        words = sum(map(len, read(args, name, part)))
        row(name, f"{words:,}", *(f"{scores[each]:.1f}" for each in METRICS))
