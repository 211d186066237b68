"""What the encoder's vectors are trained to tell. Each loss gives the gradients of its inputs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from spacy_nivre.decoding.engine import Engine
from spacy_nivre.guides.encoder.vector_scorer import VectorLearner, VectorScorer
from spacy_nivre.model.parser import Parser
from spacy_nivre.morphology.full_tag_choice import FullTagChoice
from spacy_nivre.training.encoder.network import Pass
from spacy_nivre.training.encoder.weights import SCORER_WEIGHTS, Weights
from spacy_nivre.training.parser.oracle_trainer import OracleTrainer
from spacy_nivre.transitions.gold import GoldTrees
from spacy_nivre.transitions.state import Workspace

_HEAD_WIDTH = 64
_HIDDEN_DROPOUT = 0.6  # as a share of the dropout
_DISTANCE_GAIN = 4  # which lets the weights of distances learn faster
_FARTHEST = 12  # distances beyond this are not told apart
_MOST_WORDS = 1000  # for the choice of heads, whose cost is quadratic


class SoftTargets(NamedTuple):
    """An earlier model's view of a batch. Its probabilities are learnt, not the right answers."""

    scorers: Mapping[str, VectorScorer]
    parents: Mapping[str, Sequence[int]]  # for each class that is newer, the one it was copied from
    free_shares: Mapping[str, Sequence[float]]  # and how many of that one's cases it may take
    tags: tuple[FullTagChoice, np.ndarray] | None = None  # its tagger's choice and scores


def tag_loss(
    run: Pass, vectors: np.ndarray, choice: FullTagChoice, soft_targets: SoftTargets | None
) -> tuple[float, np.ndarray, np.ndarray]:
    """Also returns the tagger's scores."""
    assert run.batch.corpus.tags is not None
    scores = run.apply("tagger", vectors)
    groups, full_tags = (row[run.batch.words] for row in run.batch.corpus.tags)
    loss, gradients, of_biases = choice.learn(scores, groups, full_tags)
    if soft_targets and soft_targets.tags:
        # Each gradient is the probabilities less the answer, so the answer cancels.
        old_choice, old_scores = soft_targets.tags
        _, earlier, of_earlier_biases = old_choice.learn(old_scores, groups, full_tags)
        gradients, of_biases = gradients - earlier, of_biases - of_earlier_biases
    run.gradients["choice", "biases"] = of_biases
    return loss, run.apply_backward("tagger", vectors, gradients), scores


def move_loss(
    run: Pass,
    state: np.ndarray,
    parser: Parser,
    engine: Engine,
    workspace: Workspace,
    explore: float,
    soft_targets: SoftTargets | None,
) -> tuple[float, np.ndarray]:
    """Of the transitions and labels, in the states that the oracle and the guide lead to."""
    products, seed = run.apply("products", state), int(run.random.integers(1 << 62))
    of_products, learners = np.zeros_like(products), {}
    dropout = run.noise.dropout * _HIDDEN_DROPOUT
    for number, (part, classifier) in enumerate(engine.classifiers.items()):
        own = {(part, name): np.zeros_like(run.weights[part, name]) for name in SCORER_WEIGHTS}
        run.gradients |= own
        scorer: Any = classifier.scorer
        rest: Any = (*own.values(), of_products, dropout, seed + (number << 40))
        learners[part] = VectorLearner(scorer.reading(products), *rest)
        if soft_targets:
            learners[part].imitate(
                soft_targets.scorers[part],
                np.array(soft_targets.parents[part], np.int32),
                np.array(soft_targets.free_shares[part], np.float32),
            )
    gold = GoldTrees(parser.system, *run.batch.trees())
    trainer = OracleTrainer(engine.with_scorers(learners), explore, seed)
    trainer.train(workspace, gold, np.flatnonzero(run.batch.has_arcs).astype(np.int32))
    loss = sum(each.loss for each in learners.values())
    return loss, run.apply_backward("products", state, of_products)


def head_weights(width: int, random: Generator) -> Weights:
    spread = np.float32(width**-0.5)
    return {
        ("heads", "weights"): random.standard_normal((width, 2 * _HEAD_WIDTH), np.float32) * spread,
        ("heads", "biases"): np.zeros(2 * _HEAD_WIDTH, np.float32),
        ("distances", "biases"): np.zeros(2 * _FARTHEST + 1, np.float32),
    }


def head_loss(run: Pass, state: np.ndarray, mirrored: bool) -> np.ndarray | float:
    """Each word chooses its head among all the words (Zhang et al. 2017). Only training does so."""
    if len(state) > _MOST_WORDS:
        return 0
    batch, words = run.batch, np.arange(len(state))
    asks, offers = np.hsplit(run.apply("heads", state), 2)
    # Only pairs within a sentence: for each word, a run of its candidates.
    sizes = batch.lengths[batch.owners]
    starts = np.cumsum(sizes) - sizes
    children = np.repeat(words, sizes)
    heads = np.arange(len(children)) - np.repeat(starts - batch.offsets[batch.owners], sizes)
    pairs = children * len(words) + heads
    distances = (heads - children).clip(-_FARTHEST, _FARTHEST) + _FARTHEST
    table = asks @ offers.T
    scores = table.ravel()[pairs] + _DISTANCE_GAIN * run.weights["distances", "biases"][distances]
    scores -= np.maximum.reduceat(scores, starts)[children]
    errors = np.exp(np.maximum(scores, -30))
    errors /= np.add.reduceat(errors, starts)[children]
    errors[starts + batch.head_rows(mirrored) - batch.offsets[batch.owners]] -= 1
    errors *= batch.has_arcs[batch.owners][children]
    of_distances = np.bincount(distances, errors, 2 * _FARTHEST + 1)
    run.gradients["distances", "biases"] = of_distances.astype(np.float32)
    table.fill(0)
    table.ravel()[pairs] = errors
    return run.apply_backward("heads", state, np.hstack([table @ offers, table.T @ asks]))
