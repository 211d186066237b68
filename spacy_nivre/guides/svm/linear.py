"""A linear SVM, or logistic regression, trained by LIBLINEAR (Fan et al. 2008)."""

import ctypes
import os
import threading
from dataclasses import dataclass
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from spacy_nivre.guides.guide import MOVES, Guide, Instances, Trainer
from spacy_nivre.guides.perceptron.learner import Learner
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.guides.svm.svm import Svm
from spacy_nivre.guides.svm.voting import PairWeightScorer
from spacy_nivre.guides.weights.linear_scorer import from_weights
from spacy_nivre.guides.weights.one_hot import one_hot, pair_weights
from spacy_nivre.support.errors import NivreError, check_choice, check_range

_CRAMMER_SINGER = 4
_BINARY = (1, 0, 2, 3, 5, 6, 7)  # the first is the default
_SCHEMES = {"crammer-singer": (4,), "one-against-all": _BINARY, "one-against-one": _BINARY}
_DUAL = (1, 3, 4, 7)  # these solvers are as accurate when stopped well before LIBLINEAR would
_one_fit_at_a_time = threading.Lock()  # LIBLINEAR shuffles with libc's global generator


@dataclass(frozen=True)
class _Weights:
    """A fitted SVM: a sparse matrix with a row for each key, and a column a class or pair."""

    keys: np.ndarray
    classes: np.ndarray
    matrix: Any
    of_pairs: bool

    def scorer(self, instances: Instances) -> Scorer:
        shape = (instances.templates, instances.n_classes)
        if self.of_pairs:
            pairs = (self.classes.astype(np.int32), np.zeros(self.matrix.shape[1]))
            return PairWeightScorer(*shape, *pairs, self.keys, *pair_weights(self.matrix))
        cells = self.matrix.tocoo()
        return from_weights(*shape, self.classes, self.keys, cells.row, cells.col, cells.data)

    def load_into(self, learner: Learner) -> None:
        """Scales the weights so that the SVM's margin of 1 is the learner's."""
        cells = self._by_class().tocoo()
        rows, classes = cells.row.astype(np.int32), self.classes[cells.col].astype(np.int32)
        learner.load(self.keys, rows, classes, (cells.data * learner.margin).astype(np.float32))

    def _by_class(self) -> Any:
        """One column a class. From pairs, the least-squares fit of w(i) - w(j) to pair (i, j)."""
        from scipy.sparse import csr_matrix, identity

        if not self.of_pairs:
            return self.matrix
        size = len(self.classes)
        each, (first, second) = csr_matrix(identity(size)), np.triu_indices(size, 1)
        return self.matrix @ (each[first] - each[second]) / size


@dataclass(frozen=True)
class Linear(Svm):
    """A linear classifier on the templates, fitted by LIBLINEAR.

    multiclass: "crammer-singer", "one-against-all" or "one-against-one".
    solver: LIBLINEAR's -s for the last two schemes: 0 to 3, or 5 to 7.
    cost: LIBLINEAR's C. By default it falls as the number of templates grows.
    tolerance: LIBLINEAR's stopping criterion.
    min_count: values of a template that are seen less often get no weight.
    prune: weights below this share of the largest are dropped.
    rounds: further rounds on the states that the parser itself reaches.
    """

    name = "linear"
    trains_globally = True
    multiclass: str = "crammer-singer"
    solver: int | None = None
    cost: float | None = None
    tolerance: float | None = None
    min_count: int = 2
    prune: float = 0.01
    rounds: int = 1

    def __post_init__(self) -> None:
        check_range("cost", 1 if self.cost is None else self.cost, 1e-9)
        check_range("tolerance", 1 if self.tolerance is None else self.tolerance, 1e-9)
        check_choice("multiclass scheme", self.multiclass, _SCHEMES)
        if self.solver not in (None, *_SCHEMES[self.multiclass]):
            solvers = ", ".join(map(str, _SCHEMES[self.multiclass]))
            raise NivreError(f"{self.multiclass} takes the solvers {solvers}, not {self.solver}.")
        check_range("min_count", self.min_count, 1)
        check_range("prune", self.prune, 0, 1)
        check_range("rounds", self.rounds, 0)

    @property
    def exploring_rounds(self) -> int:
        return self.rounds

    def for_quick_trials(self) -> Guide:
        return Perceptron().for_quick_trials()

    def train(self, trainer: Trainer, seed: int) -> dict[str, Scorer]:
        """With a beam, a structured perceptron then goes on from the SVM's weights for moves."""
        if not trainer.beam_epochs:
            return super().train(trainer, seed)
        parts = trainer.record()
        moves = parts.pop(MOVES)
        scorers = dict(zip(parts, self.fit_all(list(parts.values()), seed, "Guide")))
        if len(np.unique(moves.classes)) < 2:
            return scorers | {MOVES: self.fit(moves, seed)}
        weights = self._weights(moves, seed)
        for _ in self.exploring(trainer):
            explored = trainer.record(scorers | {MOVES: weights.scorer(moves)})
            moves = moves.extended(explored[MOVES])
            weights = self._weights(moves, seed)
        perceptron = Perceptron(size=max(Perceptron.size, len(weights.keys)))
        starts = [perceptron.learner(*trainer.shapes[MOVES], n) for n in perceptron.seeds(seed)]
        for learner in starts:
            weights.load_into(learner)
        return perceptron.prepare_beam(trainer, seed, scorers, starts).finish()

    def _fit(self, instances: Instances, seed: int) -> Scorer:
        return self._weights(instances, seed).scorer(instances)

    def _weights(self, instances: Instances, seed: int) -> _Weights:
        from scipy.sparse import csc_matrix, csr_matrix, hstack

        matrix, keys = one_hot(instances.values, instances.templates, self.min_count)
        classes, targets = np.unique(instances.classes, return_inverse=True)
        solver = _SCHEMES[self.multiclass][0] if self.solver is None else self.solver
        # Logistic regression needs far less regularisation than a hinge loss.
        cost = (
            self.cost or {1: 1, 2: 1, 3: 2, 4: 2, 5: 4}.get(solver, 20) / instances.templates.size
        )
        tolerance = self.tolerance or (0.5 if solver in _DUAL else 0.01)
        fit = partial(fit_liblinear, solver=solver, cost=cost, tolerance=tolerance, seed=seed)
        if self.multiclass != "one-against-one":
            weights = fit(matrix, targets)[: len(keys)]
            weights *= self._matters(weights)
            return _Weights(keys, classes, csr_matrix(weights), of_pairs=False)
        by_pair = []
        for first, second in combinations(range(len(classes)), 2):
            rows = np.flatnonzero((targets == first) | (targets == second))
            weights = fit(matrix[rows], (targets[rows] == second).astype(int))[: len(keys), :1]
            by_pair.append(csc_matrix(weights * self._matters(weights)))
        return _Weights(keys, classes, hstack(by_pair).tocsr(), of_pairs=True)

    def _matters(self, weights: np.ndarray) -> np.ndarray:
        sizes = np.abs(weights)
        return sizes > self.prune * sizes.max(initial=0)


def fit_liblinear(
    matrix: Any, targets: np.ndarray, solver: int, cost: float, tolerance: float, seed: int
) -> np.ndarray:
    """A row of weights for each column of the matrix, and a column for each target 0, 1, ..."""
    from liblinear import liblinear, liblinearutil

    n_classes = int(targets.max()) + 1
    if max(matrix.shape) * n_classes >= 1 << 31:
        raise NivreError(
            f"{n_classes} classes on so much data overflow LIBLINEAR. Use the guide 'perceptron'."
        )
    problem = liblinear.problem(targets, matrix)
    with _one_fit_at_a_time:
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).srand(seed % (1 << 31) + 1)
        model = liblinearutil.train(problem, f"-s {solver} -c {cost} -e {tolerance} -q")
    del problem
    one_column = n_classes == 2 and solver != _CRAMMER_SINGER
    shape = (matrix.shape[1], 1 if one_column else n_classes)
    weights = np.ctypeslib.as_array(model.w, shape).astype(np.float32)
    if one_column:
        weights = np.hstack([weights, -weights])
    return weights[:, np.argsort(model.get_labels())]
