"""Sentences as the arrays that the encoder learns from."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.random import Generator

from spacy_nivre.encoding.inputs import ngrams_of
from spacy_nivre.encoding.table import vector_table
from spacy_nivre.features.lexicon import Lexicon

Tree = tuple[list[int], list[int]]  # heads and labels, as the system is to build them


def spans(starts: np.ndarray, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Joins the ranges `starts[i]:starts[i + 1]` of the `chosen` i. Returns indices and offsets."""
    firsts = starts[chosen]
    sizes = starts[chosen + 1] - firsts
    offsets = np.zeros(len(chosen) + 1, np.int32)
    np.cumsum(sizes, out=offsets[1:])
    return np.arange(offsets[-1]) + np.repeat(firsts - offsets[:-1], sizes), offsets


class WordTypes:
    """The distinct types of some words, each with its n-gram features and its table vector.

    `numbers` has each word's type. With `recased`, it has further rows for the words in lower case,
    in capitals and in Title Case.
    """

    def __init__(
        self, types: Sequence[Any], lexicon: Lexicon, table: str | None, recased: bool = False
    ) -> None:
        places: dict[Any, int] = {}

        def number(kinds: Any) -> np.ndarray:
            return np.array([places.setdefault(kind, len(places)) for kind in kinds], np.int32)

        typed, distinct = number(types), list(places)
        others = [
            number(case(x) if isinstance(x, str) else (case(x[0]), *x[1:]) for x in distinct)[typed]
            for case in ((str.lower, str.upper, str.capitalize) if recased else ())
        ]
        self.numbers = np.stack([typed, *others])
        words, self.starts, self.keys, self.weights = ngrams_of(
            places, lexicon.sources["form"].respell
        )
        self.vectors = (
            vector_table(table).vectors(words) if table else np.zeros((len(words), 0), np.float32)
        )

    def ngram_counts(self) -> tuple[np.ndarray, np.ndarray]:
        """The distinct keys, and how many words have each, as they were typed."""
        counts = np.bincount(self.numbers[0], minlength=len(self.starts) - 1)
        keys, places = np.unique(self.keys, return_inverse=True)
        return keys, np.bincount(places, np.repeat(counts, np.diff(self.starts)), len(keys))


@dataclass
class Corpus:
    """Sentences with whatever is known of them."""

    types: WordTypes
    offsets: np.ndarray
    feature_table: np.ndarray
    trees: Sequence[Tree] = ()
    tags: np.ndarray | None = None  # two rows, as `FullTagChoice.learn` takes them
    contexts: np.ndarray | None = None  # a transformer's vectors, in place of those of the types
    has_arcs: np.ndarray | None = None  # whether each sentence's tree is to be learnt; None if all
    rows: np.ndarray | None = None  # each n-gram's row of weights, or -1; set by the learner
    chances: np.ndarray | None = None  # that each n-gram feature is kept in a step

    def pretrained(self, words: np.ndarray | slice, types: np.ndarray) -> np.ndarray:
        """The vectors of some words, which have these types."""
        return self.types.vectors[types] if self.contexts is None else self.contexts[words]

    def runs(self, order: np.ndarray, size: int) -> list[np.ndarray]:
        """The sentences in runs of about `size` words. In a run, the longest come first."""
        lengths = np.diff(self.offsets)
        ends = np.cumsum(lengths[order])
        count = max(round(int(ends[-1]) / size), 1)
        cuts = np.searchsorted(ends, np.arange(1, count) * (ends[-1] / count), "right")
        runs = filter(len, np.split(order, cuts))
        return [run[np.argsort(-lengths[run], kind="stable")] for run in runs]

    def halves(self, run: np.ndarray) -> list[np.ndarray]:
        """A run dealt into two of about as many words, unless it is one sentence."""
        halves: list[list[int]] = [[], []]
        lead = 0
        for sentence, length in zip(run.tolist(), self.lengths(run).tolist()):
            halves[lead > 0].append(sentence)
            lead += -length if lead > 0 else length
        return [np.array(half) for half in halves if half]

    def lengths(self, sentences: np.ndarray) -> np.ndarray:
        return self.offsets[sentences + 1] - self.offsets[sentences]


class Batch:
    """Some of a corpus's sentences, the longest first.

    `orders` has, for each direction, the words by step and then by sentence. `steps` has where each
    step starts there.
    """

    def __init__(self, corpus: Corpus, sentences: np.ndarray) -> None:
        self.corpus, self.sentences = corpus, sentences
        self.words, self.offsets = spans(corpus.offsets, sentences)
        self.lengths = np.diff(self.offsets)
        known = corpus.has_arcs
        self.has_arcs = np.ones(len(sentences), bool) if known is None else known[sentences]
        self.owners = np.repeat(np.arange(len(sentences)), self.lengths)
        step, lane = np.nonzero(np.arange(self.lengths[0])[:, None] < self.lengths)
        self.orders = (self.offsets[lane] + step, self.offsets[lane + 1] - 1 - step)
        self.steps = np.searchsorted(step, np.arange(self.lengths[0] + 1)).astype(np.int32)

    def types(self, shares: Sequence[float], random: Generator) -> np.ndarray:
        """Each word's type. `shares` of the sentences go into lower, upper and Title Case."""
        numbers = self.corpus.types.numbers
        cases = np.searchsorted(np.cumsum(shares), random.random(len(self.sentences))) + 1
        cases[cases > min(len(shares), len(numbers) - 1)] = 0
        return numbers[cases[self.owners], self.words]

    def trees(self) -> tuple[Sequence[list[int]], Sequence[list[int]]]:
        heads, labels = zip(*(self.corpus.trees[sentence] for sentence in self.sentences.tolist()))
        return heads, labels

    def head_rows(self, mirrored: bool) -> np.ndarray:
        """Each word's head, as a word of the batch. A root heads itself."""
        heads = np.fromiter(chain.from_iterable(self.trees()[0]), np.int64, len(self.words))
        own = np.arange(len(heads))
        rows = np.where(heads, heads - 1 + self.offsets[self.owners], own)
        if not mirrored:
            return rows
        flipped = self.offsets[self.owners] + self.offsets[self.owners + 1] - 1 - own
        return flipped[rows[flipped]]
