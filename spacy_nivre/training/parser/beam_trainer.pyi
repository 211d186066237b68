import numpy as np

from spacy_nivre.decoding.beam import BeamSearch
from spacy_nivre.decoding.engine import Engine
from spacy_nivre.transitions.gold import GoldTrees
from spacy_nivre.transitions.state import Workspace

class BeamTrainer(BeamSearch):
    def __init__(self, engine: Engine, width: int, temperature: float, early: bool) -> None: ...
    def train(self, workspace: Workspace, gold: GoldTrees, order: np.ndarray) -> None: ...
