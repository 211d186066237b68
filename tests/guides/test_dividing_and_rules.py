"""What is particular to the guides that divide, back off or follow rules."""

from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import DEV, TRAIN, conllu, read, refusal, run

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.guide import Instances
from spacy_nivre.guides.information import gain_ratios
from spacy_nivre.guides.rules.backoff import Backoff
from spacy_nivre.guides.rules.rules import Rules
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.guides.trees.tree import Tree
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.training.stage_order import train_model

A, B, C = NAMES = ("POS LEFT 0", "POS RIGHT 0", "POS RIGHT 1")
BITS = np.random.default_rng(0).integers(0, 2, (2000, 3), np.uint32)


def made_up(values, classes, **fields):
    templates = Templates([(), (0,), (1,), (2,)], 3)
    return Instances(
        np.array(values, np.uint32), np.array(classes, np.int32), 4, templates, NAMES, **fields
    )


def test_dividing_solves_what_no_linear_guide_can():
    xor = made_up(BITS, BITS[:, 0] ^ BITS[:, 1])
    assert (Divided(feature=A, threshold=10).fit(xor).predict(BITS) == xor.classes).all()
    assert (Divided(feature=A, threshold=1500).fit(xor).predict(BITS) == xor.classes).mean() < 0.8


def test_a_tree_keeps_only_the_splits_that_help():
    def shape(classes, **settings):
        def of(node):
            inner = node.inner
            return [NAMES[inner.feature], of(inner.rest)] if hasattr(inner, "rest") else "leaf"

        return of(Tree(order=NAMES, min_leaf=100, **settings).fit(made_up(BITS, classes)))

    assert shape(BITS[:, 0] ^ BITS[:, 1]) == [A, "leaf"]
    assert shape(BITS[:, 0] ^ BITS[:, 1] ^ BITS[:, 2]) == [A, [B, "leaf"]]
    assert shape(BITS[:, 0] ^ BITS[:, 1], min_improvement=80) == "leaf"
    assert shape(BITS[:, 1]) == "leaf"
    assert shape(BITS[:, 1], force_root=True) == [A, "leaf"]


def test_gain_ratio():
    values = np.uint32([[0, 0, 0, 7], [0, 1, 1, 7], [1, 2, 0, 7], [1, 3, 1, 7]])
    assert gain_ratios(values, np.int32([0, 0, 1, 1])) == pytest.approx([1, 0.5, 0, 0])


def test_a_tree_is_printed_and_drawn(tmp_path, model):
    guide = "--components.nivre_parser.guide"
    run(
        "train",
        TRAIN,
        tmp_path,
        "--guide",
        "tree",
        "--tags",
        "doc",
        f"{guide}.force_root",
        f"{guide}.min_leaf",
        300,
    )
    lines = run("tree", tmp_path).stdout.splitlines()
    assert lines[0].startswith("transitions: 2,")
    assert lines[1].startswith("    POS RIGHT 0 = ")
    run("tree", tmp_path, "-o", tmp_path / "tree.svg")
    drawn = [node.text for node in ElementTree.parse(tmp_path / "tree.svg").iter() if node.text]
    assert drawn == [line.strip() for line in lines]
    assert "--guide tree" in refusal("tree", model)


def test_backing_off():
    meanings = [(move, None) for move in ("Shift", "Left-Arc", "Right-Arc", "Reduce")]
    seen = made_up([[1, 1, 0], [1, 2, 0], [1, 2, 0]], [1, 2, 2], meanings=meanings)
    scores = (
        Backoff([f"{A} + {B}", A]).fit(seen).scores(np.uint32([[1, 1, 0], [1, 9, 0], [9, 9, 0]]))
    )
    assert np.argsort(-scores).tolist() == [[1, 2, 3, 0], [2, 1, 3, 0], [3, 0, 2, 1]]


def test_written_rules_apply_in_order(write):
    rules = (
        "# Nilsson's rules\nVERB DET none\nVERB NOUN right iobj\nVERB * right\nNOUN PUNCT reduce\n"
    )
    settings = make_settings({"guide": Rules(str(write(rules, "rules"))), "tagger": "doc"})
    lines = conllu("The/_/_ man/_/_ hit/_/_ the/_/_ ball/_/_ ./_/_").splitlines(keepends=True)
    tagged = (
        line.replace("NOUN", tag)
        for line, tag in zip(lines, "DET NOUN VERB DET NOUN PUNCT".split())
    )
    (parsed,) = parse_with(train_model(read(), settings), read(write("".join(tagged))))
    assert parsed.heads == [2, 3, 0, 5, 3, 3]
    assert parsed.labels == ["det", "nsubj", "root", "det", "iobj", "punct"]


@pytest.mark.parametrize(
    ("rule", "advice"),
    [("VERB NUON right", "'NOUN'"), ("VERB NOUN rigth", "'right'"), ("VERB", "a rule is")],
)
def test_a_mistaken_rule(rule, advice, write, tmp_path):
    path = write(f"DET NOUN left\n{rule}\n", "rules")
    message = refusal(
        "train",
        DEV,
        tmp_path / "model",
        "--guide",
        "rules",
        "--components.nivre_parser.guide.path",
        path,
    )
    assert f"{path}, line 2" in message
    assert advice in message
