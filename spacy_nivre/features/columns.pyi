from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

VIEWS: tuple[str, ...]

def word_shape(word: str) -> str: ...
def split_atoms(text: str, separators: str) -> list[str]: ...

class Column:
    view: str
    argument: str
    values: list[str]
    def __init__(
        self,
        view: str,
        argument: str,
        values: Iterable[str],
        classes: Callable[[str], str] | None = None,
    ) -> None: ...
    def value_of(self, text: str) -> str | None: ...

class Source:
    strings: list[str]
    columns: list[Column]
    respell: Callable[[str], str] | None
    def __init__(
        self,
        strings: Iterable[str],
        find_keys: Callable[[], list[int]],
        columns: Iterable[Column],
        blanks: tuple[str, ...],
        respell: Callable[[str], str] | None = None,
    ) -> None: ...
    def rows(self, values: list[str] | np.ndarray) -> np.ndarray: ...
    def fill(
        self,
        tokens: np.ndarray,
        first_column: int,
        rows: np.ndarray,
        values: list[str] | np.ndarray | None = None,
        strings: Any = None,
    ) -> Any: ...
