"""Reads a tidy passage of a treebank whole, with no object for a sentence or a word."""

from collections.abc import Sequence

import numpy as np

from spacy_nivre.formats.conll.cells import TidyLines, tidy_lines
from spacy_nivre.support.string_table import Strings, StringTable
from spacy_nivre.treebank.batch import COLUMNS
from spacy_nivre.treebank.sentence import Passage, normal_feats

_PLACES = dict(zip(COLUMNS, (1, 2, 3, 4, 5, 7)))


def read_tidy(passage: Passage) -> TidyLines | None:
    """None if the passage needs more care."""
    return tidy_lines("".join(passage.lines)) if passage.layout.has_ten_columns else None


def columns_of(lines: TidyLines, names: Sequence[str], table: StringTable) -> dict[str, Strings]:
    return {name: lines.column(_PLACES[name], table) for name in names}


def as_in_a_doc(feats: Strings) -> Strings:
    """See `normal_feats`."""
    distinct, places = np.unique(feats.numbers, return_inverse=True)
    return feats.table.strings(map(normal_feats, Strings(feats.table, distinct))).take(places)


def head_rows(lines: TidyLines) -> np.ndarray | None:
    """A root heads itself. None unless each sentence has a tree."""
    numbers, offsets = lines.heads(), lines.offsets
    sizes, rows = np.diff(offsets), np.arange(len(numbers))
    if (numbers < 0).any() or (numbers > np.repeat(sizes, sizes)).any():
        return None
    heads = above = np.where(numbers, np.repeat(offsets[:-1], sizes) + numbers - 1, rows)
    for _ in range(int(sizes.max()).bit_length()):
        above = above[above]
    return None if numbers[above].any() else heads
