"""Undoes capitals, lower case and Title Case where they are a whole sentence's style."""

from dataclasses import dataclass

import numpy as np

from spacy_nivre.features.feature_table import CASES, in_usual_case
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon
from spacy_nivre.features.stage import Stage
from spacy_nivre.support.saved import saved_as

UNCASED, LOWER, CAPITAL, UPPER = CASES


@saved_as("truecaser")
@dataclass(frozen=True)
class Truecaser(Stage):
    """The stage that gives the words of `THE DOG BARKED` the shapes that they usually have.

    Later stages see a word's case in its shape alone. `cases` has each shape's case. `usual` has
    two rows, with each lower-cased word's shape inside a sentence and at its start; both are
    NOT_SET for a rare word, whose case is then hidden.
    """

    needs, gives = ("lexicon", "feature_table", "offsets"), ("feature_table",)
    shape_column: int
    cases: np.ndarray
    usual: np.ndarray

    def check(self, lexicon: Lexicon) -> None:
        n_shapes = FIRST_VALUE + len(lexicon.values_of(self.shape_column))
        if not (
            self.cases.shape == (n_shapes,)
            and self.usual.shape == (2, lexicon.n_lower)
            and self.usual.dtype == np.uint32
            and self.usual.max() < n_shapes
        ):
            raise ValueError("the usual shapes do not fit the lexicon")

    def run(
        self, lexicon: Lexicon, feature_table: np.ndarray, offsets: np.ndarray
    ) -> tuple[np.ndarray]:
        columns = (self.shape_column, lexicon.lower_column)
        return (in_usual_case(feature_table, offsets, *columns, self.cases, self.usual),)


def case_of(shape: str) -> int:
    if "X" not in shape:
        return LOWER if "x" in shape else UNCASED
    return CAPITAL if "x" in shape else UPPER
