"""Made-up sentences that resemble a treebank's, for rehearsal (Robins 1995).

A model keeps none of its training sentences. It keeps how often three classes of words came in a
row, and how often each word stood for its class. A class is a frequent word, or else a tag.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_nivre.support.saved import saved_as

EDGE = 0  # the class before and after a sentence
_LONGEST = 60  # words


@saved_as("babbler")
@dataclass(frozen=True)
class RehearsalSampler:
    """A Markov chain of classes, each of which gives a word.

    A column of `triples` is (class, class, class, count). A column of `words` is (class, the form's
    number in the lexicon, its tags if they are read, count). Both are sorted.
    """

    triples: np.ndarray
    words: np.ndarray

    @classmethod
    def of(
        cls, classes: np.ndarray, words: Sequence[np.ndarray], offsets: np.ndarray
    ) -> "RehearsalSampler":
        """`classes` count from 1. `words` are the rows of forms and tags."""
        chain = np.concatenate([np.insert(classes, np.repeat(offsets[:-1], 2), EDGE), [EDGE]])
        triples = np.stack([chain[:-2], chain[1:-1], chain[2:]])
        is_between = (triples[1] == EDGE) & (triples[2] == EDGE)
        return cls(_counted(triples[:, ~is_between]), _counted(np.stack([classes, *words])))

    def check(self, n_forms: int, n_tags: int) -> None:
        if not (
            (len(self.triples), len(self.words)) == (4, 3 + n_tags)
            and min(self.triples.min(), self.words.min()) >= 0
            and self.words[1].max() < n_forms
        ):
            raise ValueError("the text for rehearsal does not fit the lexicon")

    @cached_property
    def _tables(self) -> list[tuple[np.ndarray, np.ndarray]]:
        pairs = self.triples[0].astype(np.int64) << 32 | self.triples[1]
        return [
            (keys, np.append(0, np.cumsum(table[-1], dtype=np.int64)))
            for keys, table in ((pairs, self.triples), (self.words[0], self.words))
        ]

    def sentences(self, count: int, random: "np.random.Generator") -> tuple[np.ndarray, np.ndarray]:
        """Their words, as rows of forms and tags, and their offsets."""

        def draw(keys: np.ndarray, totals: np.ndarray, wanted: np.ndarray) -> np.ndarray:
            low, high = (totals[np.searchsorted(keys, wanted, side)] for side in ("left", "right"))
            places = low + (random.random(len(wanted)) * (high - low)).astype(np.int64)
            return np.minimum(np.searchsorted(totals, places, "right"), len(keys)) - 1

        chains = np.full((count, _LONGEST + 2), EDGE, np.int64)
        going = np.arange(count)
        for at in range(2, _LONGEST + 2):
            pairs = chains[going, at - 2] << 32 | chains[going, at - 1]
            chains[going, at] = self.triples[2, draw(*self._tables[0], pairs)]
            going = going[chains[going, at] != EDGE]
        offsets = np.append(0, np.cumsum((chains != EDGE).sum(axis=1))).astype(np.int32)
        return self.words[1:-1, draw(*self._tables[1], chains[chains != EDGE])], offsets


def _counted(columns: np.ndarray) -> np.ndarray:
    distinct, counts = np.unique(columns, axis=1, return_counts=True)
    return np.ascontiguousarray(np.vstack([distinct, counts]), np.int32)
