"""A treebank's own lines, as a batch's record. Tidy ones are read with no object for a word."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import cast

import numpy as np

from spacy_nivre.formats.conll.cells import TidyLines, tidy_lines
from spacy_nivre.formats.conll.editing import gap_after, replace_columns, tree_columns
from spacy_nivre.formats.conll.reading import build_sentence, in_lines, sentences_in
from spacy_nivre.support.string_table import Strings, StringTable
from spacy_nivre.treebank.batch import COLUMNS, Record, Reject, refuse
from spacy_nivre.treebank.sentence import Passage, Sentence

_PLACES = dict(zip(COLUMNS, (1, 2, 3, 4, 5, 7)))


class Lines(Record):
    """A passage of many sentences, not yet checked."""

    def __init__(self, passage: Passage) -> None:
        self.passage = passage

    @property
    def origin(self) -> Passage:
        return self.passage

    def sentences(self, with_trees: bool = True, reject: Reject = refuse) -> Iterator[Sentence]:
        return sentences_in(self.passage, with_trees, reject)

    def partial_sentences(self, reject: Reject) -> Iterator[Sentence]:
        return sentences_in(self.passage, True, reject, partial=True)

    @cached_property
    def tidy(self) -> TidyLines | None:
        """None if the lines need more care. What follows is only for tidy ones."""
        passage = self.passage
        return tidy_lines("".join(passage.lines)) if passage.layout.has_ten_columns else None

    def columns(self, names: Sequence[str], table: StringTable) -> dict[str, Strings]:
        return {name: cast(TidyLines, self.tidy).column(_PLACES[name], table) for name in names}

    def head_rows(self) -> np.ndarray | None:
        """A root heads itself. None unless each sentence has a tree."""
        assert self.tidy is not None
        numbers, offsets = self.tidy.heads(), self.tidy.offsets
        sizes, rows = np.diff(offsets), np.arange(len(numbers))
        if (numbers < 0).any() or (numbers > np.repeat(sizes, sizes)).any():
            return None
        heads = above = np.where(numbers, np.repeat(offsets[:-1], sizes) + numbers - 1, rows)
        for _ in range(int(sizes.max()).bit_length()):
            above = above[above]
        return None if numbers[above].any() else heads

    @cached_property
    def _cut(self) -> tuple[list[str], list[int]]:
        """The lines, and each sentence's first line with the end."""
        assert self.tidy is not None
        lines, edges = in_lines(self.passage).lines, [0]
        for line in self.tidy.word_lines[self.tidy.offsets[1:] - 1].tolist():
            while line < len(lines) and not lines[line].isspace():  # empty nodes may follow
                line += 1
            edges.append(line + 1)
        return lines, edges

    def comments(self) -> list[list[str]]:
        """The lines above each sentence's first word."""
        assert self.tidy is not None
        (lines, edges), firsts = self._cut, self.tidy.word_lines[self.tidy.offsets[:-1]].tolist()
        return [lines[start:end] for start, end in zip(edges, firsts)]

    def sentence(self, number: int) -> Sentence:
        (lines, edges), passage = self._cut, self.passage
        start, end = edges[number : number + 2]
        own = replace(passage, first_line=passage.first_line + start, lines=lines[start:end])
        return cast(Sentence, build_sentence(own))


def with_new_trees(sentences: Sequence[Sentence]) -> Record:
    """Neighbouring sentences whose trees have changed, in their own lines if they have any."""
    origins = [sentence.origin for sentence in sentences if sentence.origin]
    if len(origins) < len(sentences) or len({origin.layout for origin in origins}) != 1:
        return Record([replace(sentence, origin=None) for sentence in sentences])
    lines: list[str] = []
    for origin, sentence in zip(origins, sentences):
        if lines and origin.first_line == 1:
            lines += gap_after("".join(lines[-3:]))
        lines.append(replace_columns(origin, tree_columns(sentence)))
    return Lines(replace(origins[0], lines=lines, layout=origins[0].layout.with_tree()))
