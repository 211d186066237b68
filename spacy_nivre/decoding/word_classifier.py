"""A classifier of words in sequence: the part that the tagger and the segmenter share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_nivre.decoding.window import Window
from spacy_nivre.features.language import Template
from spacy_nivre.features.lexicon import FIRST_VALUE
from spacy_nivre.features.model import load_sections
from spacy_nivre.features.space import FeatureSpace
from spacy_nivre.guides.guide import Instances
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.support.saved import saved_as


def word_templates(section: str) -> list[Template]:
    return load_sections("_words")[section]


@saved_as("word-classifier")
@dataclass(frozen=True)
class WordClassifier:
    """A scorer of words, with the features that it reads of each word and its neighbours."""

    space: FeatureSpace
    scorer: Scorer

    @cached_property
    def _window(self) -> Window:
        return Window(self.space.reads)

    def classify(
        self,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        known: np.ndarray,
        doubt: float = 0,
        limits: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """See `Window.classify`. `known` is NOT_SET for the words to decide."""
        return self._window.classify(self.scorer, feature_table, offsets, known, doubt, limits)


def word_instances(
    space: FeatureSpace, feature_table: np.ndarray, offsets: np.ndarray, gold: np.ndarray
) -> Instances:
    """One instance a word. `gold` counts from FIRST_VALUE, so NOT_SET gives a class below 0."""
    values = Window(space.reads).features(feature_table, offsets, gold)
    classes = gold.astype(np.int32) - FIRST_VALUE
    return Instances(values, classes, max(int(classes.max()) + 1, 1), space.templates, space.names)
