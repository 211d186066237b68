"""Finds a pattern in many sentences at once, by joining arrays of candidate words."""

from collections.abc import Sequence

import numpy as np

from spacy_nivre.queries.pattern import ANY_WORD, FIELDS, Block, Link, Pattern, Test
from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.batch import Batch
from spacy_nivre.treebank.sentence import BLANK

Rows = dict[str, np.ndarray]  # for each named word, its row in each partial match
_MATCH = ""  # stands among the names for the match that a row extends
_MOST_ROWS = 20_000_000


def values_of(batch: Batch, name: str) -> Sequence[str]:
    """Each word's field or feature, or BLANK."""
    if name in FIELDS:
        return batch.columns[name]
    feats = batch.columns["feats"]
    pairs = {x: dict(pair.partition("=")[::2] for pair in x.split("|")) for x in set(feats)}
    return list(map({x: pairs[x].get(name, BLANK) for x in pairs}.__getitem__, feats))


def _passes(test: Test, value: str) -> bool:
    is_set = value != BLANK or test.name == "form"
    if not (test.values or test.shapes):
        return is_set != test.is_negated
    # A feature may have several values, and a Doc's root has capitals.
    own = ["root", "ROOT"] if test.name == "label" and value.lower() == "root" else [value]
    own += value.split(",") if test.name not in FIELDS else []
    found = any(x in test.values or any(y.fullmatch(x) for y in test.shapes) for x in own)
    return is_set and found != test.is_negated


class _Matcher:
    """The work on one batch of sentences."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.rows = batch, np.arange(len(batch.heads))
        self.heads = np.where(batch.heads == self.rows, -1, batch.heads)
        self.sentences = np.repeat(self.rows[: len(batch.names)], np.diff(batch.offsets))

    def passing(self, test: Test | None) -> np.ndarray:
        if test is None:
            return np.ones(len(self.rows), bool)
        values = values_of(self.batch, test.name)
        good = {value for value in set(values) if _passes(test, value)}
        return np.fromiter(map(good.__contains__, values), bool, len(values))

    def candidates(self, block: Block, name: str) -> np.ndarray:
        """Which words may have the name, going by themselves and their labels."""
        fits = self.passing(None)
        for choice in block.words[name]:
            each = [np.all([fits, *map(self.passing, tests)], axis=0) for tests in choice]
            fits = np.any(each, axis=0)
        for link in block.links:
            if link.kind == "->" and link.second == name:
                fits &= self.passing(link.label)
            elif link.first == name and link.second == ANY_WORD:
                fits &= np.isin(self.rows, self.heads[self.passing(link.label)])
        return fits

    def extended(self, rows: Rows, block: Block) -> Rows:
        links = [link for link in block.links if ANY_WORD not in (link.first, link.second)]
        for name in block.words.keys() & rows.keys():
            rows = _taken(rows, self.candidates(block, name)[rows[name]])
        waiting = [name for name in block.words if name not in rows]
        while True:
            for link in [x for x in links if x.first in rows and x.second in rows]:
                rows = _taken(rows, self.holds(link, rows[link.first], rows[link.second]))
                links.remove(link)
            if not waiting:
                return rows
            arcs = [x for x in links if x.kind == "->" and (x.first in rows or x.second in rows)]
            ends = (arcs[0].first, arcs[0].second) if arcs else waiting
            name = next(end for end in ends if end not in rows)
            waiting.remove(name)
            words = np.flatnonzero(self.candidates(block, name))
            rows = self.with_word(rows, name, words, arcs[:1])

    def with_word(self, rows: Rows, name: str, words: np.ndarray, arcs: list[Link]) -> Rows:
        """Joins along an arc if there is one, and else within the sentence."""
        others = [each for each in rows if each != _MATCH]
        if not others:
            return {name: words}
        if not arcs:
            wanted, keys = self.sentences[rows[others[0]]], self.sentences[words]
        elif arcs[0].second == name:
            wanted, keys = rows[arcs[0].first], self.heads[words]
        else:
            wanted, keys = self.heads[rows[arcs[0].second]], words
        order = np.argsort(keys, kind="stable")
        firsts, ends = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))  # type: ignore[call-overload]
        if (total := int((counts := ends - firsts).sum())) > _MOST_ROWS:
            raise NivreError("the pattern fits in too many ways. Join its words by arcs.")
        sources = np.repeat(np.arange(len(wanted)), counts)
        chosen = words[order][np.arange(total) + (ends - np.cumsum(counts))[sources]]
        rows = _taken(rows, sources) | {name: chosen}
        # As in Grew, two names are two words.
        return _taken(rows, np.all([rows[other] != chosen for other in others], axis=0))

    def holds(self, link: Link, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        if link.kind == "->":
            return self.heads[second] == first
        if link.kind in ("<", "<<"):
            return first + 1 == second if link.kind == "<" else first < second
        if link.kind == "->>":
            found, above = np.zeros(len(first), bool), self.heads[second]
            while (above >= 0).any():
                found, above = found | (above == first), np.where(above < 0, -1, self.heads[above])
            return found
        left, right = (
            np.array(values_of(self.batch, name), object)[words]
            for name, words in zip(link.names, (first, second))
        )
        return (left != BLANK) & (right != BLANK) & ((left == right) == (link.kind == "="))


def _taken(rows: Rows, which: np.ndarray) -> Rows:
    return {name: words[which] for name, words in rows.items()}


def matches(pattern: Pattern, batch: Batch) -> Rows:
    """In the order of the text."""
    matcher = _Matcher(batch)
    rows = matcher.extended({}, pattern.required)
    for block in pattern.forbidden:
        numbers = np.arange(len(next(iter(rows.values()))))
        refused = matcher.extended(rows | {_MATCH: numbers}, block)[_MATCH]
        rows = _taken(rows, ~np.isin(numbers, refused))
    rows = {name: rows[name] for name in pattern.required.words}
    return _taken(rows, np.lexsort(list(rows.values())[::-1]))
