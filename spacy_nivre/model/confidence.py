"""The probability that an arc is right, head and label, from the margins of the parser's choices.

It is a logistic regression on piecewise-linear functions of the margins, fitted on held-out trees.
"""

from dataclasses import dataclass

import numpy as np

from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.saved import saved_as

_KNOTS = (0, 0.03, 0.08, 0.16, 0.3, 0.5, 0.75, 1)  # quantiles; errors crowd at small margins
_NO_RIVAL = 1e5
_TIE = 0.01  # a margin, which bounds the doubt of one arc
_STEPS = 1024  # in one unit of log odds


@saved_as("calibration")
@dataclass(frozen=True)
class Calibration:
    """The fitted map from an arc's margins and label to its confidence."""

    knots: np.ndarray  # a row for each kind of margin
    heights: np.ndarray  # the log-odds that each knot adds
    label_odds: np.ndarray  # those that each label adds

    def probabilities(self, margins: np.ndarray, labels: np.ndarray) -> np.ndarray:
        odds = self.label_odds[labels]
        for column, knots, heights in zip(margins.T, self.knots, self.heights):
            odds = odds + np.interp(column, knots, heights)
        return 1 / (1 + np.exp(-odds))


def calibrate(
    margins: np.ndarray, labels: np.ndarray, right: np.ndarray, n_labels: int
) -> Calibration:
    from sklearn.linear_model import LogisticRegression

    if not len(right):
        raise NivreError("there are no trees to calibrate the confidence on.")
    knots = np.array([np.quantile(_contested(column), _KNOTS) for column in margins.T])
    # Ramps from each knot to the next, so that the penalty on weights smooths the curve.
    gaps = np.maximum(np.diff(knots), 1e-9)
    ramps = ((margins[:, :, None] - knots[:, :-1]) / gaps).clip(0, 1).reshape(len(margins), -1)
    inputs = np.hstack([ramps, np.eye(n_labels)[labels]])
    # One imagined arc of each kind keeps the fit defined when all arcs are right, or none.
    inputs = np.vstack([inputs, [inputs.mean(axis=0)] * 2])
    # Newton's method ends so near the optimum that rounding hides each CPU's own arithmetic.
    model = LogisticRegression(solver="newton-cholesky", tol=1e-10)
    model.fit(inputs, np.append(right, [True, False]))
    rises, label_odds = np.split(model.coef_[0], [ramps.shape[1]])
    heights = np.pad(np.cumsum(rises.reshape(len(knots), -1), axis=1), ((0, 0), (1, 0)))
    rounded = (
        np.rint(x * _STEPS).astype(int) / _STEPS for x in (heights, label_odds + model.intercept_)
    )
    return Calibration(knots, *rounded)


def uncalibrated_doubts(margins: np.ndarray) -> np.ndarray:
    """Larger for a closer choice. They are a power of the margin, so that whatever the scale of a
    guide's scores, their sums rank sentences alike."""
    return np.maximum(margins.min(axis=1), _TIE) ** -0.5


def _contested(margins: np.ndarray) -> np.ndarray:
    contested = margins[np.abs(margins) < _NO_RIVAL]
    return contested if len(contested) else np.zeros(1)


def most_confident_accuracy(confidences: np.ndarray, right: np.ndarray, share: float) -> float:
    """In percent, over that share of the arcs."""
    best = np.argsort(-confidences, kind="stable")[: max(round(share * len(right)), 1)]
    return 100 * float(right[best].mean())
