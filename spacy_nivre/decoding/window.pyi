from collections.abc import Sequence

import numpy as np

from spacy_nivre.features.space import Read
from spacy_nivre.guides.scorer import Scorer

class Window:
    def __init__(self, reads: Sequence[Read]) -> None: ...
    def features(
        self, feature_table: np.ndarray, offsets: np.ndarray, guesses: np.ndarray
    ) -> np.ndarray: ...
    def classify(
        self,
        scorer: Scorer,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        known: np.ndarray,
        doubt: float = 0,
        limits: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]: ...
