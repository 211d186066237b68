from collections.abc import Iterable
from typing import Any

import numpy as np

SEPARATOR: str

def key_of(word: str) -> int: ...

class EditScriptRanker:
    rules: tuple[tuple[str, str, str, str], ...]
    fields: dict[str, Any]
    def __init__(
        self,
        rules: Iterable[tuple[str, str, str, str]],
        masks: np.ndarray,
        hosts: np.ndarray,
        classes: np.ndarray,
        weights: np.ndarray,
        table: str | None = None,
        words: np.ndarray | None = None,
        word_classes: np.ndarray | None = None,
        by_tag: bool = True,
        accents: dict[str, str] | None = None,
    ) -> None: ...
    def rewrite(self, words: list[str], contexts: np.ndarray) -> list[str]: ...
    def may_change(self, word: str) -> bool: ...
    def learn(
        self,
        words: list[str],
        contexts: np.ndarray,
        results: list[str],
        unseen: np.ndarray,
        order: np.ndarray,
    ) -> None: ...
