import numpy as np

from spacy_nivre.guides.scorer import Scorer, Trainable

class VectorScorer(Scorer):
    def __init__(
        self,
        columns: np.ndarray,
        starts: np.ndarray,
        rows: np.ndarray,
        outputs: np.ndarray,
        biases: np.ndarray,
    ) -> None: ...
    def reading(self, products: np.ndarray, first_word: int = 0) -> VectorScorer: ...

class VectorLearner(Trainable):
    loss: float
    def __init__(
        self,
        scorer: VectorScorer,
        rows: np.ndarray,
        outputs: np.ndarray,
        biases: np.ndarray,
        products: np.ndarray,
        dropout: float,
        seed: int,
    ) -> None: ...
    def imitate(
        self, soft_targets: VectorScorer, parents: np.ndarray, free_shares: np.ndarray
    ) -> None: ...
