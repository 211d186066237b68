from collections.abc import Sequence
from typing import Any

import numpy as np

def spaces_after(text: str, starts: np.ndarray, ends: np.ndarray) -> list[str]: ...
def conllu_pieces(table: Any) -> list[bytes]: ...
def with_cells(
    lines: list[str], word_lines: np.ndarray, places: list[int], columns: list[Sequence[str]]
) -> str: ...
