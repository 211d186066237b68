"""What the spaces and line breaks of a text say about its sentences.

A *gap* is the kind of whitespace before a token.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from spacy_nivre.features.scripts import FINAL_MARKS, is_unspaced
from spacy_nivre.segmentation.scanning import has_lines, touching, with_lines
from spacy_nivre.treebank.batch import Tokens

SPACE = 0
GLUED = 1  # no whitespace
FULL_LINE = 2  # a break where the next word would hardly have fitted, or where prose goes on
SHORT_LINE = 3  # any other break
BLOCK = 4  # a blank line, or the start of a list's item
MARKER = 5  # what follows an item's bullet or number

_BULLETS = "•‣⁃◦▪▫●○■□►▶➤✓✔"
_MARKER = re.compile(rf"(?:[{_BULLETS}]\s*|(?:[-*+–·]|\d{{1,2}}[.)])\s+)(?=\S)")
_FIRST_WORD = re.compile(r"\S{1,80}")
_CLOSED = re.compile(rf"[{FINAL_MARKS}:][\"'”’»)\]]*$")
_NARROWEST, _USUAL, _WIDEST = 20, 48, 132  # columns at which text is wrapped
_NEIGHBOURS = 3  # lines on each side that show the width
_RAGGED = 0.8  # of the width


class _Line(NamedTuple):
    """A line without the whitespace around it."""

    start: int
    text: str
    width: int  # with its indent


def line_gaps(text: str) -> Iterator[tuple[int, int]]:
    """The gaps that line breaks and lists make, each with the place of the character after it.

    Where prose is plainly wrapped, a break is a SPACE, or GLUED in a script with no spaces.
    """
    lines, position = [], 0
    for line in text.splitlines(keepends=True):
        width, bare = len(line.rstrip()), line.strip()
        lines.append(_Line(position + width - len(bare), bare, width))
        position += len(line)
    for filled, paragraph in groupby(lines, lambda line: line.width > 0):
        if filled:
            yield from _paragraph_gaps(list(paragraph))


def _paragraph_gaps(lines: list[_Line]) -> Iterator[tuple[int, int]]:
    yield lines[0].start, BLOCK
    if len(lines) == 1:
        return
    markers = [_MARKER.match(line.text) for line in lines]
    kinds = [marker and re.sub(r"\d+|\s", "", marker[0]) for marker in markers]
    counts = Counter(kinds)
    for line, gap, marker, kind in zip(lines, [BLOCK, *_breaks(lines)], markers, kinds):
        # A lone dash or number may just be where the line happened to wrap.
        is_item = kind and (kind in _BULLETS or counts[kind] > 1 or gap == SHORT_LINE)
        if line is not lines[0]:
            yield line.start, BLOCK if is_item and (kind in _BULLETS or gap > GLUED) else gap  # type: ignore[operator]
        if marker and is_item and gap > GLUED:
            yield line.start + marker.end(), MARKER


def _breaks(lines: list[_Line]) -> list[int]:
    """The gap after each line but the last."""
    # One long address is not wrapped, and says nothing of the width.
    widths = [line.width * (" " in line.text or not line.text.isascii()) for line in lines]
    is_prose = lines[0].text[0].isupper() and _CLOSED.search(lines[-1].text[-8:])
    gaps, tight = [], []
    for number, (line, following) in enumerate(zip(lines, lines[1:])):  # noqa: RUF007
        width = max(widths[max(number - _NEIGHBOURS, 0) : number + _NEIGHBOURS + 1])
        word = 1 if is_unspaced(following.text[0]) else _FIRST_WORD.match(following.text).end()  # type: ignore[union-attr]
        needed = line.width + 1 + word
        is_full = _NARROWEST <= width <= _WIDEST and needed > _RAGGED * width
        goes_on = is_prose and following.text[0].islower()
        gaps.append(FULL_LINE if is_full or goes_on else SHORT_LINE)
        usual = _NARROWEST if is_unspaced(following.text[0]) else _USUAL
        tight.append(is_full and needed > width >= usual)
    # Lines that are filled to the limit are prose if there are several, or if a full stop follows.
    for is_tight, run in groupby(range(len(gaps)), tight.__getitem__):
        numbers = list(run)
        if is_tight and (len(numbers) > 2 or _CLOSED.search(lines[numbers[-1] + 1].text[-8:])):
            for number in numbers:
                sides = lines[number].text[-1] + lines[number + 1].text[0]
                gaps[number] = GLUED if any(map(is_unspaced, sides)) else SPACE
    return gaps


def token_gaps(text: str, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The gap before each token, given where the tokens lie in the text."""
    gaps = touching(starts, ends)
    if has_lines(text):
        add_line_gaps(gaps, text, starts, ends)
    return gaps


def paragraph_gaps(tokens: Tokens) -> np.ndarray:
    """As `token_gaps`, for each paragraph by itself."""
    text, starts, ends, _, firsts, places = tokens
    gaps = touching(starts, ends)
    for number in with_lines(text, starts, ends, firsts):
        own, (start, end) = slice(*firsts[number : number + 2]), places[number : number + 2]
        add_line_gaps(gaps[own], text[start : end - 1], starts[own] - start, ends[own] - start)
    return gaps


def add_line_gaps(gaps: np.ndarray, text: str, starts: np.ndarray, ends: np.ndarray) -> None:
    for_lines = np.array(list(line_gaps(text)), np.int64).reshape(-1, 2)
    places, kinds = for_lines.T
    tokens = np.searchsorted(starts, places)
    # A break may lie inside a word that has spaces.
    between = (tokens > 0) & (tokens < len(starts))
    between[between] = ends[tokens[between] - 1] <= places[between]
    gaps[tokens[between]] = kinds[between]
