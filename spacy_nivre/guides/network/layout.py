"""Divides a network's rows among its templates, by how often their values occur."""

from typing import NamedTuple

import numpy as np

from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.network.inputs import MOST_ROWS, Inputs, hashes

_FEWEST = 2.0  # occurrences of a value that has a row to itself
_LARGEST_DIRECT = 1 << 20
_DIRECT_SHARE = 0.98  # of the occurrences that hashing would give their own rows
_CELLS_A_ROW = 8  # at least, so that few values meet in one cell


class _Counts(NamedTuple):
    """How often one template has each of its values."""

    keys: np.ndarray  # hashes, the most frequent first
    of_keys: np.ndarray
    of_values: np.ndarray  # by value; empty for a conjunction

    @classmethod
    def of(cls, values: np.ndarray, group: tuple[int, ...]) -> "_Counts":
        keys, counts = np.unique(hashes(values, group), return_counts=True)
        order = np.argsort(-counts, kind="stable")[: MOST_ROWS - 1]
        column = values[:, group[0]] if len(group) == 1 else np.zeros(0, np.uint32)
        return cls(keys[order], counts[order], np.bincount(column[column < _LARGEST_DIRECT]))

    def plan(self, fewest: float) -> tuple[int, bool]:
        """The number of rows, and whether the template is direct."""
        frequent = self.of_keys[self.of_keys >= fewest]
        if len(self.of_values):
            last = int(np.argmax(np.cumsum(self.of_values - fewest))) + 1
            if self.of_values[:last].sum() >= _DIRECT_SHARE * frequent.sum():
                return last + 1, True
        return len(frequent) + 1, False


def lay_out(templates: Templates, values: np.ndarray, size: int) -> Inputs:
    """Inputs with up to `size` rows, or two a template, for states like those in `values`."""
    counts, fewest = [_Counts.of(values, group) for group in templates.groups], _FEWEST
    plans = [each.plan(fewest) for each in counts]
    while sum(rows for rows, _ in plans) > max(size, 2 * templates.size):
        fewest *= 1.1
        plans = [each.plan(fewest) for each in counts]
    bits = [0 if direct else (_CELLS_A_ROW * rows).bit_length() for rows, direct in plans]
    cells = [np.zeros(0, np.uint16)]
    for each, (rows, direct), width in zip(counts, plans, bits):
        if not direct:
            places, firsts = np.unique(each.keys[: rows - 1] >> np.uint64(64 - width), True)
            cells.append(np.zeros(1 << width, np.uint16))
            cells[-1][places] = firsts + 1
    sizes = np.array([rows for rows, _ in plans], np.int32)
    return Inputs(templates, sizes, np.array(bits, np.int32), np.concatenate(cells))
