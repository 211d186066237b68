"""Multiword tokens, in a small made-up language with Italian's habits."""

from itertools import product

import numpy as np
import pytest
import spacy
from helpers import assert_whole_sentences, rows, run, text_of, trees, validator_errors
from hypothesis import given
from hypothesis import strategies as st
from spacy.tokens import DocBin

from spacy_nivre.morphology.expander import highest_words
from spacy_nivre.training.stages.expander import seldom_typos
from spacy_nivre.treebank.sentence import Sentence, find_cycle


def line(*cells):
    number, form, lemma, tag, head, label, *misc = cells
    return (
        f"{number}\t{form}\t{lemma}\t{tag}\t_\t_\t{head}\t{label}\t_\t{misc[0] if misc else '_'}\n"
    )


def token(numbers, form, misc="_"):
    return line(numbers, form, "_", "_", "_", "_", misc)


@pytest.fixture(scope="module")
def italian(tmp_path_factory):
    folder, text = tmp_path_factory.mktemp("italian"), ""
    stems = ["".join(each) for each in product("bcdfglmprs", "aeiou", "lnrt")]
    for stem, noun in zip(stems, ["libro", "cane", "pane", "mare"] * 50):
        text += line(1, "Sara", "Sara", "PROPN", 2, "nsubj") + line(
            2, stem + "a", stem + "are", "VERB", 0, "root"
        )
        text += (
            token("3-4", "del")
            + line(3, "di", "di", "ADP", 5, "case")
            + line(4, "il", "il", "DET", 5, "det")
        )
        text += (
            line(5, noun, noun, "NOUN", 2, "obl", "SpaceAfter=No")
            + line(6, ".", ".", "PUNCT", 2, "punct")
            + "\n"
        )
        text += token("1-3", stem.title() + "ammelo", "SpaceAfter=No") + line(
            1, stem.title() + "a", stem + "are", "VERB", 0, "root"
        )
        text += (
            line(2, "me", "me", "PRON", 1, "iobj")
            + line(3, "lo", "lo", "PRON", 1, "obj")
            + line(4, "!", "!", "PUNCT", 1, "punct")
            + "\n"
        )
    (folder / "train.conllu").write_text(text)
    run("train", folder / "train.conllu", folder / "model", "--lang", "it", "--config", "fast")
    return folder / "model"


def test_a_token_that_only_a_teachers_trees_have_is_split(italian, write, tmp_path):
    silver = line(1, "Zoppammelo", "_", "VERB", 0, "root") + line(2, "!", "!", "PUNCT", 1, "punct")
    options = ["--raw", write(silver, "silver.conllu"), "--lang", "it", "--config", "fast"]
    run("train", italian.with_name("train.conllu"), tmp_path / "model", *options)
    parsed = rows(run("parse", tmp_path / "model", "-", stdin="Zoppammelo!").stdout)
    assert [cells[1] for cells in parsed if cells[0].isdigit()] == ["Zoppa", "me", "lo", "!"]


def test_a_file_has_range_lines(italian, write):
    text = " Sara parla DEL  libro. Dammelo!\n"
    output = run("parse", italian, write(text, "a.txt")).stdout
    assert [f"{cells[0]} {cells[1]} {cells[7]}" for cells in rows(output)] == [
        "1 Sara nsubj", "2 parla root", "3-4 DEL _", "3 DI case", "4 IL det", "5 libro obl", "6 . punct",
        "1-3 Dammelo _", "1 Da root", "2 me iobj", "3 lo obj", "4 ! punct",
    ]  # fmt: skip
    assert rows(output)[1][2] == "parlare"
    assert text_of(output) == text
    assert validator_errors(write(output)) == ""


@pytest.mark.parametrize("own_tokenizer", [True, False])
def test_a_doc_keeps_the_token_whole(italian, own_tokenizer):
    nlp = spacy.load(italian)
    if not own_tokenizer:
        nlp = spacy.blank("it")
        nlp.add_pipe("nivre_parser", source=spacy.load(italian))
    parsed = nlp("Sara parla  del libro. Dammelo!")
    stored = DocBin().from_bytes(DocBin(docs=[parsed], store_user_data=True).to_bytes())
    stored.store_user_data = True
    for doc in (parsed, *stored.get_docs(nlp.vocab)):
        assert_whole_sentences(doc)
        assert (doc[3].text, doc[3].pos_, doc[3].dep_, doc[3].head.text) == (
            "del",
            "ADP",
            "case",
            "libro",
        )
        found = [
            (w.text, w.lemma, w.pos, w.dep, w.head.i, w.head_word) for w in doc[6]._.syntactic_words
        ]
        assert found == [
            ("Da", "dare", "VERB", "ROOT", 6, 0),
            ("me", "me", "PRON", "iobj", 6, 0),
            ("lo", "lo", "PRON", "obj", 6, 0),
        ]
        assert [(w.text, w.dep, w.head.i) for w in doc[0]._.syntactic_words] == [
            ("Sara", "nsubj", 1)
        ]
    parsed[3].dep_ = "det"
    assert [word.text for word in parsed[3]._.syntactic_words] == ["del"]


def test_explanations_and_rivals(italian):
    nlp = spacy.load(italian)
    doc, parser = nlp("Sara parla del libro."), nlp.get_pipe("nivre_parser")
    assert any("il" in str(step).split() for step in parser.explain(doc)[0])
    (found,) = parser.k_best(doc, 3)
    assert (found[0].heads, found[0].deps) == ([t.head.i for t in doc], [t.dep_ for t in doc])
    assert all(tree.words == list(range(5)) for tree in found)


def test_other_components_change_nothing(italian, write, tmp_path):
    nlp = spacy.load(italian)
    nlp.add_pipe("attribute_ruler")
    nlp.to_disk(tmp_path / "longer")
    file = write("Sara parla\tdel libro. Dammelo!\n\n \u200b Del pane", "a.txt")
    expected = [cells[:4] + cells[5:] for cells in rows(run("parse", italian, file).stdout)]
    assert [c[:4] + c[5:] for c in rows(run("parse", tmp_path / "longer", file).stdout)] == expected


def test_given_words_are_never_expanded(italian, write):
    file = write("Sara\nparla\ndel\nlibro\n", "a.txt")
    assert len(rows(run("parse", italian, file, "--format", "words").stdout)) == 4
    file = write("Sara parla del libro\n", "a.txt")
    assert rows(run("parse", italian, file, "--format", "tokens").stdout)[2][:2] == ["3-4", "del"]


@given(trees(), st.data())
def test_tokens_form_a_tree_if_their_words_do(heads, data):
    owners = np.cumsum([0, *(data.draw(st.booleans()) for _ in heads[1:])])
    rows = np.array([head - 1 if head else word for word, head in enumerate(heads)])
    above = owners[rows[highest_words(owners, rows)]]
    numbered = [0 if head == number else head + 1 for number, head in enumerate(above)]
    assert numbered.count(0) == 1
    assert find_cycle(numbered) is None


@pytest.mark.parametrize(
    ("n_whole", "n_split", "feats", "stays_whole"),
    [(3, 2, "Typo=Yes", True), (1, 2, "Typo=Yes", False), (9, 5, "Typo=Yes", False), (3, 2, "_", False)],
)  # fmt: skip
def test_a_word_that_is_seldom_a_typo_stays_whole(n_whole, n_split, feats, stays_whole):
    whole = Sentence(["cats"], *[["_"]] * 4)
    split = Sentence(["Cat", "s"], *[["_", "_"]] * 3, ["_", feats], multiword={0: ("Cats", 2)})
    assert ("cats" in seldom_typos([whole] * n_whole + [split] * n_split)) == stays_whole
