from collections.abc import Sequence
from typing import Any

import numpy as np

from spacy_nivre.morphology.compound_splitter import CompoundSplitter
from spacy_nivre.morphology.edit_script_ranker import EditScriptRanker
from spacy_nivre.support.string_table import Strings

CASES: tuple[int, int, int]
N_STYLES: int

def dictionary_keys(form: int, lower: int, full_tag: int, tag: int) -> tuple[int, int, int]: ...
def style_of(word: str, is_first: bool) -> int: ...
def in_case(case: int, lemma: str, word: str) -> str: ...

class LemmaFinder:
    def __init__(
        self,
        keys: np.ndarray,
        entries: np.ndarray,
        lemmas: Sequence[str],
        ranker: EditScriptRanker,
        cases: np.ndarray,
        irregular: dict[str, Any],
        splitter: CompoundSplitter | None,
    ) -> None: ...
    def find(
        self,
        forms: Strings,
        feature_table: np.ndarray,
        columns: tuple[int, int, int],
        offsets: np.ndarray,
        full_tags: np.ndarray,
        letters: dict[int, str],
    ) -> np.ndarray: ...
