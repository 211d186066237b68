from collections.abc import Sequence

import numpy as np

from spacy_nivre.support.string_table import Strings, StringTable

def tidy_columns(
    lines: list[str], table: StringTable
) -> tuple[list[int], list[tuple[str, ...]]] | None: ...

class TidyLines:
    word_lines: np.ndarray
    offsets: np.ndarray
    def column(self, place: int, table: StringTable) -> Strings: ...
    def heads(self) -> np.ndarray: ...
    def with_trees(self, heads: np.ndarray, labels: Strings) -> str: ...

def tidy_lines(text: str) -> TidyLines | None: ...
def with_cells(
    lines: list[str], word_lines: np.ndarray, places: list[int], columns: list[Sequence[str]]
) -> str: ...
