"""Trains a language's ready model, with a transformer as its teacher.

python scripts/teach_language.py LANG OUT_DIR TREEBANKS RAW [OPTIONS OF TRAIN]

TREEBANKS is a folder of UD treebanks of the language, with any `inflections.tsv` of UniMorph's.
RAW is a folder of text, with a file for each genre. Test files are never read. The settings are
the `recipe` in the language's manifest, or else RECIPE. Run it again after a stop, and it goes on.
"""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path

from clone import ROOT
from gold_trees import gold_trees, treebank_files
from language_lists import SOURCES, write_list

from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.included import MANIFEST_FILE
from spacy_nivre.support.files import write_text
from spacy_nivre.tasks.train.distillation import RawInput

RECIPE = {
    "labelled": 400_000,  # words, for the teacher
    "related": [],  # how the names start of the treebanks' files that have other conventions
    "lists": [],  # of language_lists.py
    "guide": {"size": 16_000},
    "megabytes": 1.6,  # for include_model.py
}
HELD_OUT = 20  # one paragraph in so many is left for check_language.py


def recipe_of(name):
    path = ROOT / "spacy_nivre" / "included" / name / MANIFEST_FILE
    return (path.exists() and json.loads(path.read_bytes()).get("recipe")) or RECIPE


def guide_options(recipe):
    pairs = recipe["guide"].items()
    return [x for key, value in pairs for x in (f"--components.nivre_parser.guide.{key}", value)]


def data_folder(output):
    return output.with_name(f"{output.name}-data")


def run_train(*arguments):
    if code := subprocess.call(
        [sys.executable, "-m", "spacy", "nivre", "train", *map(str, arguments)]
    ):
        sys.exit(code)


def prepare(lang, data, treebanks, raw, recipe):
    """Writes what `train` is to read, and returns its options."""
    (texts := data / "raw").mkdir(parents=True, exist_ok=True)
    paths = treebank_files(treebanks)
    related = [x for x in paths if x.name.startswith(tuple(recipe.get("related", ())))]
    main = [path for path in paths if path not in related]
    for name, sentences in zip(("train", "dev"), gold_trees(main)):
        write_sentences(sentences, data / f"{name}.conllu", joins=True)
    held_out = []
    for number, own in enumerate(RawInput.read([raw], Reader(), with_treebanks=False).files):
        held_out += own[::HELD_OUT]
        del own[::HELD_OUT]
        write_text(texts / f"{number}.txt", "\n\n".join(own) + "\n")
    write_text(data / "held-out.txt", "\n\n".join(held_out) + "\n")
    options = ["--dev", data / "dev.conllu", "--lang", lang, "--raw", texts]
    options += [x for path in related for x in ("--related", path)]
    for source in recipe["lists"]:
        option = SOURCES[source][0]
        if not (path := data / f"{option[2:]}-{source}.tsv").exists():
            write_list(source, lang, path, raw)
        options += [option, path]
    for path in treebanks.glob("inflections.tsv*"):
        options += ["--dictionary", shutil.copyfile(path, data / f"dictionary-{path.name}")]
    return options


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lang")
    for name in ("output", "treebanks", "raw"):
        parser.add_argument(name, type=Path)
    args, overrides = parser.parse_known_args()
    data, recipe = data_folder(args.output), recipe_of(args.lang)
    options = prepare(args.lang, data, args.treebanks, args.raw, recipe)
    run_train(
        *(data / "train.conllu", args.output, *options, *guide_options(recipe)),
        *("--teacher", "transformer", "--labelled", recipe["labelled"], *overrides),
    )
