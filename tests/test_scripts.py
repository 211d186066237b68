"""The parts of the workflow for included models that need no transformer."""

from dataclasses import replace
from importlib import import_module
from subprocess import CalledProcessError

import pytest
from helpers import ROOT, read

from spacy_nivre.formats.word_list import read_dictionary
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of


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


def test_no_sentence_that_is_scored_on_is_learnt_from(script, tmp_path):
    module, sentences = (
        script("gold_trees"),
        list({x.forms: x for x in map(frozen, read())}.values()),
    )
    for part, own in {
        "train": sentences[:30],
        "dev": sentences[20:40],
        "test": sentences[:2],
    }.items():
        write_sentences(own, tmp_path / f"en_x-ud-{part}.conllu")
    paths, tested = module.treebank_files(tmp_path), module.tested_texts(tmp_path)
    train, dev = ({tuple(x.forms) for x in own} for own in module.gold_trees(paths, tested=tested))
    assert dev == {sentences[29].forms, sentences[39].forms}
    assert train == {each.forms for each in sentences[2:40]} - dev


def frozen(sentence):
    return replace(sentence, forms=tuple(sentence.forms))


def test_a_run_of_many_languages_goes_on_after_a_failure(script, tmp_path):
    build, steps = script("teach_languages").build, []

    def run(log, name, *arguments):
        steps.append(name.partition("_")[0])
        if name == "teach_language.py":
            arguments[1].mkdir()
            (arguments[1] / "meta.json").touch()
        if len(steps) == 3:
            raise CalledProcessError(1, name)

    assert [build("de", tmp_path, tmp_path, run) for _ in range(3)] == [False, True, True]
    assert steps == ["teach", "include", "check", "include", "check"]


def test_a_treebank_with_a_space_after_each_word_is_typed_as_the_raw_text_is(script):
    forms, blanks = ["Πάμε", "σ", "το", "σπίτι", ",", "με", "το", "τρένο", "."], ["_"] * 9
    gold = Sentence(forms, blanks, blanks, blanks, blanks, gaps=[" "] * 9, multiword={})
    text = ["Είναι στο σπίτι, με το παιδί ."] * 100
    (trees,) = script("retyping").as_people_type([[gold] * 12], text)
    assert [surface_of(each).text for each in trees[:2]] == [
        "Πάμε σ το σπίτι , με το τρένο .",
        "Πάμε στο σπίτι, με το τρένο .",
    ]
    assert trees[1].forms == forms


def test_xx_learns_only_what_languages_share(script):
    gold = Sentence(
        ["Vom", "dem", "Haus"],
        ["von", "der", "Haus"],
        ["ADP", "DET", "NOUN"],
        ["APPR", "ART", "NN"],
        ["_", "Case=Dat|Gender=Neut", "Gender=Neut"],
        [3, 3, 0],
        ["case", "det:poss", "root"],
        gaps=["", " ", ""],
        multiword={0: ("Vom", 2)},
    )
    shared = script("teach_any_language").in_shared_terms(gold)
    assert surface_of(shared).text == "Vom dem Haus"
    assert (shared.lemmas, shared.xpos) == (["vom", "dem", "haus"], ["_"] * 3)
    assert (shared.feats, shared.labels) == (["_", "Case=Dat", "_"], ["case", "det", "root"])
