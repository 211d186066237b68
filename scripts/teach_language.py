"""Trains a ready model, with a transformer or a spaCy pipeline as its teacher.

python scripts/teach_language.py NAME OUT_DIR TREEBANKS RAW [--wordnet DIR] [OPTIONS OF TRAIN]

NAME is an included model's, or a language's code; recipes.py has its settings. TREEBANKS is a
folder of UD treebanks of the language, with any `inflections.tsv` of UniMorph's. RAW is a folder of
text, with a file for each genre. Test files are read only to keep their sentences out. Run it
again after a stop, and it goes on.
"""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

from english_variants import write_variants
from gold_trees import gold_trees, tested_texts, treebank_files
from inform_english import inform
from language_lists import SOURCES, write_list
from recipes import Recipe, data_folder
from retyping import as_people_type

from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.queries.tiger import in_universal_terms
from spacy_nivre.support.files import write_text
from spacy_nivre.tasks.train.distillation import RawInput, Teacher
from spacy_nivre.training.augmentation.silver_trees import as_silver
from spacy_nivre.treebank.surface import running_text

HELD_OUT = 20  # one paragraph in so many is left for check_language.py


def write_paragraphs(paragraphs, path):
    write_text(path, "\n\n".join(paragraphs) + "\n")
    return path


def write_raw(raw, data):
    (texts := data / "raw").mkdir(parents=True, exist_ok=True)
    held_out = []
    for number, own in enumerate(RawInput.read([raw], Reader(), with_treebanks=False).files):
        held_out += own[::HELD_OUT]
        del own[::HELD_OUT]
        write_paragraphs(own, texts / f"{number}.txt")
    write_paragraphs(held_out, data / "held-out.txt")
    return texts


def list_options(recipe, data, treebanks, raw):
    for source in recipe.lists:
        option = SOURCES[source][0]
        if not (path := data / f"{option[2:]}-{source}.tsv").exists():
            write_list(source, recipe.lang, path, raw)
        yield from (option, path)
    for path in treebanks.glob("inflections.tsv*"):
        yield from ("--dictionary", shutil.copyfile(path, data / f"dictionary-{path.name}"))


def advisers_trees(recipe, data, texts):
    """A related treebank from each spaCy pipeline, which has learnt from trees that we lack."""
    for name, n_words in recipe.advisers.items():
        if not (path := data / f"related-{name}.conllu").exists():
            raw = RawInput.read([texts], Reader(), with_treebanks=False)
            trees = raw.silver_trees(Teacher(name, data / "advised"), n_words)
            write_sentences(as_silver(map(in_universal_terms, trees)), path, joins=True)
        yield path


def prepare(recipe, output, treebanks, raw):
    """Writes what `train` is to read and returns its arguments."""
    data = data_folder(output)
    texts = [write_raw(raw, data)]
    for model, count in recipe.variants.items():
        if not (path := data / f"variants-{model}.conllu").exists():
            write_variants(model, texts[0], count, path)
        texts.append(path)
    paths = treebank_files(treebanks)
    related = [x for x in paths if x.name.startswith(tuple(recipe.related))]
    own = [x for x in paths if x not in related]
    trees = gold_trees(own, recipe.official_split, tested_texts(treebanks))
    if not recipe.official_split:
        paragraphs = RawInput.read(texts[:1], Reader(), with_treebanks=False).paragraphs
        trees = as_people_type(trees, paragraphs)
    train, dev = data / "train.conllu", data / "dev.conllu"
    for path, sentences in zip((train, dev), trees):
        write_sentences(sentences, path, joins=True)
        if recipe.teacher:
            write_paragraphs(running_text(sentences), path.with_suffix(".txt"))
    lists = list(list_options(recipe, data, treebanks, raw))
    if recipe.teacher:  # whose lemmas are copied, so the lists serve only the check
        return [*texts, train.with_suffix(".txt"), output, "--dev", dev.with_suffix(".txt")]
    options = [x for path in texts for x in ("--raw", path)]
    related += advisers_trees(recipe, data, texts[0])
    options += [x for path in related for x in ("--related", path)]
    return [train, output, "--dev", dev, *options, *lists]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("name")
    for name in ("output", "treebanks", "raw"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    args, overrides = parser.parse_known_args()
    recipe = Recipe.of(args.name)
    if recipe.wordnet and not (args.wordnet / "index.noun").exists():
        sys.exit(f"{args.wordnet} has no index.noun. Name WordNet's folder with --wordnet.")
    arguments = [*prepare(recipe, args.output, args.treebanks, args.raw), *recipe.options()]
    command = [sys.executable, "-m", "spacy", "nivre", "train", *map(str, arguments), *overrides]
    if code := subprocess.call(command):
        sys.exit(code)
    if recipe.wordnet:
        inform(args.output, args.wordnet, is_ud=not recipe.teacher)
