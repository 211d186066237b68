from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from spacy_nivre.support.string_table import Strings

Respell = Callable[[str], str] | None

def ngrams_of(
    types: Iterable[Any], respell: Respell
) -> tuple[list[str], np.ndarray, np.ndarray, np.ndarray]: ...

class WordInputs:
    width: int
    fields: dict[str, Any]
    def __init__(
        self,
        keys: np.ndarray,
        rows: np.ndarray,
        scales: np.ndarray,
        table: str | None,
        centre: np.ndarray,
        projection: np.ndarray,
        biases: np.ndarray,
    ) -> None: ...
    def __call__(
        self,
        forms: Strings,
        tags: np.ndarray | None,
        respell: Respell,
        vectors: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray | None]: ...
