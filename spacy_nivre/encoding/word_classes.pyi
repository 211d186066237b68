from collections.abc import Sequence

import numpy as np

class WordClasses:
    def __init__(
        self,
        table: str,
        names: Sequence[str],
        weights: np.ndarray,
        biases: np.ndarray,
        doubt: float,
    ) -> None: ...
    def __call__(self, word: str) -> str: ...
