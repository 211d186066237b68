from collections.abc import Sequence

import numpy as np

N_BUCKETS: int

def places(pieces: Sequence[str]) -> tuple[np.ndarray, np.ndarray]: ...

class Subwords:
    width: int
    def __init__(
        self,
        buckets: np.ndarray,
        fingerprints: np.ndarray,
        costs: np.ndarray,
        codes: np.ndarray,
        levels: np.ndarray,
    ) -> None: ...
    def vectors(self, words: Sequence[str]) -> np.ndarray: ...
