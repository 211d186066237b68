"""Trains `xx`, the encoder that has learnt from every language with an included model.

python scripts/teach_any_language.py OUT_DIR LANGUAGES [OPTIONS OF TRAIN]

LANGUAGES has a folder for each language's code, with its treebanks and a folder `raw`. Each
language gives as many words: gold trees, and then trees that its included model gives to the text.
"""

import argparse
import subprocess
import sys
from itertools import accumulate, takewhile
from pathlib import Path
from random import Random

from clone import use_models_of_clone
from gold_trees import gold_trees, tested_texts, treebank_files
from recipes import Recipe, data_folder

from spacy_nivre import included
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.tasks.train.distillation import RawInput
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.sentence import BLANK, Sentence
from spacy_nivre.treebank.surface import surface_of

# Words of a language. Those of the train file all enter the lexicon, so that file is small, and
# the other gold trees go with the model-labelled ones.
IN_ALL, MOST_GOLD, IN_TRAIN_FILE, IN_DEV_FILE = 55_000, 30_000, 2500, 300
SHARED_FEATURES = {
    "Case": "Nom Acc Gen Dat Loc Ins",
    "Mood": "Ind Imp",
    "Number": "Sing Plur",
    "Person": "1 2 3",
    "Polarity": "Neg",
    "PronType": "Prs Dem Art Int Rel Neg",
    "Tense": "Past Pres",
    "VerbForm": "Fin Inf Part",
    "Voice": "Pass",
}
FEATURES = {f"{name}={x}" for name, values in SHARED_FEATURES.items() for x in values.split()}
SHARED_SUBTYPES = ("acl:relcl", "aux:pass", "nsubj:pass", "obl:agent")


def languages():
    names = [x for x in included.names() if included.manifest(x).language == x]
    return [name for name in names if name != included.ANY_LANGUAGE]


def in_shared_terms(sentence):
    """Without what would be wrong in another language: rules for lemmas, fine tags, rare features
    and subtypes, and multiword tokens, whose words are set apart."""
    surface = surface_of(sentence)
    inner = {word for _, first, end in surface.tokens for word in range(first, end - 1)}
    return Sentence(
        sentence.forms,
        [x if tag == "PROPN" else x.lower() for x, tag in zip(sentence.forms, sentence.upos)],
        sentence.upos,
        [BLANK] * len(sentence),
        ["|".join(filter(FEATURES.__contains__, x.split("|"))) or BLANK for x in sentence.feats],
        sentence.heads,
        [x if x in SHARED_SUBTYPES else x.partition(":")[0] for x in sentence.labels],
        gaps=[" " * (space or word in inner) for word, space in enumerate(surface.spaces)],
    )


def first_words(sentences, n_words):
    sizes = takewhile(lambda total: total <= n_words, accumulate(map(len, sentences)))
    return sentences[: len(list(sizes))]


def trees_of(lang, folder):
    """Those for the train file, for the dev file, and the rest."""
    related = tuple(Recipe.of(lang).related)
    paths = [x for x in treebank_files(folder) if not x.name.startswith(related)]
    gold, dev = (
        Random(0).sample(x, len(x)) for x in gold_trees(paths, False, tested_texts(folder))
    )
    gold = first_words(gold, MOST_GOLD)
    raw = RawInput.read([folder / "raw"], Reader(), with_treebanks=False)
    texts = raw.sample(IN_ALL - sum(map(len, gold)))
    silver = FileParser(lang).text_sentences([Paragraph(text + " ", "newpar") for text in texts])
    # The tokenizer learns from the train file, and must not join words across spaces.
    unspaced = [each for each in gold if not any(" " in form for form in each.forms)]
    train = first_words(unspaced, IN_TRAIN_FILE)
    taken = set(map(id, train))
    rest = [each for each in gold if id(each) not in taken]
    return train, first_words(dev, IN_DEV_FILE), rest + silver


def prepare(output, home):
    """Writes what `train` is to read and returns its arguments."""
    (data := data_folder(output)).mkdir(parents=True, exist_ok=True)
    train, dev, rest = paths = [data / f"{name}.conllu" for name in ("train", "dev", "rest")]
    if not all(map(Path.exists, paths)):
        for path, own in zip(paths, zip(*(trees_of(x, home / x) for x in languages()))):
            write_sentences([in_shared_terms(x) for trees in own for x in trees], path, joins=True)
    return [train, output, "--dev", dev, "--raw", rest]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("output", type=Path)
    parser.add_argument("languages", type=Path)
    args, overrides = parser.parse_known_args()
    use_models_of_clone()
    options = [*prepare(args.output, args.languages), *Recipe.of(included.ANY_LANGUAGE).settings()]
    command = [sys.executable, "-m", "spacy", "nivre", "train", *map(str, options), *overrides]
    sys.exit(subprocess.call(command))
