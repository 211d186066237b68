from collections.abc import Sequence

import numpy as np

from spacy_nivre.features.space import Read
from spacy_nivre.transitions.stepper import Stepper

LINKS: tuple[str, ...]
FIELDS: tuple[str, ...]
WALKS: tuple[str, ...]
PLACES: tuple[str, ...]
MAX_BIN: int

class Extractor:
    def __init__(self, features: Sequence[Read], width: int) -> None: ...
    def values(self, stepper: Stepper) -> np.ndarray: ...
