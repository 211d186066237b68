from dataclasses import replace

import pytest

from spacy_nivre.training.augmentation.unlikely_arcs import without_unlikely_arcs
from spacy_nivre.treebank.sentence import Sentence


def tree(words):
    """Each word is its tag, its head and its label."""
    tags, heads, labels = zip(*(word.split("/") for word in words.split()))
    blanks = ["_"] * len(tags)
    return Sentence(tags, blanks, tags, blanks, blanks, list(map(int, heads)), list(labels))


GOLD = [tree("ADJ/3/amod ADJ/3/amod NOUN/5/nsubj AUX/5/aux VERB/0/root NOUN/5/obj")] * 30


def labels_of(silver, gold=GOLD):
    return [" ".join(each.labels) for each in without_unlikely_arcs(gold, [silver])]


@pytest.mark.parametrize(
    ("words", "labels"),
    [
        ("NOUN/3/nsubj NOUN/3/nsubj:pass VERB/0/root NOUN/3/obj", ["_ _ root obj"]),
        ("ADJ/3/amod ADJ/3/amod NOUN/0/root", ["amod amod root"]),
        ("NOUN/2/aux VERB/0/root", ["_ root"]),
        ("_/2/aux _/0/root", ["aux root"]),
        ("NOUN/2/nsubj AUX/3/aux VERB/0/root", []),
    ],
)
def test_what_the_treebank_never_has_is_not_learnt(words, labels):
    assert labels_of(tree(words)) == labels


def test_a_few_gold_trees_rule_out_nothing():
    silver = tree("NOUN/2/nsubj NOUN/3/aux VERB/0/root")
    assert labels_of(silver, GOLD[:5]) == ["nsubj aux root"]


def test_a_treebank_with_no_tags_rules_out_no_tag():
    gold = [replace(each, upos=["_"] * len(each)) for each in GOLD]
    assert labels_of(tree("_/2/nsubj _/0/root"), gold) == ["nsubj root"]
