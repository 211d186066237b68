import numpy as np

from spacy_nivre.decoding.engine import Engine
from spacy_nivre.transitions.gold import GoldTrees
from spacy_nivre.transitions.state import Workspace

class OracleTrainer:
    def __init__(self, engine: Engine, explore: float = 0, seed: int = 0) -> None: ...
    def train(self, workspace: Workspace, gold: GoldTrees, order: np.ndarray) -> None: ...
