import numpy as np

class Workspace:
    n_words: int
    width: int
    def __init__(
        self,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        tag_column: int = 0,
        mirrored: bool = False,
    ) -> None: ...
