from collections.abc import Mapping

import numpy as np

from spacy_nivre.features.space import FeatureSpace
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.transitions.system import System

class Classifier:
    space: FeatureSpace
    scorer: Scorer
    classes: np.ndarray
    def __init__(self, space: FeatureSpace, scorer: Scorer, classes: np.ndarray) -> None: ...

class Engine:
    transition: Classifier
    classifiers: dict[str, Classifier]
    first: Engine | None
    lead: float
    is_joint: bool
    def __init__(
        self,
        system: System,
        classifiers: dict[str, Classifier],
        n_labels: int,
        labels_late: bool,
        first: Engine | None = None,
        lead: float = 0,
    ) -> None: ...
    def with_scorers(self, scorers: Mapping[str, Scorer]) -> Engine: ...
