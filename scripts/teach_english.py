"""Trains one of the English models: en, en_lg or en_spacy.

python scripts/teach_english.py NAME OUT_DIR EWT_TRAIN EWT_DEV RAW [--labelled N]

RAW is a folder of text, with a file for each genre. The teacher of `en_spacy` is en_core_web_trf.
The other two share one that is trained here. Run it again after a stop, and it goes on.
"""

import argparse
from pathlib import Path
from random import Random

from english_variants import variants
from teach_language import run_train

from spacy_nivre.formats.listing import list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.support.files import write_text
from spacy_nivre.support.progress import showing_progress
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.tasks.train.distillation import RawInput, Teacher, silver_trees
from spacy_nivre.treebank.surface import running_text, surface_of

TRANSFORMER = "FacebookAI/roberta-base"  # which knows English better than XLM-R does
GUIDE = "--components.nivre_parser.guide"
OPTIONS = {
    "en": ["--config", "taught"],
    "en_lg": ["--config", "encoder", f"{GUIDE}.width", 112, f"{GUIDE}.epochs", 12],
    "en_spacy": ["--config", "encoder", f"{GUIDE}.width", 96, f"{GUIDE}.epochs", 9],
}
ASKING_SHARE = 0.1  # of the labelled words, for questions and commands alone
WORDS_A_VARIANT = 200  # of each kind


def questions_and_commands(folder, n_words):
    """As the included model finds them."""
    parser, found = FileParser("en"), {}
    for batch in Reader().batches(list_files(folder, treebanks=False, texts=True)):
        for each in parser.text_sentences(batch.paragraphs):
            if each.forms[-1] == "?" or "Mood=Imp" in each.feats[each.heads.index(0)]:
                found[surface_of(each).text] = len(each)
    texts = [text for text, size in found.items() if 3 < size < 30]
    Random(0).shuffle(texts)
    while texts and n_words > 0:
        n_words -= found[text := texts.pop()]
        yield text


def labelled(teacher, text, name):
    """Its trees. Those of each part are kept, so a second run labels nothing."""
    write_text(path := teacher.folder.with_name(f"{name}.txt"), text)
    return list(silver_trees(path, teacher, Reader()))


def trained_teacher(args, folder):
    if not (folder / "meta.json").exists():
        options = ["--config", "transformer", "--transformer", TRANSFORMER]
        run_train(args.train, folder, "--dev", args.dev, "--lang", "en", *options)
    return str(folder)


def main(args, overrides):
    is_ud = args.name != "en_spacy"
    data = args.output.with_name("english-data") / ("ud" if is_ud else "spacy")
    data.mkdir(parents=True, exist_ok=True)
    name = trained_teacher(args, data / "teacher") if is_ud else "en_core_web_trf"
    teacher = Teacher(name, data / "parts")
    if not (asking := data.with_name("asking.txt")).exists():
        chosen = questions_and_commands(args.raw, ASKING_SHARE * args.labelled)
        write_text(asking, "\n\n".join(chosen) + "\n\n")
    raw = RawInput.read([args.raw], Reader(), with_treebanks=False)
    text = asking.read_text("utf-8") + "\n\n".join(raw.sample((1 - ASKING_SHARE) * args.labelled))
    trees = labelled(teacher, text, "raw")
    trees += variants(trees, args.labelled // WORDS_A_VARIANT)
    write_sentences(trees, silver := data / "taught.conllu", joins=True)
    if is_ud:
        sources = [args.train, args.output, "--dev", args.dev, "--raw", silver]
    else:
        dev = labelled(teacher, "\n\n".join(running_text(Reader().read_trees(args.dev))), "dev")
        write_sentences(dev, data / "dev.conllu", joins=True)
        sources = [silver, args.output, "--dev", data / "dev.conllu", "--tokenizer", "spacy"]
    run_train(*sources, "--lang", "en", *OPTIONS[args.name], *overrides)


if __name__ == "__main__":
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("name", choices=OPTIONS)
    for each in ("output", "train", "dev", "raw"):
        options.add_argument(each, type=Path)
    options.add_argument("--labelled", type=int, default=600_000, help="words, for the teacher")
    with showing_progress():
        main(*options.parse_known_args())
