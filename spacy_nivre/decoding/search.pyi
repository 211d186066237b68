import numpy as np

from spacy_nivre.decoding.engine import Engine
from spacy_nivre.transitions.deprojectivize import Deprojectivizer
from spacy_nivre.transitions.state import Workspace

class Prelude: ...

class Search:
    def __init__(self, engine: Engine) -> None: ...
    def parse(
        self,
        workspace: Workspace,
        lifts: Deprojectivizer,
        paths: list[bytes] | None = None,
        prelude: Prelude | None = None,
    ) -> tuple[np.ndarray, np.ndarray]: ...
