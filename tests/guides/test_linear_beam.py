"""A beam's global training of the linear guide starts from the SVM's weights."""

import numpy as np
import pytest
from helpers import DEV, instances_of, las, read, trained

from spacy_nivre.decoding.decoders import Beam
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.guides.svm.linear import Linear
from spacy_nivre.training.parser.trainer import ParserTrainer


def scorer_of_moves(guide, decoder, **options):
    return (
        trained.__wrapped__(guide=guide, decoder=decoder, **options)
        .parser.classifiers["moves"]
        .scorer
    )


@pytest.mark.parametrize("labelling", ["separate", "joint"])
@pytest.mark.parametrize("scheme", ["crammer-singer", "one-against-all", "one-against-one"])
def test_without_updates_the_weights_are_the_svms(scheme, labelling, monkeypatch):
    monkeypatch.setattr(ParserTrainer, "run_beam_epoch", lambda *_: None)
    local, start = (
        scorer_of_moves(Linear(scheme), Beam(2, update), labelling=labelling)
        for update in ("none", "early")
    )
    values = instances_of(read(), features="fast", labelling=labelling).values
    if scheme == "one-against-one":  # votes are not sums of weights
        assert (start.predict(values) == local.predict(values)).mean() > 0.85
    else:
        seen = local.scores(values[:1])[0] > -1e6
        assert start.scores(values)[:, seen] == pytest.approx(
            local.scores(values)[:, seen], abs=1e-3
        )


def test_global_training_improves_on_a_weak_svm_and_keeps_its_mark():
    weak, beam = Linear(cost=1e-4, rounds=0), Beam(4, epochs=3)
    globally, locally = (trained(guide=weak, decoder=each) for each in (beam, Beam(4, "none")))
    assert las(globally, read()) > las(locally, read()) + 1
    values = instances_of(read(DEV), features="fast").values
    # Joint labels leave the weights of moves as the only way for the cost to matter.
    first, second = (scorer_of_moves(g, beam, labelling="joint") for g in (weak, Linear(rounds=0)))
    assert (first.predict(values) != second.predict(values)).any()


@pytest.mark.parametrize(("row", "target"), [(1, 0), (-1, 0), (0, 4)])
def test_a_learner_refuses_weights_outside_its_table(row, target):
    learner = Perceptron().learner(instances_of(read()[:2]).templates, 4, 0)
    with pytest.raises(ValueError):
        learner.load(np.uint64([7]), np.int32([row]), np.int32([target]), np.float32([1]))
