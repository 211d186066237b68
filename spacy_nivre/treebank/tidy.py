"""Reads and edits a tidy passage of a treebank whole, with no object for each sentence."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.treebank.cells import tidy_passage
from spacy_nivre.treebank.editing import replace_columns
from spacy_nivre.treebank.formats import is_quoted
from spacy_nivre.treebank.sentence import BLANK, Passage, normal_feats
from spacy_nivre.treebank.word_table import WORD_COLUMNS


class TidyPassage(NamedTuple):
    """Many sentences in ten columns, with nothing odd in their lines."""

    passage: Passage
    columns: dict[str, Any]
    offsets: np.ndarray  # of the sentences

    def with_trees(self, heads: np.ndarray, labels: Sequence[str]) -> Passage:
        """Its lines are joined into one."""
        numerals = np.array(list(map(str, range(heads.max() + 1))), object)
        text = replace_columns(self.passage, {"HEAD": numerals[heads].tolist(), "DEPREL": labels})
        return replace(self.passage, lines=[text], word_lines=())


def read_tidy(passage: Passage, names: Sequence[str]) -> TidyPassage | None:
    """With the named columns. None if the passage needs more care."""
    if not (passage.layout.has_ten_columns and set(names) <= set(WORD_COLUMNS)):
        return None
    found = tidy_passage(passage.lines, [1 + WORD_COLUMNS.index(name) for name in names])
    if found is None:
        return None
    word_lines: Any = found[0]
    offsets, columns = found[1], dict(zip(names, found[2]))
    if any(is_quoted(passage.lines[number]) for number in word_lines[offsets[:-1]].tolist()):
        return None
    if "feats" in columns:
        columns["feats"] = list(map(normal_feats, columns["feats"]))
    return TidyPassage(replace(passage, word_lines=word_lines), columns, offsets)


def read_tidy_trees(
    passage: Passage,
) -> tuple[np.ndarray, np.ndarray, list[Any], np.ndarray] | None:
    """The words' lines, the sentences' offsets, WORD_COLUMNS and the labels, and the heads as
    rows. None if the passage needs more care, or has anything but trees."""
    found = passage.layout.has_ten_columns and tidy_passage(passage.lines, [1, 2, 3, 4, 5, 7, 6])
    if not found:
        return None
    word_lines, offsets, (*columns, cells) = found
    firsts = word_lines[offsets[:-1]].tolist()
    if BLANK in (distinct := set(cells)) or any(is_quoted(passage.lines[n]) for n in firsts):
        return None
    numbers = np.fromiter(map({x: int(x) for x in distinct}.__getitem__, cells), int, len(cells))
    sizes, rows = np.diff(offsets), np.arange(len(cells))
    if (numbers > np.repeat(sizes, sizes)).any():
        return None
    heads = above = np.where(numbers, np.repeat(offsets[:-1], sizes) + numbers - 1, rows)
    for _ in range(int(sizes.max()).bit_length()):
        above = above[above]
    return None if numbers[above].any() else (word_lines, offsets, columns, heads)
