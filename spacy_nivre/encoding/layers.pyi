from collections.abc import Sequence
from typing import Any

import numpy as np

INSTRUCTIONS: tuple[str, ...]

def use_instructions(name: str) -> None: ...

class Dense:
    n_inputs: int
    fields: dict[str, np.ndarray]
    def __init__(self, weights: np.ndarray, scales: np.ndarray, biases: np.ndarray) -> None: ...
    def __call__(self, activations: np.ndarray) -> np.ndarray: ...

class Recurrent:
    n_inputs: int
    width: int
    fields: dict[str, Any]
    def __init__(self, layers: Sequence[Sequence[Dense]]) -> None: ...
    def __call__(
        self, inputs: np.ndarray, offsets: np.ndarray, rows: np.ndarray | None = None
    ) -> np.ndarray: ...
