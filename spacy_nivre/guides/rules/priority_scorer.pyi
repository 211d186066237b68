import numpy as np

from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.scorer import Scorer

def from_entries(
    templates: Templates,
    defaults: np.ndarray,
    keys: np.ndarray,
    classes: np.ndarray,
    priorities: np.ndarray,
) -> Scorer: ...
