"""A pattern of either kind, with its matches in one form."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from spacy_nivre.queries.matching import matches, values_of
from spacy_nivre.queries.named import ABSENT, NAMED
from spacy_nivre.queries.pattern import field_name, read_pattern
from spacy_nivre.queries.tiger import in_universal_terms
from spacy_nivre.queries.tree import Tree
from spacy_nivre.support.errors import NivreError, check_choice, unknown_name
from spacy_nivre.treebank.batch import Batch


class Matches(NamedTuple):
    """Those in one batch, by column. Words are its rows, or ABSENT."""

    batch: Batch
    sentences: np.ndarray
    words: dict[str, np.ndarray]
    extents: np.ndarray  # the first word and the last, as two rows
    details: dict[str, list[str | bool]]

    def values(self, key: str) -> list:
        """Of a detail, of a word's form, or of a key such as `V.lemma`."""
        if key in self.details:
            return self.details[key]
        word, _, name = key.partition(".")
        cells = values_of(self.batch, field_name(name or "form"))
        return ["" if row == ABSENT else cells[row] for row in self.words[word].tolist()]


class Query:
    """`words` and `details` name what each match has."""

    def __init__(self, text: str) -> None:
        self._named = NAMED.get(name := text.strip())
        if not self._named and re.fullmatch(r"[\w.-]+", name):
            advice = "Or write a pattern, such as 'V [upos=VERB]; V -[obj]-> O'."
            raise NivreError(f"{unknown_name('pattern', text, NAMED)} {advice}")
        self._pattern = None if self._named else read_pattern(text)
        self.words = list(self._pattern.required.words if self._pattern else NAMED[name].words)
        self.details = self._named.details if self._named else ()
        self._seen: dict[str, set[str]] = {"label": set(), "upos": set()}

    def check_key(self, key: str) -> None:
        word, _, name = key.partition(".")
        if key not in self.details:
            choices = self.words if name else [*self.words, *self.details]
            check_choice("word to count", word, choices)
            field_name(name or "form")

    def find(self, batch: Batch) -> Matches:
        if self._pattern is None:
            return self._find_named(batch)
        for name, seen in self._seen.items():
            seen.update(batch.columns[name])
        words = matches(self._pattern, batch)
        rows = np.array(list(words.values()))
        sentences = np.searchsorted(batch.offsets, rows[0], "right") - 1
        return Matches(batch, sentences, words, np.array([rows.min(0), rows.max(0)]), {})

    def _find_named(self, batch: Batch) -> Matches:
        assert self._named is not None
        trees = (Tree(in_universal_terms(batch.sentence(n))) for n in range(len(batch.names)))
        found = [(n, x) for n, tree in enumerate(trees) for x in self._named.find(tree)]
        sentences = np.array([number for number, _ in found], int)
        places = [(*each.words, *each.extent) for _, each in found]
        rows = np.array(places, int).reshape(-1, len(self.words) + 2).T
        rows = np.where(rows == ABSENT, ABSENT, rows + batch.offsets[sentences])
        details = {name: [x.details[n] for _, x in found] for n, name in enumerate(self.details)}
        return Matches(batch, sentences, dict(zip(self.words, rows)), rows[-2:], details)

    def warnings(self) -> Iterator[str]:
        """Of the labels and coarse tags that the pattern names, and nothing searched has had."""
        for test in dict.fromkeys(self._pattern.tests() if self._pattern else ()):
            if seen := self._seen.get(test.name):
                kind = "label" if test.name == "label" else "tag"
                for value in sorted(test.values - seen - {"root", "ROOT"}):
                    if not any(shape.fullmatch(x) for shape in test.shapes for x in seen):
                        advice = unknown_name(kind, value, sorted(seen)).partition(". ")[2]
                        yield f"Warning: the input never has the {kind} {value!r}. {advice}"
