from collections.abc import Callable
from typing import Any

import numpy as np

from spacy_nivre.support.string_table import Strings, StringTable

MOST_TYPES: int

class WordTypes(StringTable):
    is_full: bool
    def each(self, owner: Any, words: Strings, number_for: Callable[[int], int]) -> np.ndarray: ...
    def of_keys(self, keys: np.ndarray, spell: Any) -> Strings: ...
