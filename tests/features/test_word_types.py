"""The table of word types changes no parse, whether it overflows or threads share it."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import read

import spacy_nivre
from spacy_nivre import included
from spacy_nivre.features import word_types
from spacy_nivre.features.word_types import WordTypes
from spacy_nivre.formats.conll.conllu_lines import conllu_of
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import Analyser
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.surface import surface_of

SENTENCES = [surface_of(each).text for each in read()]
# Each has words of its own, and words that a few others have too.
TEXTS = [" ".join(SENTENCES[n % 3 :: 3]).replace("e ", f"x{n // 2}e zum ") for n in range(48)]
every_kind = pytest.mark.parametrize("name", ["en", "de"])


def fresh(name):
    model = storage.read(included.folder(name) / storage.MODEL_FILE)
    return Analyser(model, included.tokenizer(name))


def parsed(analyser, text):
    tokens = analyser.tokenizer.tokenize(text)
    return analyser.batch(analyser.tokens(tokens), [Paragraph(text, "")], tokens)


def spelt(batches):
    return [conllu_of(each, "", 1) for each in batches]


@every_kind
@pytest.mark.parametrize("most", [500, word_types.MOST_TYPES])
def test_threads_and_a_small_table_give_what_one_thread_does(name, most, monkeypatch):
    alone, shared = fresh(name), fresh(name)
    expected = spelt(parsed(alone, text) for text in TEXTS)
    monkeypatch.setattr(word_types, "MOST_TYPES", most)
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            batches = list(pool.map(lambda text: parsed(shared, text), TEXTS))
    finally:
        sys.setswitchinterval(usual)
    assert spelt(batches) == expected  # though their tables have been replaced since
    assert (len({each.columns["form"].table for each in batches}) > 1) == (most == 500)


def test_the_table_stays_within_a_batch_of_its_bound(monkeypatch):
    monkeypatch.setattr(word_types, "MOST_TYPES", 1000)
    analyser = fresh("en")
    sizes = [parsed(analyser, text).columns["form"].table.size for text in TEXTS]
    assert 1000 < max(sizes) < 1000 + 2 * sizes[0]


def test_long_words_fill_it_too():
    types = WordTypes()
    types.strings([str(n) * 100_000 for n in range(10)])
    assert not types.is_full
    types.strings([str(n) * 100_000 for n in range(100)])
    assert types.is_full


def test_docs_are_the_same_when_it_overflows(monkeypatch):
    expected = [doc.to_json() for doc in spacy_nivre.load("de").pipe(TEXTS[:8], batch_size=1)]
    monkeypatch.setattr(word_types, "MOST_TYPES", 100)
    docs = spacy_nivre.load("de").pipe(TEXTS[:8], batch_size=1)
    assert [doc.to_json() for doc in docs] == expected


def test_a_type_is_worked_out_once_for_each_owner():
    class Owner:
        pass

    types, rows, owners = WordTypes(), [], [Owner(), Owner()]
    for owner in (*owners, *owners):
        words = types.strings(["a", "bb", "a"])
        lengths = types.each(owner, words, lambda row, x=words: rows.append(row) or len(x[row]))
        assert lengths.tolist() == [1, 2, 1]
    assert rows == [0, 1, 0, 1]
