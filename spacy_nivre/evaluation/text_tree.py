"""A dependency tree drawn with characters, for a terminal."""

from collections.abc import Sequence
from unicodedata import category, east_asian_width

from spacy_nivre.support.strings import printable
from spacy_nivre.transitions.projectivize import children_of
from spacy_nivre.treebank.sentence import BLANK, Sentence
from spacy_nivre.treebank.surface import surface_of

_MOST_COLUMNS = 50  # a deeper tree would not fit on any screen
_UP, _DOWN, _LEFT, _RIGHT = 1, 2, 4, 8
_PIECES = " ╵╷│╴┘┐┤╶└┌├─┴┬┼"  # by the sum of their directions


def text_tree(sentence: Sentence) -> str:
    """The text, and then a line for each word: its branch, its form, its label and its tag."""
    heads = list(sentence.heads or ())
    tags = ["" if tag == BLANK else tag for tag in sentence.upos]
    cells = [_aligned(column) for column in (sentence.forms, sentence.deprels, tags)]
    lines = [
        f"{branch} {'  '.join(row)}".rstrip() for branch, *row in zip(_branches(heads), *cells)
    ]
    return "\n".join([_one_line(surface_of(sentence).text.strip()), *lines]) + "\n"


def _branches(heads: list[int]) -> list[str]:
    """Each head has an upright line in a column of its own, from which its children branch off."""
    children = children_of(heads)
    columns = _columns(children)
    if columns is None:
        return _aligned([f"{word} ← {head}" for word, head in enumerate(heads, 1)])
    width = 2 * max(columns.values()) + 1
    grid = [[0] * width for _ in range(len(heads) + 1)]
    for word, head in enumerate(heads, 1):
        start = 2 * columns[head] - 1 if head else 0
        grid[word][start:] = [_LEFT | _RIGHT] * (width - start)
        grid[word][start] = _RIGHT if head else _LEFT | _RIGHT
    for head, column in columns.items():
        joined = {head, *children[head]}
        first, last = min(joined), max(joined)
        for word in range(first, last + 1) if head else ():
            crossing = grid[word][2 * column - 1] if word in joined else 0
            grid[word][2 * column - 1] = crossing | _UP * (word > first) | _DOWN * (word < last)
    return ["".join(_PIECES[cell] for cell in row) for row in grid[1:]]


def _columns(children: list[list[int]]) -> dict[int, int] | None:
    """For each head, the first free column to the right of its own head's. None if too many."""
    columns, taken = {0: 0}, [set[int]() for _ in range(_MOST_COLUMNS)]
    pending = [(root, 0) for root in children[0]]
    for word, above in pending:
        if children[word]:
            span = range(min(word, children[word][0]), max(word, children[word][-1]) + 1)
            free = (n for n in range(above + 1, _MOST_COLUMNS) if taken[n].isdisjoint(span))
            if (column := next(free, None)) is None:
                return None
            taken[column].update(span)
            columns[word] = column
            pending += [(child, column) for child in children[word]]
    return columns


def _aligned(texts: Sequence[str]) -> list[str]:
    shown = list(map(_one_line, texts))
    widths = [sum(map(_width, text)) for text in shown]
    widest = min(max(widths), 24)  # one long address is not to push every label aside
    return [text + " " * (widest - width) for text, width in zip(shown, widths)]


def _width(character: str) -> int:
    if category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if east_asian_width(character) in "WF" else 1


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))
