import numpy as np

from spacy_nivre.guides.network.inputs import Inputs
from spacy_nivre.guides.scorer import Scorer

class NetworkScorer(Scorer):
    def __init__(
        self,
        inputs: Inputs,
        edges: np.ndarray,
        rows: np.ndarray,
        outputs: np.ndarray,
        scale: float,
        kept: np.ndarray | None = None,
    ) -> None: ...
    def without_rare_classes(self, chosen: np.ndarray, share: float) -> NetworkScorer: ...

def from_weights(
    inputs: Inputs, edges: np.ndarray, rows: np.ndarray, outputs: np.ndarray
) -> NetworkScorer: ...
