"""Reads the lists that tell `train` of a language: its words, inflections and letters."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from spacy_nivre.formats.streams import open_input
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.strings import normalized

_FIRST_CELL = re.compile(r'[\s"\ufeff]*([^\s",;]+)')
_INFLECTION = "a lemma, a tab, and one of its forms"
_FEATURES = re.compile(r"[A-Z.]+(?:;[A-Z\d][^;\s]*)+")
_SWAPPED, _FEW = 1.2, 5  # a dictionary has more forms than lemmas, or hardly fewer
_SEPARATOR = re.compile("[,; ]|$")  # in a file with no tabs


class Inflection(NamedTuple):
    """A line of a dictionary. `features` are in UniMorph's notation, such as V;IND;PRS;2;SG."""

    lemma: str
    form: str
    features: str = ""


def read_word_list(path: str | Path, encoding: str | None = None) -> list[str]:
    """Each line's first word. A dictionary may have counts or tags after it."""
    with open_input(path, encoding) as source:
        cells = list(map(_FIRST_CELL.match, source.lines()))
    if not (words := sorted({cell[1] for cell in cells if cell})):
        raise InputError(path, None, "it has no words. Put one on each line.")
    return words


def read_dictionary(path: str | Path, encoding: str | None = None) -> list[Inflection]:
    """Each line has a lemma, one of its forms, and perhaps that form's features."""
    entries = []
    for number, (lemma, form, *rest) in _rows(path, encoding, _INFLECTION):
        if _FEATURES.fullmatch(lemma) or _FEATURES.fullmatch(form):
            raise InputError(path, number, f"the features must come last, after {_INFLECTION}.")
        # Where `;` parts the cells, it has parted the features too.
        features = rest[:1] if ";" in "".join(rest[:1]) else rest
        entries.append(Inflection(lemma, form, ";".join(features)))
    n_lemmas, n_forms = (len({each[column] for each in entries}) for column in (0, 1))
    if n_lemmas > _SWAPPED * n_forms + _FEW:
        raise InputError(path, None, f"it has more lemmas than forms. Put {_INFLECTION}.")
    return entries


def read_letters(path: str | Path, encoding: str | None = None) -> dict[str, list[str]]:
    """Each line has a letter, and the letters that may stand for it. Later cells are notes."""
    letters, shape = {}, "a letter, a tab, and its other spelling"
    for number, (letter, spellings, *_) in _rows(path, encoding, shape, most_spaces=1):
        if len(letter) != 1:
            raise InputError(path, number, f"{letter!r} is not one letter.")
        letters[letter] = spellings.split()
    return letters


def _rows(
    path: str | Path, encoding: str | None, shape: str, most_spaces: int = -1
) -> Iterator[tuple[int, list[str]]]:
    """The numbers and cells of the lines, which must have two. `#` opens a comment.

    In a file whose cells are parted by spaces, only the first `most_spaces` part them.
    """
    separator = ""
    with open_input(path, encoding) as source:
        for number, line in enumerate(source.lines(), 1):
            if not (line := normalized("NFC", line).rstrip().lstrip(" \ufeff")) or line[0] == "#":
                continue
            if not separator:
                separator = "\t" if "\t" in line else _SEPARATOR.findall(line)[0] or "\t"
                split = (None, most_spaces) if separator == " " else (separator, -1)
            cells = (
                next(csv.reader([line], delimiter=separator))
                if line[0] == '"' or line[-1] == '"'
                else line.split(*split)
            )
            if any(cells := [cell.strip() for cell in cells]):
                if not all([*cells, ""][:2]):
                    raise InputError(path, number, f"a line must have {shape}.")
                yield number, list(filter(None, cells))
    if not separator:
        raise InputError(path, None, f"it is empty. Each line must have {shape}.")
