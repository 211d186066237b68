from collections.abc import Sequence
from typing import Any

import numpy as np

def with_cells(
    lines: list[str], word_lines: np.ndarray, places: list[int], columns: list[Sequence[str]]
) -> str: ...
def joined_rows(
    columns: list[Any], glue: list[bytes], cells: dict[Any, bytes], quotes: bool
) -> bytes: ...
