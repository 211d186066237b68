import numpy as np

from spacy_nivre.encoding.layers import Dense

class FullTagChoice:
    n_full_tags: int
    n_scores: int
    fields: dict[str, np.ndarray]
    def __init__(
        self, groups: np.ndarray, starts: np.ndarray, parts: np.ndarray, biases: np.ndarray
    ) -> None: ...
    def choose(
        self, inputs: np.ndarray, given: np.ndarray | None = None, layer: Dense | None = None
    ) -> np.ndarray: ...
    def learn(
        self, scores: np.ndarray, groups: np.ndarray, full_tags: np.ndarray
    ) -> tuple[float, np.ndarray, np.ndarray]: ...
