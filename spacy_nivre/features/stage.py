"""What every stage of a model is, and the results that stages hand on."""

from collections.abc import Iterable
from types import SimpleNamespace
from typing import Any, ClassVar

import numpy as np

from spacy_nivre.features.feature_table import run_stages
from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.support.string_table import Strings


class Stage:
    """One trained step from words to trees. A subclass is a frozen dataclass, with `saved_as`.

    `run` takes the fields of an Analysis that `needs` names, and returns those that `gives` names,
    as a tuple. It changes neither its inputs nor the stage, so threads can share one.
    """

    needs: ClassVar[tuple[str, ...]]
    gives: ClassVar[tuple[str, ...]]
    run: Any

    def check(self, lexicon: Lexicon) -> None:
        """After loading: raises ValueError for a bad index that no compiled part has checked."""


class Analysis(SimpleNamespace):
    """What is known of a batch of words so far. A stage may give fields beyond these."""

    lexicon: Lexicon
    forms: Strings  # as word types
    feature_table: np.ndarray  # a row of integers for each word: see `Lexicon`
    offsets: np.ndarray  # where each sentence starts among its rows, and the end
    marks: np.ndarray | None = None  # see `Segmenter`, which turns Docs' offsets into sentences'
    gaps: np.ndarray | None = None  # see `layout`
    expands: bool = False  # whether the words given are tokens, and so may be multiword ones
    given_tags: np.ndarray | None = None  # see `Tagger`
    keep_paths: bool = False
    owners: np.ndarray | None = None  # each word's token, if there are multiword tokens
    vectors: np.ndarray  # from the encoder
    lemmas: Strings | None = None  # from the lemmatizer
    full_tags: np.ndarray | None = None  # from the tagger
    heads: np.ndarray  # as rows of `feature_table`; a root heads itself
    labels: np.ndarray
    paths: list[bytes]  # each sentence's moves, if `keep_paths`

    def after(self, *stages: Stage) -> "Analysis":
        """A new analysis, with what the stages give in turn."""
        result = Analysis(**vars(self))
        result.run(stages)
        return result

    def run(self, stages: Iterable[Stage]) -> None:
        run_stages(self, stages)
