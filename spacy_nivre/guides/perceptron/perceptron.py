"""An averaged perceptron, regularised by a margin as SNoW's is (Chang, Do and Roth 2006)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.guide import MOVES, Guide, Instances, Trainer
from spacy_nivre.guides.online import Member, OnlineGuide, Training, orders
from spacy_nivre.guides.perceptron.learner import Learner
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.guides.weights.linear_scorer import from_weights
from spacy_nivre.support.errors import check_range


@dataclass(frozen=True)
class Perceptron(OnlineGuide):
    """The averaged perceptron, which learns from each state as the parser reaches it.

    epochs: passes over the treebank.
    margin: how far the right class must lead, in updates of all the templates.
    dropout: the chance that a template is hidden from one training step.
    explore: the chance of following its own move, from the second epoch on.
    members: perceptrons that are trained apart, each on a core, and then averaged into one.
    size: the most rows of weights in a classifier. Small tables stay in the CPU's cache.
    """

    name = "perceptron"
    trains_globally = True
    epochs: int = 12
    margin: float = 1.0
    dropout: float = 0.1
    explore: float = 0.9
    members: int = 2
    size: int = 150_000

    def __post_init__(self) -> None:
        check_range("epochs", self.epochs, 1)
        check_range("margin", self.margin, 0)
        check_range("dropout", self.dropout, 0, 0.9)
        check_range("explore", self.explore, 0, 1)
        check_range("members", self.members, 1, 64)
        check_range("size", self.size, 100)

    def for_first_stage(self) -> Guide:
        return replace(self, members=1, size=max(self.size // 4, 100))

    def for_quick_trials(self) -> Guide:
        return Perceptron(epochs=2, dropout=0, members=1, size=10**8)

    def regularisations(self) -> dict[str, Guide]:
        return {f"dropout {rate}": replace(self, dropout=rate) for rate in (0.0, 0.25, 0.4)}

    def ensembles(self) -> dict[str, Guide]:
        members = min(4 * self.members, 64)
        return {f"{members} members": replace(self, members=members)}

    def prepare(self, trainer: Trainer, seed: int) -> Training[dict[str, Scorer]]:
        def member(seed: int) -> Member:
            learners = {name: self.learner(*shape, seed) for name, shape in trainer.shapes.items()}

            def run(order: np.ndarray, epoch: int) -> None:
                trainer.run_epoch(learners, order, self.explore if epoch else 0, seed + epoch)

            return self._member(learners, run, trainer.silver, seed)

        def freeze() -> dict[str, Scorer]:
            return {
                name: _frozen(_learners(members, name), templates, self._room(name))
                for name, (templates, _) in trainer.shapes.items()
            }

        members = list(map(member, self.seeds(seed)))
        return Training(members, self._trial_epochs + self.epochs, freeze)

    def prepare_fit(self, instances: Instances, seed: int) -> Training[Scorer]:
        classes, targets = np.unique(instances.classes, return_inverse=True)

        def member(seed: int) -> Member:
            learner = self.learner(instances.templates, len(classes), seed)

            def run(order: np.ndarray, _: int) -> None:
                learner.run_epoch(instances.values, targets.astype(np.int32), order)

            return self._member({MOVES: learner}, run, instances.silver_marks, seed)

        members = list(map(member, self.seeds(seed)))
        shape = (instances.templates, self.size, instances.n_classes, classes)
        freeze = partial(_frozen, _learners(members, MOVES), *shape)
        return Training(members, self._trial_epochs + self.epochs, freeze)

    def prepare_beam(
        self, trainer: Trainer, seed: int, scorers: dict[str, Scorer], starts: Sequence[Learner]
    ) -> Training[dict[str, Scorer]]:
        """Global training, which gives new weights to the moves, from each member's start."""

        def member(learner: Learner, seed: int) -> Member:
            learner.settle()
            return Member(
                {MOVES: learner},
                orders(trainer.silver, np.random.default_rng(seed)),
                lambda order, _: trainer.run_beam_epoch(scorers | {MOVES: learner}, order),
            )

        def freeze() -> dict[str, Scorer]:
            return scorers | {MOVES: _frozen(starts, trainer.shapes[MOVES][0], self.size)}

        members = list(map(member, starts, self.seeds(seed)))
        return Training(members, trainer.beam_epochs, freeze, "Beam")

    def train(self, trainer: Trainer, seed: int) -> dict[str, Scorer]:
        training = self.prepare(trainer, seed)
        if trainer.beam_epochs:
            starts = _learners(training.members, MOVES)
            training = self.prepare_beam(trainer, seed, training.finish(), starts)
        return training.finish()

    def seeds(self, seed: int) -> list[int]:
        """One for each member."""
        return [seed + (member << 33) for member in range(self.members)]

    def learner(self, templates: Templates, n_classes: int, seed: int) -> Learner:
        return Learner(templates, n_classes, self.margin * templates.size, self.dropout, seed)

    @property
    def _trial_epochs(self) -> int:
        return max(self.epochs // 3, 1)

    def _member(
        self,
        learners: Mapping[str, Learner],
        run: Callable[[np.ndarray, int], None],
        silver: np.ndarray,
        seed: int,
    ) -> Member:
        """A learner that outgrows its room in the trial epochs starts again with its best keys."""

        def run_epoch(order: np.ndarray, epoch: int) -> None:
            if epoch == self._trial_epochs:
                for name, learner in learners.items():
                    _keep_best(learner, self._room(name))
            run(order, epoch)

        return Member(learners, orders(silver, np.random.default_rng(seed)), run_epoch)


def _learners(members: Sequence[Member], classifier: str) -> list[Learner]:
    return [member.learners[classifier] for member in members]


def _best_rows(rows: np.ndarray, weights: np.ndarray, n_keys: int, size: int) -> np.ndarray:
    return np.argsort(-np.bincount(rows, np.square(weights), n_keys), kind="stable")[:size]


def _keep_best(learner: Learner, size: int) -> None:
    if learner.size > size:
        keys, rows, _, weights = learner.averages()
        learner.restart(keys[_best_rows(rows, weights, len(keys), size)])


def _mean(members: Sequence[Learner], size: int) -> tuple[np.ndarray, ...]:
    """As `Learner.averages`, over several learners, and cut to `size` keys."""
    if len(members) == 1 and members[0].size <= size:
        return members[0].averages()
    parts, n_classes = [member.averages() for member in members], members[0].n_classes
    keys, rows = np.unique(
        np.concatenate([keys[rows] for keys, rows, *_ in parts]), return_inverse=True
    )
    columns, weights = (np.concatenate([part[n] for part in parts]) for n in (2, 3))
    cells, places = np.unique(rows * n_classes + columns, return_inverse=True)
    rows, columns = np.divmod(cells, n_classes)
    weights = np.bincount(places, weights, len(cells)) / len(members)
    kept = np.isin(rows, _best_rows(rows, weights, len(keys), size))
    return keys, rows[kept], columns[kept], weights[kept]


def _frozen(
    members: Sequence[Learner],
    templates: Templates,
    size: int,
    n_classes: int = 0,
    classes: np.ndarray | None = None,
) -> Scorer:
    """The members' mean as a scorer, in which their class i is `classes[i]`, if given."""
    keys, rows, columns, weights = _mean(members, size)
    if classes is None:
        n_classes = members[0].n_classes
        classes = np.arange(n_classes)
    # In units of the margin, as an SVM's scores are.
    weights = weights / max(members[0].margin, 1)
    return from_weights(templates, n_classes, classes, keys, rows, columns, weights)
