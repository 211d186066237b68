"""A training that is stopped and resumed ends as one that is not."""

import numpy as np
import pytest
from helpers import instances_of, read

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.guides.guide import MOVES
from spacy_nivre.guides.network.network import Network
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.training.augmentation.silver_trees import as_silver
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.stage_order import features_in, tag_corpus

# The perceptron is small enough to start again after its trial epoch.
GUIDES = [Perceptron(epochs=4, size=500), Network(width=32, epochs=5)]
every_guide = pytest.mark.parametrize("guide", GUIDES, ids=lambda guide: guide.name)


def trainer_for(guide, **options):
    sentences = [*read()[:20], *as_silver(read()[20:50])]
    settings = make_settings({"guide": guide, "tagger": "doc", "features": "fast", **options})
    corpus = tag_corpus(sentences, settings, features_in(settings))
    return corpus.trainer(settings, TrainingTrees(settings, sentences))


def scores(scorers, parts):
    return np.concatenate([scorers[name].scores(parts[name].values).ravel() for name in parts])


@every_guide
@pytest.mark.parametrize("first", [1, 2])
def test_two_goes_equal_one_and_what_is_frozen_stays(guide, first):
    trainer = trainer_for(guide)
    parts, training = trainer.record(), guide.prepare(trainer, 3)
    training.step(first)
    early = training.freeze()
    before = scores(early, parts)
    assert training.done == first
    whole = scores(guide.train(trainer, 3), parts)
    assert np.array_equal(scores(training.finish(), parts), whole)
    assert np.array_equal(scores(early, parts), before)
    assert not np.array_equal(before, whole)


@every_guide
def test_a_fit_can_be_stepped_and_never_runs_past_its_end(guide):
    instances = instances_of(read()[:30], guide=guide)
    training = guide.prepare_fit(instances, 3)
    for _ in range(training.epochs + 2):
        training.step()
    assert training.done == training.epochs
    stepped, whole = training.freeze(), guide.fit(instances, 3)
    assert np.array_equal(stepped.scores(instances.values), whole.scores(instances.values))


def test_a_beam_can_be_stepped():
    guide = GUIDES[0]
    trainer = trainer_for(guide, decoder="beam")
    parts, greedy = trainer.record(), guide.prepare(trainer, 3)
    starts = [member.learners[MOVES] for member in greedy.members]
    beam = guide.prepare_beam(trainer, 3, greedy.finish(), starts)
    beam.step()
    beam.freeze()
    assert beam.done < beam.epochs
    assert np.array_equal(scores(beam.finish(), parts), scores(guide.train(trainer, 3), parts))
