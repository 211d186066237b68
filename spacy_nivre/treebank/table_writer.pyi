import numpy as np

from spacy_nivre.treebank.sentence import Surroundings

def spaces_after(text: str, starts: np.ndarray, ends: np.ndarray) -> list[str]: ...
def conllu_pieces(
    columns: list[list[str]],
    heads: np.ndarray,
    labels: list[str],
    offsets: np.ndarray,
    owners: np.ndarray,
    forms: list[str],
    spaces: list[str],
    inside: np.ndarray,
    settings: dict[int, Surroundings],
) -> list[bytes]: ...
def with_arcs(
    lines: list[str], word_lines: np.ndarray, heads: np.ndarray, labels: list[str]
) -> str: ...
