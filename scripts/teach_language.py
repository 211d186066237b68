"""Trains a language's ready model, with a transformer as its teacher.

python scripts/teach_language.py LANG OUT_DIR TREEBANKS RAW [--labelled N] [OPTIONS OF TRAIN]

TREEBANKS is a folder of UD treebanks of the language, and RAW one of text, with a file for each
genre. Test files are never read. Run it again after a stop, and it goes on.
"""

import argparse
import random
import subprocess
import sys
from pathlib import Path

from gold_trees import gold_trees

from spacy_nivre.formats.listing import list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.support.files import write_text
from spacy_nivre.tasks.train.distillation import count_words

ROWS = 22_000  # of weights for spellings, which keeps a model under 4 MB


def mixed_text(folder, n_words):
    """Paragraphs at random, with as many words from each file as far as it has them."""
    genres = []
    for path in list_files(folder, treebanks=False, texts=True):
        genres.append(
            [x.text.strip() for batch in Reader().batches([path]) for x in batch.paragraphs]
        )
    genres.sort(key=lambda texts: sum(map(len, texts)))
    chosen = []
    for number, texts in enumerate(genres):
        random.Random(0).shuffle(texts)
        limit = n_words - n_words / (len(genres) - number)
        while texts and n_words > limit:
            chosen.append(texts.pop())
            n_words -= count_words(chosen[-1])
    return "\n\n".join(chosen) + "\n"


def run_train(*arguments):
    if code := subprocess.call(
        [sys.executable, "-m", "spacy", "nivre", "train", *map(str, arguments)]
    ):
        sys.exit(code)


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("lang")
    for name in ("output", "treebanks", "raw"):
        options.add_argument(name, type=Path)
    options.add_argument("--labelled", type=int, default=250_000, help="words, for the teacher")
    args, overrides = options.parse_known_args()
    data = args.output.with_name(f"{args.output.name}-data")
    data.mkdir(parents=True, exist_ok=True)
    for name, sentences in zip(("train", "dev"), gold_trees(args.treebanks)):
        write_sentences(sentences, data / f"{name}.conllu", joins=True)
    write_text(data / "raw.txt", mixed_text(args.raw, args.labelled))
    run_train(
        *(data / "train.conllu", args.output, "--dev", data / "dev.conllu", "--lang", args.lang),
        *("--raw", data / "raw.txt", "--teacher", "transformer"),
        *("--components.nivre_parser.guide.size", ROWS, *overrides),
    )
