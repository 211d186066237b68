"""The columns of a treebank's file, and how a line is split into them."""

import re
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Layout:
    """The columns of one file, and what parts them."""

    format: str
    columns: tuple[str, ...]
    spaced: bool = False  # spaces part the columns, not tabs

    @property
    def open_ended(self) -> bool:
        """Whether semantic roles follow, in as many columns as a sentence has predicates."""
        return self.format in ("conll2008", "conll2009")

    @property
    def has_ten_columns(self) -> bool:
        """Whether it is plain CoNLL-U or CoNLL-X."""
        return not self.spaced and self.format in ("conllu", "conllx") and len(self.columns) == 10

    def index(self, column: str) -> int | None:
        return self.columns.index(column) if column in self.columns else None

    def with_tree(self) -> "Layout":
        """What it becomes when a parse fills, or adds, the columns of the tree."""
        has_head = "HEAD" in self.columns
        return self if has_head else replace(self, columns=(*self.columns, "HEAD", "DEPREL"))

    def split(self, line: str) -> list[str]:
        """The cells of a line, without padding, trailing empty cells or a spreadsheet's quotes."""
        line = line.lstrip("\ufeff").rstrip("\r\n\t ")
        if self.spaced:
            return re.split("[ \t]+", line.lstrip(" \t"))
        cells = [cell.strip(" ") for cell in line.split("\t")]
        if '"' not in line:
            return cells
        if is_quoted(line):
            return [cell[1:-1].replace('""', '"') if cell[:1] == '"' else cell for cell in cells]
        return list(map(_unquote, cells))


def is_quoted(line: str) -> bool:
    """Whether a line has several cells in quotes, and only numbers outside them, as R writes."""
    if line.count('"') < 4:
        return False
    cells = [cell.strip("\ufeff\r\n ") for cell in line.split("\t")]
    texts = [cell for cell in cells if cell and not cell.isdigit()]
    return len(texts) > 1 and all(len(text) > 1 and text[0] == text[-1] == '"' for text in texts)


def _unquote(cell: str) -> str:
    inner = cell[1:-1]
    quoted = len(cell) > 3 and cell[0] == cell[-1] == '"' and '""' in inner
    return inner.replace('""', '"') if quoted and '"' not in inner.replace('""', "") else cell
