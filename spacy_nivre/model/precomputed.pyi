import numpy as np

from spacy_nivre.decoding.engine import Engine
from spacy_nivre.decoding.search import Prelude
from spacy_nivre.encoding.layers import Dense

class PrecomputedProducts(Prelude):
    engine: Engine
    def __init__(self, engine: Engine, layer: Dense) -> None: ...
    def read(self, vectors: np.ndarray | None) -> None: ...
