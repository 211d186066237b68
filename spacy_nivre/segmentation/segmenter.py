"""Decides which tokens start a sentence, from the tokens and the whitespace between them."""

from dataclasses import dataclass

import numpy as np

from spacy_nivre.decoding.word_classifier import WordClassifier
from spacy_nivre.features import feature_table as loops
from spacy_nivre.features.feature_table import GOES_ON, SHAPES, STARTS
from spacy_nivre.features.lexicon import NOT_SET, Lexicon
from spacy_nivre.features.stage import Stage
from spacy_nivre.segmentation import layout
from spacy_nivre.support.saved import saved_as

_WITHIN_A_LINE = bytes([layout.SPACE, layout.GLUED])
# By spaCy's mark: 0 is undecided, 1 a start, and -1 no start.
_KNOWN = np.array([NOT_SET, STARTS, GOES_ON], np.uint32)
_MARK_OF_GAP = np.zeros(256, np.int8)
_MARK_OF_GAP[[layout.BLOCK, layout.MARKER]] = 1, -1


@saved_as("segmenter")
@dataclass(frozen=True)
class Segmenter(Stage):
    """The stage that splits Docs into sentences.

    `goes_on` marks the pairs of shapes that a sentence hardly ever starts between, such as two
    lower-case words. Most words follow such a pair, and are not classified.
    `at_lines` decides first, at line breaks. Where it finds no start, a break counts as a space.
    `habits` has a number for each lower-cased word, which stands for its usual tag and case.
    Format 1 had neither.
    """

    needs, gives = ("lexicon", "feature_table", "offsets", "marks", "gaps"), ("offsets",)
    classifier: WordClassifier
    shape_column: int
    goes_on: np.ndarray
    at_lines: WordClassifier | None = None
    habits: np.ndarray | None = None

    def check(self, lexicon: Lexicon) -> None:
        if (
            self.goes_on.shape != (SHAPES**2,)
            or self.goes_on.dtype != np.int8
            or (self.goes_on >> 1).any()
            or (self.habits is not None and self.habits.shape != (lexicon.n_lower,))
        ):
            raise ValueError("the segmenter's table is wrong")

    def run(
        self,
        lexicon: Lexicon,
        feature_table: np.ndarray,
        doc_offsets: np.ndarray,
        marks: np.ndarray | None,
        gaps: np.ndarray | None,
    ) -> tuple[np.ndarray]:
        """`marks` has spaCy's SENT_START, with 1 where a Doc starts. None keeps the offsets."""
        if marks is None:
            return (doc_offsets,)
        gaps = np.zeros(len(feature_table), np.uint8) if gaps is None else gaps
        offsets = doc_offsets
        if gaps.tobytes().strip(_WITHIN_A_LINE):
            marks = np.where(marks, marks, _MARK_OF_GAP.take(gaps))
            offsets = block_offsets(offsets, gaps)
            if self.at_lines and (breaks := is_line_break(gaps)).any():
                known = _KNOWN.take(np.where(marks, marks, breaks - np.int8(1)))
                laid_out = with_layout(lexicon, feature_table, self.habits, gaps)
                marks[self.at_lines.classify(laid_out, offsets, known)[0] == STARTS] = 1
            gaps = (gaps == layout.GLUED).view(np.uint8)
        classes, n_open = loops.known_starts(feature_table, self.shape_column, self.goes_on, marks)
        if n_open:
            feature_table = with_layout(lexicon, feature_table, self.habits, gaps)
            classes = self.classifier.classify(feature_table, offsets, classes)[0]
        return (loops.offsets_of(classes),)


def with_layout(
    lexicon: Lexicon, feature_table: np.ndarray, habits: np.ndarray | None, gaps: np.ndarray
) -> np.ndarray:
    if habits is None:
        return feature_table
    gap, habit = lexicon.computed["GAP"], lexicon.computed["HABIT"]
    return loops.with_layout(feature_table, gap, gaps, habit, habits, lexicon.lower_column)


def is_line_break(gaps: np.ndarray) -> np.ndarray:
    return (gaps == layout.FULL_LINE) | (gaps == layout.SHORT_LINE)


def block_offsets(doc_offsets: np.ndarray, gaps: np.ndarray) -> np.ndarray:
    """A paragraph is read by itself, so that it has the same sentences wherever it stands."""
    starts = np.append(gaps == layout.BLOCK, False)
    starts[doc_offsets] = True
    return np.flatnonzero(starts).astype(np.int32)


def shape_pairs(shapes: np.ndarray) -> np.ndarray:
    """A number for each word's shape and the one before it."""
    pairs = np.minimum(shapes, SHAPES - 1)
    pairs[1:] += SHAPES * pairs[:-1]
    return pairs
