"""A network with one hidden layer (Chen and Manning 2014; Botha et al. 2017)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from spacy_nivre.guides.guide import MOVES, Instances, Trainer
from spacy_nivre.guides.network.inputs import WIDEST
from spacy_nivre.guides.network.layout import lay_out
from spacy_nivre.guides.network.learner import Learner
from spacy_nivre.guides.network.network_scorer import from_weights
from spacy_nivre.guides.online import Member, OnlineGuide, Training, orders
from spacy_nivre.guides.scorer import ConstantScorer, Scorer
from spacy_nivre.support.errors import NivreError, check_range

_SAMPLED_SENTENCES, _SAMPLED_STATES = 40_000, 1_500_000  # to count the templates' values in
_MARGIN = 4  # the log odds that count as one unit of a perceptron's scores
_PARTS_AN_EPOCH = 8  # by which the rate falls
_FIRST_SPREAD = 0.02  # of the hidden layer's weights
_CHECKED_STATES, _RAREST_CHOICE = 500_000, 1e-5  # a class chosen more rarely only costs time
_OUTPUT_RATE = 0.5  # of the hidden layer's rate


@dataclass(frozen=True)
class Network(OnlineGuide):
    """A network with one hidden layer, which learns from each state as the parser reaches it.

    width: the hidden units, a multiple of 32.
    epochs: passes over the treebank.
    rate: of learning, at the start. It falls to zero.
    dropout: the chance that a template is hidden from one training step.
    explore: the chance of following its own move, from the second epoch on.
    size: the most rows of weights in a classifier. Each takes `width` bytes.
    """

    name = feature_variant = "network"
    width: int = 128
    epochs: int = 12
    rate: float = 0.15
    dropout: float = 0.1
    explore: float = 0.9
    size: int = 70_000

    def __post_init__(self) -> None:
        check_range("width", self.width, 32, WIDEST)
        if self.width % 32:
            raise NivreError(f"width must be a multiple of 32, not {self.width}.")
        check_range("epochs", self.epochs, 1)
        check_range("rate", self.rate, 1e-6, 1)
        check_range("dropout", self.dropout, 0, 0.9)
        check_range("explore", self.explore, 0, 1)
        check_range("size", self.size, 100, 4_000_000)

    def prepare(self, trainer: Trainer, seed: int) -> Training[dict[str, Scorer]]:
        random = np.random.default_rng(seed)
        sample = random.permutation(len(trainer.silver))[:_SAMPLED_SENTENCES].astype(np.int32)
        parts = trainer.record(order=sample)
        learners = {name: self._learner(parts[name], self._room(name), random) for name in parts}
        states = {name: parts.pop(name).values[:_CHECKED_STATES].copy() for name in learners}

        def run(order: np.ndarray, epoch: int) -> None:
            explore = self.explore if epoch else 0
            trainer.run_epoch(learners, order, explore, int(random.integers(1 << 62)))

        return Training(
            [self._member(learners, run, trainer.silver, random)],
            self.epochs,
            lambda: {name: self._frozen(learners[name], states[name]) for name in learners},
        )

    def prepare_fit(self, instances: Instances, seed: int) -> Training[Scorer]:
        random = np.random.default_rng(seed)
        sample = instances.take(random.permutation(len(instances))[:_SAMPLED_STATES])
        learner = self._learner(sample, self.size, random)

        def run(order: np.ndarray, _: int) -> None:
            learner.run_epoch(instances.values, instances.classes, order)

        member = self._member({MOVES: learner}, run, instances.silver_marks, random)
        states = sample.values[:_CHECKED_STATES]
        return Training([member], self.epochs, lambda: self._frozen(learner, states))

    def _learner(self, sample: Instances, size: int, random: "np.random.Generator") -> Learner:
        inputs = lay_out(sample.templates, sample.values, size if sample.n_classes > 1 else 0)
        groups = np.arange(sample.n_classes) if sample.groups is None else sample.groups
        edges = np.append(np.unique(groups, return_index=True)[1], len(groups)).astype(np.int32)
        # A rare row starts near zero: it would never outgrow its noise.
        counts = np.bincount(inputs.rows(sample.values[:20_000]).ravel(), minlength=inputs.n_rows)
        spreads = _FIRST_SPREAD * np.minimum(counts / 50, 1, dtype=np.float32)
        rows = random.standard_normal((inputs.n_rows, self.width), np.float32) * spreads[:, None]
        outputs = random.standard_normal((len(edges) - 1 + len(groups), self.width), np.float32)
        learner = Learner(inputs, edges, rows, 0.1 * outputs, int(random.integers(1 << 62)))
        learner.dropout = self.dropout
        return learner

    def _member(
        self,
        learners: Mapping[str, Learner],
        run: Callable[[np.ndarray, int], None],
        silver: np.ndarray,
        random: "np.random.Generator",
    ) -> Member:
        def run_epoch(order: np.ndarray, epoch: int) -> None:
            for number, part in enumerate(np.array_split(order, _PARTS_AN_EPOCH)):
                rate = self.rate * (1 - (epoch + number / _PARTS_AN_EPOCH) / self.epochs)
                for learner in learners.values():
                    learner.rate, learner.output_rate = rate, rate * _OUTPUT_RATE
                run(part, epoch)

        return Member(learners, orders(silver, random), run_epoch)

    def _frozen(self, learner: Learner, states: np.ndarray) -> Scorer:
        if learner.n_classes == 1:
            return ConstantScorer(learner.n_features, 1, 0)
        outputs = learner.outputs * (1 - self.dropout) / _MARGIN
        scorer = from_weights(learner.inputs, learner.edges, learner.rows, outputs)
        return scorer.without_rare_classes(scorer.predict(states), _RAREST_CHOICE)
