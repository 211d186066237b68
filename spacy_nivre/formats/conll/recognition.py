"""Tells a treebank from prose, by its first lines."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from spacy_nivre.formats.conll.columns import detect_layout, is_heading
from spacy_nivre.support.errors import NivreError

_MOST = 0.6  # a broken treebank is still a treebank, whose faults the reader then names


def is_treebank(lines: Sequence[str], fewest_columns: int = 2) -> bool:
    """Whether the lines are plainly a treebank's: numbered words, or words with tags or heads."""
    try:
        layout = detect_layout(lines)
    except NivreError:
        return bool(lines) and "global.columns" in lines[0]
    if layout.format == "conllu-plus":
        return True
    numbered, head = layout.columns[0] == "ID", layout.index("HEAD")
    sentences = [
        [
            cells
            for cells in map(layout.split, run)
            if not is_heading(cells) and not (cells[0][:1] == "#" and (numbered or len(cells) == 1))
        ]
        for filled, run in groupby(lines, lambda line: bool(line.strip("\ufeff\r\n\t ")))
        if filled
    ]
    rows = [cells for sentence in sentences for cells in sentence]
    width = Counter(map(len, rows)).most_common(1)[0][0] if rows else 0

    def mostly(column: int, pattern: str) -> bool:
        fitting = sum(
            len(row) > column and bool(re.fullmatch(pattern, row[column])) for row in rows
        )
        return fitting > _MOST * len(rows)

    if width < fewest_columns or not mostly(numbered, r"\S+( \S+)?" if width > 2 else r"\S+"):
        return False
    if numbered and not any(row[0] == "1" for row in rows):
        return False
    if not layout.spaced and numbered and (width == 2 or width > 5):
        return width > 2 or len(rows) > 1
    if head is None:
        return len(rows) > 1 and _are_tags([row[-1] for row in rows], layout.spaced)
    if not mostly(head, r"\d+|_"):
        return False
    trees = [[row[head] for row in sentence if len(row) > head] for sentence in sentences]
    rooted = any("0" in heads or set(heads) == {"_"} for heads in trees)
    if not layout.spaced:
        return rooted or len(rows) > 2
    # Prose has spaces and numbers too, so there every line must fit.
    return (
        rooted
        and (len(rows) > 1 or width > 7)
        and all(len(row) == width or layout.open_ended for row in rows)
    )


def lists_words(names: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether a table that looks like a treebank, and has a cell `text` on top, is one.

    `id,text,tag` may as well head documents. Words have no spaces, and have heads or start anew.
    """
    if not is_heading(names):
        # Then `text` is a word, if it has a number or a head beside it.
        return any(map(str.isdigit, names)) and "id" not in map(str.lower, names)
    place = next(n for n, name in enumerate(names) if name.strip().lower() == "text")
    texts = [row[place] for row in rows if len(row) > place]
    starts = sum(row[0].strip('"') == "1" or not any(row) for row in rows)
    has_trees = starts > 1 or "head" in map(str.lower, names)
    return has_trees and sum(" " in text.strip() for text in texts) < (1 - _MOST) * len(texts)


def _are_tags(cells: Sequence[str], spaced: bool) -> bool:
    """Tags are few and repeat, or else are abbreviations in capitals."""
    if any(" " in cell for cell in cells):
        return False
    repeat = len(cells) >= 20 and 3 * len(set(cells)) <= len(cells) and not spaced
    capitals = all(cell == cell.upper() for cell in cells) and 2 * sum(
        map(str.isupper, cells)
    ) >= len(cells)
    return repeat or capitals
