import numpy as np

from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.scorer import Scorer

class PairWeightScorer(Scorer):
    def __init__(
        self,
        templates: Templates,
        n_classes: int,
        classes: np.ndarray,
        intercepts: np.ndarray,
        keys: np.ndarray,
        starts: np.ndarray,
        pairs: np.ndarray,
        weights: np.ndarray,
    ) -> None: ...

class KernelScorer(Scorer):
    def __init__(
        self,
        templates: Templates,
        n_classes: int,
        classes: np.ndarray,
        intercepts: np.ndarray,
        vectors: np.ndarray,
        kernel: np.ndarray,
        starts: np.ndarray,
        pairs: np.ndarray,
        coefficients: np.ndarray,
    ) -> None: ...
