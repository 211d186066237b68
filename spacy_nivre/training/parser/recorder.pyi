import numpy as np

from spacy_nivre.guides.scorer import Scorer, Trainable

class Recorder(Trainable):
    def __init__(self, n_features: int, n_classes: int, scorer: Scorer | None = None) -> None: ...
    def recorded(self) -> tuple[np.ndarray, np.ndarray]: ...
