"""Whether two parses of one text differ by more than chance."""

import warnings
from collections.abc import Iterable
from itertools import tee
from typing import Any

import numpy as np

from spacy_nivre.evaluation.alignment import pair_up
from spacy_nivre.evaluation.scores import CONVENTIONS, Word, scored_words
from spacy_nivre.support.errors import NivreError, check_choice
from spacy_nivre.treebank.sentence import Sentence

_RESAMPLES = 2000


def compare_parses(
    gold: Iterable[Sentence],
    a: Iterable[Sentence],
    b: Iterable[Sentence],
    convention: str = "conll18",
) -> dict[str, Any]:
    check_choice("convention", convention, CONVENTIONS)
    counts: dict[str, list[tuple[int, ...]]] = {"uas": [], "las": []}
    for pairs in zip(*map(pair_up, tee(gold), (a, b)), strict=True):
        words = [scored_words(pair, convention) for pair in pairs]
        for metric, rows in counts.items() if words[0] else ():
            first, second = (_hits(each, metric == "las") for each in words)
            both = sum(map(min, first, second))
            rows.append((len(first), sum(first), sum(second), both))
    if not counts["las"]:
        raise NivreError("there are no words to score.")
    return {"convention": convention} | {
        metric: _tests(*np.array(rows).T) for metric, rows in counts.items()
    }


def _hits(words: list[Word], labelled: bool) -> list[bool]:
    return [w.head == w.gold_head and (not labelled or w.label == w.gold_label) for w in words]


def mcnemar(only_a: int, only_b: int) -> float:
    """The exact test: under chance, either side is as likely to win an item where they differ."""
    from scipy import stats

    return float(stats.binomtest(only_a, only_a + only_b).pvalue) if only_a + only_b else 1.0


def _tests(words: np.ndarray, a: np.ndarray, b: np.ndarray, both: np.ndarray) -> dict[str, Any]:
    """Each argument has a count for each sentence."""
    from scipy import stats

    def difference(gains: np.ndarray, sizes: np.ndarray, axis: int = -1) -> Any:
        return 100 * gains.sum(axis) / sizes.sum(axis)

    low = high = t_test = None
    if len(words) > 1:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # SciPy warns where all differences are equal
            t_test = 1.0 if (a == b).all() else float(stats.ttest_rel(a / words, b / words).pvalue)
            resampled = stats.bootstrap(
                (b - a, words),
                difference,
                paired=True,
                n_resamples=_RESAMPLES,
                batch=max(2_000_000 // len(words), 1),
                method="percentile",
                random_state=0,
            )
            low, high = map(float, resampled.confidence_interval)
    only_a, only_b = int((a - both).sum()), int((b - both).sum())
    return {
        "a": float(difference(a, words)),
        "b": float(difference(b, words)),
        "difference": float(difference(b - a, words)),
        "interval_low": low,
        "interval_high": high,
        "only_a": only_a,
        "only_b": only_b,
        "mcnemar_p": mcnemar(only_a, only_b),
        "t_test_p": t_test,
    }
