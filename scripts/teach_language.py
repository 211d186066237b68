"""Trains a language's ready model, with a transformer as its teacher.

python scripts/teach_language.py LANG OUT_DIR TREEBANKS RAW [--labelled N] [OPTIONS OF TRAIN]

TREEBANKS is a folder of UD treebanks of the language, and RAW one of text, with a file for each
genre. Test files are never read. Run it again after a stop, and it goes on.
"""

import argparse
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

from spacy_nivre.support.files import write_text
from spacy_nivre.tasks.distillation import count_words
from spacy_nivre.treebank.conversion import write_items
from spacy_nivre.treebank.listing import list_files
from spacy_nivre.treebank.raw_text import paragraphs
from spacy_nivre.treebank.reader import Reader
from spacy_nivre.treebank.sentence import BLANK, Surroundings, hold_out
from spacy_nivre.treebank.surface import opens_paragraph, surface_of
from spacy_nivre.treebank.text import open_input

ROWS = 22_000  # of weights for spellings, which keeps a model under 4 MB
SHARED_TAGS = 0.98  # of a file's words, for its fine tags to count as those of another file


def gold_trees(folder):
    """All train files, and nine tenths of each dev file. The other tenth is to score on."""
    paths = sorted(folder.rglob("*-train.conllu")) + sorted(folder.rglob("*-dev.conllu"))
    files = [list(Reader().read_trees(path)) for path in paths]
    train, dev, has_fine_tags = [], [], share_fine_tags(files)
    for path, sentences in zip(paths, files):
        sentences = [tidied(sentence, has_fine_tags) for sentence in sentences]
        kept, held_out = hold_out(sentences) if path.stem.endswith("dev") else (sentences, [])
        train, dev = train + kept, dev + held_out
    return train, dev


def share_fine_tags(files):
    """If they do not, a model would give a mix of their tag sets."""
    tags = [[tag for each in sentences for tag in each.xpos] for sentences in files]
    known = set(max(tags, key=len))
    return all(sum(map(known.__contains__, own)) > SHARED_TAGS * len(own) for own in tags)


def tidied(sentence, has_fine_tags):
    """A mark is its own lemma, where some treebanks write a placeholder."""
    surface, words = surface_of(sentence), zip(sentence.forms, sentence.lemmas, sentence.upos)
    return replace(
        sentence,
        lemmas=[form if tag == "PUNCT" else lemma for form, lemma, tag in words],
        xpos=sentence.xpos if has_fine_tags else [BLANK] * len(sentence),
        origin=None,
        gaps=[" " * space for space in surface.spaces],
        multiword={at: (form, end) for form, at, end in surface.tokens if end - at > 1},
        surroundings=Surroundings(opens="newpar" * opens_paragraph(sentence)),
    )


def mixed_text(folder, n_words):
    """Paragraphs at random, with as many words from each file as far as it has them."""
    genres = []
    for path in list_files(folder, treebanks=False, texts=True):
        with open_input(path) as source:
            genres.append(
                [each.text.strip() for batch in paragraphs(source, None) for each in batch]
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
        write_items(sentences, data / f"{name}.conllu", joins=True)
    write_text(data / "raw.txt", mixed_text(args.raw, args.labelled))
    run_train(
        *(data / "train.conllu", args.output, "--dev", data / "dev.conllu", "--lang", args.lang),
        *("--raw", data / "raw.txt", "--teacher", "transformer"),
        *("--components.nivre_parser.guide.size", ROWS, *overrides),
    )
