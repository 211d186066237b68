"""Learns the classes of the features CLUSTER and LIKE, from the vectors of a treebank's words."""

from collections import Counter

import numpy as np

from spacy_nivre.encoding.table import DEFAULT_TABLE, vector_table
from spacy_nivre.encoding.word_classes import WordClasses
from spacy_nivre.features.lexicon import Words
from spacy_nivre.features.normal_forms import lexicon_form
from spacy_nivre.treebank.sentence import BLANK

_MOST_TYPES = 40_000
_ROUNDS = 15
_RIDGE = 300
_DOUBT = 0.25  # of a probability
_STEP = 2.0**-12  # weights are rounded to it, so that BLAS's last digits hardly ever matter


def word_classes(words: Words, view: str, argument: str) -> WordClasses | None:
    """None where there are no tags to be like."""
    if view == "cluster":
        return _clusters(words.sources["form"], int(argument))
    tags = words.sources.get("upos") or words.sources.get("xpos")
    return _likely_tags(words.sources["form"], tags) if tags else None


def _vectors(forms: list[str]) -> np.ndarray:
    return vector_table(DEFAULT_TABLE).vectors(list(map(lexicon_form, forms))).astype(np.float64)


def _classes(
    names: list[str], weights: np.ndarray, biases: np.ndarray, doubt: float
) -> WordClasses:
    rounded = (
        np.ascontiguousarray(np.rint(x / _STEP) * _STEP, np.float32) for x in (weights, biases)
    )
    return WordClasses(DEFAULT_TABLE, names, next(rounded), next(rounded), doubt)


def _clusters(forms: list[str], count: int) -> WordClasses:
    """Spherical k-means (Dhillon and Modha 2001). A cluster is named for its most frequent word."""
    types = [form for form, _ in Counter(forms).most_common(_MOST_TYPES)]
    vectors = _vectors(types)
    vectors -= (mean := vectors.mean(axis=0))
    centres = vectors[np.unique(np.linspace(0, len(types) - 1, count).astype(int))]
    for _ in range(_ROUNDS):
        centres /= np.linalg.norm(centres, axis=1, keepdims=True) + 1e-9
        _, firsts, members = np.unique((vectors @ centres.T).argmax(axis=1), True, True)
        centres = np.zeros((len(firsts), vectors.shape[1]))
        np.add.at(centres, members, vectors)
    centres /= np.linalg.norm(centres, axis=1, keepdims=True) + 1e-9
    return _classes([f"~{types[first]}" for first in firsts], centres, -centres @ mean, 0)


def _likely_tags(forms: list[str], tags: list[str]) -> WordClasses | None:
    """Ridge regression. A word counts once for each of its tags, since new words are rare."""
    pairs = [pair for pair, _ in Counter(zip(forms, tags)).most_common() if pair[1] != BLANK]
    if not (pairs := pairs[-_MOST_TYPES:]):
        return None
    names = [tag for tag, _ in Counter(tag for _, tag in pairs).most_common(64)]
    targets = (np.array([tag for _, tag in pairs])[:, None] == np.array(names)).astype(np.float64)
    vectors = _vectors([form for form, _ in pairs])
    vectors -= (mean := vectors.mean(axis=0))
    weights = np.linalg.solve(vectors.T @ vectors + _RIDGE * np.eye(len(mean)), vectors.T @ targets)
    return _classes(names, weights.T, targets.mean(axis=0) - mean @ weights, _DOUBT)
