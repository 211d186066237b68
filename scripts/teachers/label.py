"""Lets both teachers label raw text: python label.py UD_TEACHER OUTPUT WORDS TEXT...

It takes up to WORDS words from each text or treebank, in paragraphs drawn at random, and writes
their trees to OUTPUT/en and OUTPUT/en_spacy. A treebank has UD trees already, so its text gets only
those in spaCy's scheme, in a folder of its own name. A later run labels only what is missing.
"""

import sys
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from multiprocessing import get_context
from pathlib import Path
from random import Random
from typing import NamedTuple

import torch
import ud_teacher
from encoder import LONGEST_TEXT, Encoder
from tqdm import tqdm
from train_ud import passages

import spacy_nivre
from spacy_nivre.treebank.listing import has_treebank_suffix, list_files
from spacy_nivre.treebank.raw_text import Paragraph, paragraphs
from spacy_nivre.treebank.sentence import Sentence, Surroundings
from spacy_nivre.treebank.stored_doc import sentences_of
from spacy_nivre.treebank.surface import running_text
from spacy_nivre.treebank.text import open_input
from spacy_nivre.treebank.word_table import WordTable
from spacy_nivre.treebank.writer import write_treebank

WORDS_A_PART, TEXTS_AT_ONCE = 10_000, 16


class Part(NamedTuple):
    """The paragraphs that become one file of trees."""

    name: str
    texts: list[str]
    folder: str  # of the trees in spaCy's scheme


def parts_of(path: Path, most_words: int) -> Iterator[Part]:
    stem, folder = path.name.partition(".")[0], "en_spacy"
    if has_treebank_suffix(path):
        folder = stem
        found = [running_text(group)[0] for group in passages(str(path))]
    else:
        with open_input(path) as source:
            found = [x.text for batch in paragraphs(source, None, LONGEST_TEXT) for x in batch]
    texts = list(dict.fromkeys(" ".join(text.split()) for text in found))
    Random(0).shuffle(texts)
    number, size, taken = 0, 0, list[str]()
    for place, text in enumerate(texts, 1):
        taken.append(text)
        size += text.count(" ") + 1
        if size >= WORDS_A_PART or place == len(texts):
            yield Part(f"{stem}-{number:04}.conllu", taken, folder)
            number, size, taken = number + 1, 0, []
            if number * WORDS_A_PART >= most_words:
                return


def label(part: Part) -> None:
    texts = sorted(filter(lambda text: tokenizer.cut(text).forms, part.texts), key=len)
    docs = list(map(encoder.nlp.make_doc, texts))
    encoded, tokens = encoder.encode(docs), list(map(tokenizer.cut, texts))
    vectors = list(map(ud_teacher.word_vectors, docs, encoded, tokens))
    in_ud, in_spacy = list[Sentence](), list[Sentence]()
    for start in range(0, len(texts), TEXTS_AT_ONCE):
        some = slice(start, start + TEXTS_AT_ONCE)
        parse = teacher.parse(vectors[some], [form for each in tokens[some] for form in each.forms])
        given = [Paragraph(text, "newpar") for text in texts[some]]
        in_ud += WordTable.in_text(given, tokens[some], *parse).sentences()
    for doc in encoder.annotate(docs, encoded):
        sentences = sentences_of(doc)
        sentences[0].surroundings = Surroundings(opens="newpar")
        in_spacy += sentences
    if part.folder == "en_spacy":
        write_treebank(in_ud, output / "en" / part.name, "conllu")
    write_treebank(in_spacy, output / part.folder / part.name, "conllu")


def in_turn(files: Sequence[Path], most_words: int) -> list[Part]:
    """A part of each file, then the next of each, so that a run cut short has every genre."""
    rounds = zip_longest(*(parts_of(path, most_words) for path in files))
    return list(filter(None, chain.from_iterable(rounds)))


if __name__ == "__main__":
    cores = torch.get_num_threads()
    torch.set_num_threads(1)  # each core gets a process
    teacher, output = ud_teacher.load(sys.argv[1]), Path(sys.argv[2])
    files = list(map(Path, list_files(sys.argv[4:], treebanks=False, texts=True)))
    parts = in_turn(files, int(sys.argv[3]))
    encoder = Encoder([text for part in parts[: len(files)] for text in part.texts[:5]])
    tokenizer = spacy_nivre.load("en").tokenizer.learnt
    for name in {"en", *(part.folder for part in parts)}:
        (output / name).mkdir(parents=True, exist_ok=True)
    missing = [part for part in parts if not (output / part.folder / part.name).exists()]
    with get_context("fork").Pool(cores) as pool:
        for _ in tqdm(pool.imap_unordered(label, missing), "Labelling", len(missing)):
            pass
