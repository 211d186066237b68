"""How text and whitespace stand in the cells of a treebank."""

import re
from functools import lru_cache

from spacy_nivre.treebank.sentence import BLANK

_ESCAPES = {" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n"}
_SPACES = re.compile(r"\s{2,}|[\t-\r\x1c-\x1f\x85\u2028\u2029]")


def as_cell(text: str) -> str:
    return text if text.isalnum() else _SPACES.sub(" ", text).strip() or BLANK


@lru_cache(maxsize=64)
def escaped(space: str) -> str:
    """Whitespace as `SpacesAfter` records it. An escape has four digits, so an invisible character
    above U+FFFF stands for itself."""
    return "".join(
        _ESCAPES.get(each) or (each if each > "\uffff" else f"\\u{ord(each):04X}") for each in space
    )
