import numpy as np

from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.scorer import Scorer

LEVELS: int
WIDE_LEVELS: int

def from_weights(
    templates: Templates,
    n_classes: int,
    classes: np.ndarray,
    keys: np.ndarray,
    rows: np.ndarray,
    columns: np.ndarray,
    weights: np.ndarray,
) -> Scorer: ...
