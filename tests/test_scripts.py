"""The parts of the workflow for included models that need no transformer."""

from importlib import import_module

import pytest
from helpers import ROOT, read

from spacy_nivre.formats.word_list import read_dictionary


@pytest.fixture
def script(monkeypatch):
    """Imports one by its name, as they do each other."""
    monkeypatch.syspath_prepend(ROOT / "scripts")
    return import_module


def test_an_advisers_trees_have_universal_labels_and_are_made_once(script, write, tmp_path):
    pytest.importorskip("de_core_news_sm")
    texts = write("Der Bauer hat das Feld mit einem Pferd gepflügt.", "a.txt")
    recipe = script("recipes").Recipe("de", advisers={"de_core_news_sm": 100})
    advisers_trees = script("teach_language").advisers_trees
    (path,) = advisers_trees(recipe, tmp_path, texts)
    (sentence,) = read(path)
    assert list(sentence.labels) == "det nsubj aux det obj case det obl root punct".split()
    assert list(sentence.heads) == [2, 9, 9, 5, 9, 8, 8, 9, 0, 9]
    assert list(advisers_trees(recipe, tmp_path, tmp_path / "gone.txt")) == [path]


def test_a_russian_lemma_is_spelt_as_the_text_has_it(script, write, tmp_path):
    pytest.importorskip("pymorphy3")
    raw, path = write("Иван срубил елку и нашёл ёжика.", "a.txt"), tmp_path / "ru.tsv"
    script("language_lists").write_list("pymorphy3", "ru", path, raw)
    lemmas = {entry.form: entry.lemma for entry in read_dictionary(path)}
    assert (lemmas["ёлками"], lemmas["ежиков"], lemmas["нашла"]) == ("елка", "ёжик", "найти")
    assert "иван" not in lemmas
