from typing import Any

import numpy as np

LEADING: tuple[str, ...]

def gather(
    arrays: list[np.ndarray], width: int
) -> tuple[np.ndarray, int, np.ndarray, np.ndarray, np.ndarray]: ...
def use_keys(words: list[Any], keys: dict[str, int], strings: Any) -> None: ...
def has_unset(tokens: np.ndarray, column: int) -> bool: ...
def lemma_keys(
    numbers: np.ndarray,
    known: tuple[str, ...],
    new: list[str],
    table: np.ndarray,
    strings: Any,
    lasting: bool,
) -> np.ndarray: ...
def annotation(
    heads: np.ndarray,
    labels: np.ndarray,
    label_keys: np.ndarray,
    bundles: np.ndarray | None,
    tag_keys: np.ndarray,
    lemmas: np.ndarray | None,
    forms: np.ndarray,
) -> np.ndarray: ...
def doc_words(
    text: str, forms: list[str], starts: np.ndarray, ends: np.ndarray
) -> tuple[list[str], list[bool]]: ...
