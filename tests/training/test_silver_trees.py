"""A teacher's trees are marked, thinned out, and put in the treebank's terms."""

from dataclasses import replace

import numpy as np
from helpers import read

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.guides.online import orders
from spacy_nivre.model.model import Model
from spacy_nivre.training.augmentation import silver_trees
from spacy_nivre.training.stage_order import train_model
from spacy_nivre.treebank.surface import running_text


def test_repeats_are_dropped_and_the_text_is_kept():
    distinct = list({tuple(each.forms): each for each in read()}.values())
    kept = list(silver_trees.as_silver(distinct * 2))
    assert running_text(kept) == running_text(distinct)
    assert all(each.surroundings.silver and each.origin is None for each in kept)


def test_tags_and_labels_become_the_treebanks():
    first, size = read()[0], len(read()[0])
    bare = replace(
        first,
        upos=["?", *first.upos[1:]],
        xpos=["_"] * size,
        labels=["foreign", *(label.upper() + ":x" for label in first.labels[1:])],
    )
    (found,) = silver_trees.in_terms_of([first], [bare])
    assert (found.upos[0], *found.xpos) == ("_", "_", *first.xpos[1:])
    assert found.labels == ["_", *first.labels[1:]]


def test_every_epoch_has_all_the_gold_and_each_silver_example_has_its_turn():
    marks = np.arange(100) >= 10
    schedule = orders(marks, np.random.default_rng(0))
    epochs = [next(schedule) for _ in range(12)]
    assert all(set(range(10)) <= set(order) for order in epochs)
    counts = np.bincount(np.concatenate(epochs))
    assert 0 < counts[10:].min() <= counts[10:].max() < counts[:10].min()


def test_rare_words_of_a_long_silver_text_stay_unknown(monkeypatch):
    monkeypatch.setattr(silver_trees, "_WORDS_PER_OCCURRENCE", 100)
    sentences = [*read()[:20], *silver_trees.as_silver(read()[20:])]
    rare = silver_trees.rare_forms(sentences)
    model = train_model(sentences, make_settings({"features": "fast"}))
    Model.check(model)
    known = set(model.lexicon.sources["form"].strings)
    assert len(rare) > 100
    assert known.isdisjoint(filter(str.isalpha, rare))
    assert known >= {form for each in read()[:20] for form in each.forms if form.isalpha()}


def test_a_mark_that_the_treebank_lacks_stays_unknown():
    first = read()[0]
    marked = replace(first, forms=["•", "Zorb", "’", *first.forms[3:]], origin=None)
    silver = list(silver_trees.as_silver([marked]))
    assert silver_trees.rare_forms([*read(), *silver]) == ["•"]
    assert silver_trees.rare_forms(silver) == []
