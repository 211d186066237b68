"""Tables that spreadsheets save, turned into the tab-separated lines that the reader takes."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from spacy_nivre.formats.conll.recognition import is_treebank


def delimiter_of(lines: Sequence[str]) -> str:
    """The comma or semicolon under which a file's first lines are a treebank; else empty."""
    # Short sentences may have more comments and blank lines than words.
    filled = [line for line in lines if line.strip() and not line.lstrip("\ufeff").startswith("#")]
    if 2 * sum("\t" in line for line in filled) < len(filled):
        for delimiter in ";,":
            if delimiter in "".join(lines[:20]):
                rows = next(from_csv([list(lines)], delimiter))
                if (
                    is_treebank(rows, fewest_columns=3)
                    and sum(row.count("\t") > 1 for row in rows) > 1
                ):
                    return delimiter
    return ""


def from_csv(blocks: Iterable[list[str]], delimiter: str) -> Iterator[list[str]]:
    """Line for line, so that messages give the right numbers."""

    def tabbed(line: str) -> str:
        mark, body = "\ufeff" * line.startswith("\ufeff"), line.lstrip("\ufeff").rstrip("\r\n")
        end = line[len(line.rstrip("\r\n")) :] or "\n"
        if body.startswith(("# ", "sep=")):
            # A comment was cut at its own delimiters, and then padded.
            return mark + (body.rstrip(delimiter) if body[0] == "#" else "") + end
        try:
            cells = next(csv.reader([body], delimiter=delimiter, strict=True), [])
        except csv.Error:
            cells = body.split(delimiter)
        return mark + "\t".join(cells).rstrip("\t") + end

    return (list(map(tabbed, lines)) for lines in blocks)


def as_csv(text: str, delimiter: str) -> str:
    table = io.StringIO()
    table.write("\ufeff" * text.startswith("\ufeff"))
    for line in io.StringIO(text.lstrip("\ufeff"), newline=""):
        body = line.rstrip("\r\n")
        writer = csv.writer(table, delimiter=delimiter, lineterminator="")
        writer.writerow(body.split("\t") if body else [])
        table.write(line[len(body) :])
    return table.getvalue()
