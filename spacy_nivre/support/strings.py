"""Comparing strings, and showing them to a person."""

import re
import unicodedata
from itertools import groupby
from typing import Any, Literal

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")  # all but the tab and the line feed
# Soft hyphens, zero-width and direction marks, variation selectors and tags.
INVISIBLE = (
    "\xad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u206f\ufe00-\ufe0f\ufeff"
    "\U000e0000-\U000e01ef"
)
_PILE = 64
_PILES = re.compile(rf"(?:[^\x00-\u02ff\w\s]|[\uff9e\uff9f]){{{_PILE},}}")  # marks are no letters


def printable(text: str) -> str:
    """The text with its control characters spelt out, since a terminal would obey them."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text)


def shared_start(first: str, second: str) -> int:
    """How many characters both start with."""
    differing = (place for place, (a, b) in enumerate(zip(first, second)) if a != b)
    return next(differing, min(len(first), len(second)))


def normalized(form: Literal["NFC", "NFD", "NFKC"], text: str) -> str:
    """`unicodedata.normalize`, which takes quadratic time to sort a pile of combining marks."""
    if len(text) > _PILE:
        if unicodedata.is_normalized(form, text):
            return text
        text = _PILES.sub(lambda pile: _in_order(form.replace("C", "D"), pile[0]), text)
    return unicodedata.normalize(form, text)


def _in_order(form: Any, text: str) -> str:
    parts = "".join(unicodedata.normalize(form, character) for character in text)
    runs = groupby(parts, lambda character: unicodedata.combining(character) > 0)
    return "".join("".join(sorted(run, key=unicodedata.combining)) for _, run in runs)


def unaccented(text: str) -> str:
    return "".join(normalized("NFD", letter)[0] for letter in text)
