from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from helpers import DEV, is_tree, las, read, trained

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.features.lexicon import NOT_SET
from spacy_nivre.guides.svm.linear import Linear
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.guides.trees.tree import Tree
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.parallel import workers
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.stage_order import features_in, tag_corpus, train_model
from spacy_nivre.transitions.projectivize import crossing_arcs


def without(sentences, *columns):
    return [replace(s, **{column: ["_"] * len(s) for column in columns}) for s in sentences]


@pytest.mark.parametrize("tagger", ["own", "doc", "none"])
def test_learns_its_training_set_and_gives_trees_on_new_text(tagger):
    parser = trained(tagger=tagger)
    assert las(parser, read()) > 90
    assert las(parser, read(DEV)) > 45
    assert all(is_tree(sentence.heads) for sentence in parse_with(parser, read(DEV)))


@pytest.mark.parametrize("tagger", ["own", "none"])
def test_only_doc_tags_read_the_inputs_tags(tagger):
    parser, bare = trained(tagger=tagger), without(read(DEV), "lemmas", "upos", "xpos", "feats")
    assert [s.heads for s in parse_with(parser, bare)] == [
        s.heads for s in parse_with(parser, read(DEV))
    ]


@pytest.mark.parametrize("encoding", ["head", "path", "head+path"])
def test_crossing_arcs_come_back(encoding):
    crossing = [sentence for sentence in read() if crossing_arcs(sentence.heads)]
    parser = train_model(crossing * 5, make_settings({"tagger": "doc", "projectivize": encoding}))
    assert len(crossing) >= 5
    for gold, parsed in zip(crossing, parse_with(parser, crossing)):
        assert (parsed.heads, parsed.labels) == (gold.heads, list(gold.labels))


def test_several_roots_and_their_labels_come_back():
    forest = replace(
        read()[0],
        heads=[0] * len(read()[0]),
        labels=list("ABCDEFGHIJKLMNOPQRSTUV")[: len(read()[0])],
    )
    (parsed,) = parse_with(train_model([forest] * 5, make_settings({"tagger": "doc"})), [forest])
    assert (parsed.heads, parsed.labels) == (forest.heads, forest.labels)


@pytest.mark.parametrize("guide", ["linear", "perceptron"])
def test_the_seed_alone_decides_the_model(guide):
    def model(jobs, seed):
        with workers(jobs):
            settings = make_settings({"features": "fast", "guide": guide, "seed": seed})
            return storage.dumps(train_model(read(), settings))

    assert model(jobs=1, seed=1) == model(jobs=2, seed=1) != model(jobs=1, seed=2)


def test_the_parser_trains_on_jackknifed_tags():
    settings = make_settings({"features": "fast"})
    corpus = tag_corpus(read(), settings, features_in(settings))
    lexicon = corpus.lexicon
    gold = lexicon.sources["upos"].rows([tag for sentence in read() for tag in sentence.upos])
    offsets = TrainingTrees(settings, read()).gold.offsets
    retagged, _ = corpus.stages[-1].run(lexicon, corpus.feature_table, offsets)
    column = lexicon.first_column["upos"]
    assert 0.6 < (corpus.feature_table[:, column] == gold).mean() < 0.92
    assert (retagged[:, column] == gold).mean() > 0.93


@pytest.mark.parametrize("wrap", [lambda guide: guide, partial(Divided, threshold=10**6)])
def test_exploring_rounds_add_the_states_that_the_parser_reaches(monkeypatch, wrap):
    sizes, fit = [], Linear._fit

    def spy(guide, instances, seed):
        sizes.extend([len(instances)] * (instances.n_classes == 4))
        return fit(guide, instances, seed)

    monkeypatch.setattr(Linear, "_fit", spy)
    train_model(
        read(), make_settings({"tagger": "doc", "guide": wrap(Linear(cost=0.001, rounds=2))})
    )
    assert len(sizes) == 3
    assert sizes[0] < sizes[1] < sizes[2]


def test_a_tree_passes_on_the_rounds_of_its_leaves():
    assert [Tree(Linear(rounds=n)).exploring_rounds for n in (0, 3)] == [0, 3]


def test_a_treebank_without_tags():
    bare = without(read(), "upos", "xpos")
    assert las(train_model(bare, make_settings({"features": "fast"})), bare) > 90
    with pytest.raises(NivreError, match="--tags none"):
        train_model(bare, make_settings({"tagger": "doc"}))


@pytest.mark.parametrize("tagger", ["own", "doc", "none"])
def test_one_word_is_enough_to_train_on(tagger):
    word = replace(
        read()[0],
        forms=["Hi"],
        lemmas=["hi"],
        upos=["INTJ"],
        xpos=["UH"],
        feats=["_"],
        heads=[0],
        labels=["root"],
        origin=None,
    )
    parser = storage.loads(storage.dumps(train_model([word], make_settings({"tagger": tagger}))))
    assert all(is_tree(sentence.heads) for sentence in parse_with(parser, read(DEV)))


def test_a_very_rare_lifted_label_is_trained_as_the_plain_one(monkeypatch):
    def lifted():
        return [label for label in TrainingTrees(make_settings({}), read()).labels if label.lifted]

    assert lifted()
    monkeypatch.setattr("spacy_nivre.training.parser.trees._WORDS_PER_LIFT", 10)
    assert not lifted()


def test_a_training_word_does_not_see_its_own_tag_in_the_dictionary():
    settings = make_settings({"features": "fast"})
    corpus = tag_corpus(read(), settings, features_in(settings))
    words = corpus.feature_table[:, corpus.lexicon.lower_column]
    tag_sets = corpus.feature_table[
        np.bincount(words)[words] == 1, corpus.lexicon.computed["TAGSET"]
    ]
    assert set(tag_sets) == {NOT_SET}
