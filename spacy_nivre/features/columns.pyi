from collections.abc import Callable, Iterable, Sequence

import numpy as np

from spacy_nivre.support.string_table import Strings

VIEWS: tuple[str, ...]

def split_atoms(text: str, separators: str) -> list[str]: ...

class Column:
    view: str
    argument: str
    values: list[str]
    def __init__(
        self,
        view: str,
        argument: str,
        values: Iterable[str] | None,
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
        columns: Iterable[Column],
        blanks: tuple[str, ...],
        respell: Callable[[str], str] | None,
        analysed: bool,
    ) -> None: ...
    def rows(self, values: Sequence[str]) -> np.ndarray: ...
    def fill(self, feature_table: np.ndarray, first_column: int, rows: np.ndarray) -> None: ...
    def read(self, feature_table: np.ndarray, first_column: int, values: Strings) -> np.ndarray: ...
