"""How text stands in the cells of a treebank."""

import re

from spacy_nivre.treebank.sentence import BLANK

_SPACES = re.compile(r"\s{2,}|[\t-\r\x1c-\x1f\x85\u2028\u2029]")


def as_cell(text: str) -> str:
    return text if text.isalnum() else _SPACES.sub(" ", text).strip() or BLANK
