from typing import Any

import numpy as np

class Sweep:
    outputs: np.ndarray
    fed_back: np.ndarray
    def __init__(
        self, gates: np.ndarray, weights: np.ndarray, steps: np.ndarray, masks: np.ndarray
    ) -> None: ...
    def backward(self, gradients: np.ndarray) -> np.ndarray: ...

class Bags:
    def __init__(
        self, table: np.ndarray, starts: np.ndarray, rows: np.ndarray, weights: np.ndarray
    ) -> None: ...
    def add_and_squash(self, sums: np.ndarray) -> None: ...
    def descend(self, gradients: np.ndarray, squares: np.ndarray, rate: float) -> None: ...

def adam(parts: list[tuple[Any, ...]], rate: float, memory: float) -> None: ...
