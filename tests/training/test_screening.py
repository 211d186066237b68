"""Bad training data is left out, and never in silence."""

from dataclasses import replace

import pytest
import spacy
from helpers import DEV, conllu, las, read, run
from spacy.tokens import Doc
from spacy.training import Example

from spacy_nivre import NivreError
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.training.screening import screen
from spacy_nivre.training.stage_order import train_model


@pytest.mark.parametrize("guide", ["perceptron", "linear"])
def test_an_arc_with_no_label_teaches_only_its_head(guide):
    half = [s if n % 3 == 0 else replace(s, labels=["_"] * len(s)) for n, s in enumerate(read())]
    settings = make_settings({"tagger": "doc", "features": "fast", "guide": guide})
    with pytest.warns(UserWarning, match="arcs have no label"):
        model = train_model(screen(half), settings)
    assert not any("_" in sentence.labels for sentence in parse_with(model, read(DEV)))
    assert las(model, read(DEV)) > las(train_model(half[::3], settings), read(DEV)) - 2


def test_train_counts_what_it_leaves_out(write, tmp_path):
    text = conllu(*["a/2/nsubj b/0/root"] * 3, *["a/0/_ b/0/_"] * 2, "a/2/_ b/0/root c/2/obj")
    report = run("train", write(text), tmp_path / "out", "--tags", "none").stderr
    assert "using 4 of 6 sentences, with 9 words" in report
    assert "Left out 2 with a placeholder tree" in report and "line 10" in report
    assert "1 arcs have no label" in report


def initialize(*trees):
    nlp = spacy.blank("en")
    nlp.add_pipe("nivre_parser", config={"tagger": "none", "features": "fast"})
    docs = [Doc(nlp.vocab, list("abc"), heads=heads, deps=deps) for heads, deps in trees]
    nlp.initialize(lambda: [Example(Doc(nlp.vocab, list("abc")), doc) for doc in docs])


def test_initialize_warns_of_cycles():
    with pytest.warns(UserWarning, match="Left out 99 with a cycle"):
        initialize(([1, 1, 1], ["x", "ROOT", "x"]), *[([1, 2, 0], ["x"] * 3)] * 99)


def test_labels_with_no_heads_are_no_tree():
    with pytest.raises(NivreError, match="labels but no heads"):
        initialize((None, ["nsubj", "ROOT", "obj"]))


def test_lower_case_universal_tags_are_read():
    lowered = [replace(each, upos=[tag.lower() for tag in each.upos]) for each in read()]
    with pytest.warns(UserWarning, match="in lower case"):
        assert [each.upos for each in screen(lowered)] == [list(each.upos) for each in read()]
