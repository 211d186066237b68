import numpy as np

LEADING: tuple[str, ...]

def gather(
    arrays: list[np.ndarray], width: int
) -> tuple[np.ndarray, int, np.ndarray, np.ndarray, np.ndarray]: ...
def has_unset(feature_table: np.ndarray, column: int) -> bool: ...
def annotation(
    heads: np.ndarray,
    labels: np.ndarray,
    label_keys: np.ndarray,
    full_tags: np.ndarray | None,
    tag_keys: np.ndarray,
    lemmas: np.ndarray | None,
    forms: np.ndarray,
) -> np.ndarray: ...
