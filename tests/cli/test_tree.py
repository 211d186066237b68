"""The command `tree`, on each kind of model that has a decision tree."""

import re

import numpy as np
import pytest
from helpers import TRAIN, read, run, trained
from sklearn.ensemble import RandomForestClassifier

from spacy_nivre import SklearnGuide
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.guides.trees.scikit import DecisionTree
from spacy_nivre.guides.trees.tree import Tree
from spacy_nivre.model.template_values import values_of_key
from spacy_nivre.model.tree_view import tree_rows, tree_text
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.stage_order import features_in, tag_corpus, train_model


def printed(sentences, **options):
    return tree_text(tree_rows(train_model(sentences, make_settings({"tagger": "doc", **options}))))


def test_the_config_decision_tree_splits_even_on_the_sample(tmp_path):
    run("train", TRAIN, tmp_path, "--config", "decision-tree", "--jobs", 1)
    first, second, *_ = run("tree", tmp_path).stdout.splitlines()
    assert first.startswith("transitions: ")
    assert re.fullmatch(r"    POS RIGHT 0 = \S+: \d+ instances, [\d.]+% right", second)


def test_a_plain_tree_shows_its_tests_and_its_answers(write, tmp_path):
    sentence = "1\t{}\t_\tX\tX\t_\t2\t{}\t_\t_\n2\tgo\t_\tX\tX\t_\t0\troot\t_\t_\n\n".format
    data = write(5 * sentence("we", "nsubj") + 4 * sentence("do", "aux") + sentence("do", "dep"))
    features = write("LEX INPUT 0\n[labels]\nLEX CHILD + LEX HEAD\n", "features.txt")
    options = ["--guide", "decision-tree", "--features", features, "--tags", "doc", "--jobs", 1]
    run("train", data, tmp_path / "model", *options)
    assert run("tree", tmp_path / "model").stdout.partition("left labels\n")[2] in (
        "    if LEX CHILD = we & LEX HEAD = go: nsubj (100%)\n    else: aux (80%)\n",
        "    if LEX CHILD = do & LEX HEAD = go: aux (80%)\n    else: nsubj (100%)\n",
    )


def test_every_leaf_is_shown_with_no_hash():
    model = trained(guide="decision-tree", features="default")
    scorers = [each.scorer for each in model.parser.classifiers.values()]
    leaves = sum((x.fields["branches"] < 0).sum() // 2 for x in scorers if "branches" in x.fields)
    text = tree_text(tree_rows(model))
    assert text.count("%)\n") == leaves > 100
    assert "= #" not in text


@pytest.mark.parametrize(
    ("guide", "expected"),
    [
        (Divided(DecisionTree(), threshold=100), r"\n    CPOS RIGHT 0 = \w+\n        if "),
        (Tree(DecisionTree(), min_leaf=100, force_root=True), r"% right\n        +if "),
        (SklearnGuide(RandomForestClassifier(2, max_depth=3)), r"\n    tree 2 of 2\n        if "),
    ],
    ids=["divided", "tree", "forest"],
)
def test_trees_inside_other_guides_are_shown(guide, expected):
    assert re.search(expected, printed(read(), guide=guide))


def test_a_joint_class_is_a_move_with_its_label():
    assert ": Left-Arc det (" in printed(read(), guide="decision-tree", labelling="joint")


@pytest.mark.parametrize("system", ["arc-eager", "yamada"])
def test_a_key_gives_back_the_values_that_made_it(system):
    settings = make_settings({"system": system, "tagger": "doc", "guide": "linear"})
    trees = TrainingTrees(settings, read())
    trainer = tag_corpus(read(), settings, features_in(settings)).trainer(settings, trees)
    space, values = trainer.spaces["moves"], trainer.record()["moves"].values
    found = []
    for template, group in enumerate(space.templates.groups):
        row = values[np.argmax(values[:, list(group)].sum(axis=1))]
        key = int(space.templates.keys(row[None])[0, template])
        found.append(values_of_key(space, template, key, trainer.lexicon, len(trees.labels)))
        assert found[-1] in (None, {feature: row[feature] for feature in group})
    assert found.count(None) < len(found) / 10
