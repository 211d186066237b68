from typing import Any

import numpy as np

from spacy_nivre.guides.scorer import Scorer

FEATURES: list[str]
UNLESS_CUED: int

class BoundaryClassifier:
    fields: dict[str, Any]
    def __init__(
        self,
        pairs: np.ndarray,
        actions: np.ndarray,
        cues: np.ndarray,
        words: np.ndarray,
        scorer: Scorer | None,
    ) -> None: ...
    def tokenize(
        self, texts: list[str], fixed: list[np.ndarray | None], sizes: list[int]
    ) -> tuple[tuple[np.ndarray, ...], list[int]]: ...
    def examples(
        self, text: str, fixed: np.ndarray | None, gold: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]: ...
