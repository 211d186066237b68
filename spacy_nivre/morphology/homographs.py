"""Words whose lemma their tags do not settle, such as English `'s`, which is `be` or `have`."""

from dataclasses import dataclass

import numpy as np

from spacy_nivre.decoding.word_classifier import WordClassifier
from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, Lexicon
from spacy_nivre.support.saved import saved_as


@saved_as("homograph")
@dataclass(frozen=True)
class Homograph:
    """A lower-cased word and a coarse tag, as values of the feature table.

    The classifier reads the words around it, and picks one of `entries`, the lemmas' numbers.
    """

    word: int
    tag: int
    classifier: WordClassifier
    entries: np.ndarray

    def settle(
        self,
        lexicon: Lexicon,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        rows: np.ndarray,
    ) -> list[tuple[int, int]]:
        """Those `rows`, all of this word, that have the tag, each with its lemma's number."""
        if not len(rows := rows[feature_table[rows, lexicon.tag_column] == self.tag]):
            return []
        known = np.full(len(feature_table), FIRST_VALUE, np.uint32)
        known[rows] = NOT_SET
        classes = self.classifier.classify(feature_table, offsets, known)[0]
        return list(zip(rows.tolist(), self.entries[classes[rows] - FIRST_VALUE].tolist()))
