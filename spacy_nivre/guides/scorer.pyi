from typing import Any

import numpy as np

class Scorer:
    n_features: int
    n_classes: int
    fields: dict[str, Any]
    groups: np.ndarray | None
    def scores(self, values: np.ndarray) -> np.ndarray: ...
    def predict(self, values: np.ndarray) -> np.ndarray: ...
    def reasons(
        self, values: np.ndarray, chosen: int, rival: int
    ) -> list[tuple[str, tuple[int, ...], float | None]]: ...

class ConstantScorer(Scorer):
    def __init__(self, n_features: int, n_classes: int, choice: int) -> None: ...

class Trainable(Scorer):
    def run_epoch(self, values: np.ndarray, classes: np.ndarray, order: np.ndarray) -> None: ...
