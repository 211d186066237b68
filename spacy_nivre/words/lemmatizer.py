"""Gives each word its lemma: from a dictionary of forms and tags, or else by rules."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.support.saved import saved_as
from spacy_nivre.words.lemma_finder import LemmaFinder, lemma_strings
from spacy_nivre.words.rewriter import Rewriter
from spacy_nivre.words.stage import Stage


class Lemmas(NamedTuple):
    """Each word's lemma, as a place in `known` followed by `new`."""

    numbers: np.ndarray
    known: tuple[str, ...]
    new: list[str]

    def strings(self, forms: list[str]) -> list[str]:
        return lemma_strings(self.numbers, forms, self.known, self.new)


@saved_as("lemmatizer")
@dataclass(frozen=True)
class Lemmatizer(Stage):
    """The stage that finds lemmas.

    The dictionary leads from each of `keys` to one of `entries`, which is a place in `lemmas`.
    `cases` has a lemma's case for each coarse tag and each style of the word.
    """

    needs = ("lexicon", "forms", "tokens", "offsets", "bundles")
    gives = ("lemmas",)
    keys: np.ndarray
    entries: np.ndarray
    lemmas: tuple[str, ...]
    rewriter: Rewriter
    cases: np.ndarray

    @cached_property
    def _finder(self) -> LemmaFinder:
        return LemmaFinder(self.keys, self.entries, self.lemmas, self.rewriter, self.cases)

    def check(self, lexicon: Lexicon) -> None:
        if not {str}.issuperset(map(type, self.lemmas)):
            raise ValueError("a lemma is not a string")

    def run(
        self,
        lexicon: Lexicon,
        forms: list[str],
        tokens: np.ndarray,
        offsets: np.ndarray,
        bundles: np.ndarray,
    ) -> tuple[Lemmas]:
        columns = (lexicon.form_column, lexicon.lower_column, lexicon.tag_column)
        numbers, new = self._finder.find(forms, tokens, columns, offsets, bundles)
        return (Lemmas(numbers, self.lemmas, new),)
