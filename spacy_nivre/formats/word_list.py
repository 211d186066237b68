"""Reads a list of words, such as a segmenter's dictionary."""

import re
from pathlib import Path

from spacy_nivre.formats.streams import open_input
from spacy_nivre.support.errors import InputError

_FIRST_CELL = re.compile(r'[\s"\ufeff]*([^\s",;]+)')


def read_word_list(path: str | Path, encoding: str | None = None) -> list[str]:
    """Each line's first word. A dictionary may have counts or tags after it."""
    with open_input(path, encoding) as source:
        cells = list(map(_FIRST_CELL.match, source.lines()))
    if not (words := sorted({cell[1] for cell in cells if cell})):
        raise InputError(path, None, "it has no words. Put one on each line.")
    return words
