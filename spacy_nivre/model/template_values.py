"""From a template's key back to the values of its features, for showing what a model tests."""

from collections.abc import Sequence
from math import prod

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon
from spacy_nivre.features.space import FeatureSpace, Read

_ANY_VALUE = 1 << 32
_MOST_TRIALS = 1 << 22
_SETS = {"LLABELS": "labels", "RLABELS": "labels", "LTAGS": "tags", "RTAGS": "tags"}
_MOST_CHILDREN = 256


def values_of_key(
    space: FeatureSpace, template: int, key: int, lexicon: Lexicon, n_labels: int
) -> dict[int, int] | None:
    """Each feature's value, by its number. None if there are too many combinations to tell.

    A key is a constant plus each value times an odd multiplier, modulo 2⁶⁴ (`template_hash.h`).
    So the values of all features but one are tried, and the last is solved for.
    """
    bounds = {
        n: _bound(space.reads[n], lexicon, n_labels) for n in space.templates.groups[template]
    }
    if not bounds:
        return {}
    *tried, solved = features = sorted(bounds, key=bounds.__getitem__)
    shape = [bounds[feature] for feature in tried]
    if prod(shape) > _MOST_TRIALS:
        return None
    constant, multipliers = _coefficients(space, template, features)
    rest = np.array([key], np.uint64) - constant
    for size, multiplier in zip(shape, multipliers):
        rest = np.subtract.outer(rest, np.arange(size, dtype=np.uint64) * multiplier).ravel()
    last = rest * np.uint64(pow(int(multipliers[-1]), -1, 1 << 64))
    found = np.flatnonzero(last < bounds[solved])
    if len(found) != 1:
        return None
    values = [*np.unravel_index(found[0], shape), last[found[0]]]
    return dict(sorted(zip(features, map(int, values))))


def _coefficients(
    space: FeatureSpace, template: int, features: Sequence[int]
) -> tuple[np.uint64, np.ndarray]:
    """The key where all values are 0, and what a value of 1 adds to it for each feature."""
    values = np.zeros((len(features) + 1, len(space.reads)), np.uint32)
    values[np.arange(len(features)), features] = 1
    keys = space.templates.keys(values)[:, template]
    return keys[-1], keys[:-1] - keys[-1]


def _bound(read: Read, lexicon: Lexicon, n_labels: int) -> int:
    """A number above all of a feature's values."""
    attribute, _, column, _ = read
    if attribute is None:
        known = lexicon.values_of(column)
        return FIRST_VALUE + len(known) if known else _ANY_VALUE
    if attribute in _SETS:
        # A set has a bit for each member, after one that says that there is a word.
        members = (
            n_labels if _SETS[attribute] == "labels" else len(lexicon.values_of(lexicon.tag_column))
        )
        return min(2 << members, _ANY_VALUE)
    return FIRST_VALUE + (n_labels if attribute == "DEP" else _MOST_CHILDREN)
