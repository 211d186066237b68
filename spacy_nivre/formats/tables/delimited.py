"""CSV and TSV. Commas, semicolons, tabs or bars may part the cells, whatever the ending."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from spacy_nivre.formats.conll import conll
from spacy_nivre.formats.contract import DOCUMENTS, Column, Document, Format, Output, Reading
from spacy_nivre.formats.streams import Input, open_output, plain_suffix
from spacy_nivre.formats.tables.documents import TITLE_ROWS, Table, header_row
from spacy_nivre.formats.tables.row_writer import joined_rows
from spacy_nivre.formats.tables.words import Cells, write_words
from spacy_nivre.formats.text.paragraphs import LONGEST_LINE
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import Batch, first_and_all

_DELIMITERS = "\t,;|"
_ONE_COLUMN = "\udc80"  # as a delimiter: no text has it, so a cell may hold any of the others
_SAMPLE_LINES = 10_000  # from which a file's way of quoting is told
_FORMULA = re.compile(r"\s*(?![+-]\d+(?:\.\d+)?$)[=+@＝＋＠－-].", re.DOTALL)
_NEEDS_QUOTES = re.compile('[",;\t\r\n]')  # a spreadsheet may take any mark for the delimiter
_TWO_READINGS = (
    "the quotation mark here may open a cell of several lines, or be part of the text. Give "
    "--format csv if it opens a cell, or --format tsv if each line is a row between tabs."
)


class Header(NamedTuple):
    """The row of names, which fills the lines from `start` to just before `end`."""

    start: int
    end: int
    names: list[str]
    delimiter: str

    def split(self, lines: Sequence[str]) -> tuple[list[str], list[list[str]]]:
        """The names, and roughly the rows of a sample."""
        return self.names, [x.rstrip("\r\n").split(self.delimiter) for x in lines[self.end :]]


def find_header(lines: Sequence[str], wanted: str) -> Header | None:
    """Under the delimiter that gives the earliest header, and the widest."""
    csv.field_size_limit(LONGEST_LINE)
    found = []
    for delimiter in _DELIMITERS:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            rows = [(row, reader.line_num) for row in islice(reader, TITLE_ROWS)]
            if (top := header_row((row for row, _ in rows), wanted)) is not None:
                found.append(
                    Header(top and rows[top - 1][1], rows[top][1], rows[top][0], delimiter)
                )
    return min(found, key=lambda header: (header.start, -len(header.names)), default=None)


def read(source: Input, reading: Reading) -> Iterator[Document]:
    lines, table = source.lines(LONGEST_LINE), Table(source.name, reading)
    first = list(islice(lines, 100))
    if not (filled := [line for line in first if line.strip() and not line.startswith("sep=")]):
        return
    if (header := find_header(first, reading.text_column or "text")) is None:
        table.columns(
            1, max((next(csv.reader(filled[:1], delimiter=x)) for x in _DELIMITERS), key=len)
        )
        raise table.fault(1, "no text", f"the header is not among the first {TITLE_ROWS} rows.")
    names, (text, id_) = header.names, table.columns(header.start + 1, header.names)
    if not names[1:]:
        header = header._replace(delimiter=_ONE_COLUMN)
        if "".join(first[: header.start]).strip():
            note(f"{source.name}: the lines above line {header.start + 1} are taken for a title.")
    named = max(place for place, name in enumerate(names, 1) if name.strip())
    usual_id = None
    for number, cells in _rows(table, header, chain(first, lines)):
        if not any(map(str.strip, cells)):
            continue
        # A spreadsheet may leave out a row's last cells if they are empty. But a short row may also
        # be half of one whose text has a line break, unless its id looks like the others.
        is_trimmed = False
        if id_ is not None and len(cells) > max(text, id_) and header.delimiter != "\t":
            usual_id = usual_id or _shape(cells[id_])
            is_trimmed = len(cells) < named and _shape(cells[id_]) == usual_id
        if not (is_trimmed or named <= len(cells) <= len(names)) or "".join(cells[named:]).strip():
            cause = (
                f"the row has {len(cells)} cell{'s' * (len(cells) > 1)}, and the header {named}."
            )
            cause += " A text with a delimiter or a line break must be in quotation marks."
            reading.reject(table.fault(number, "wrong number of cells", cause))
        elif names[1:] and [cell.lstrip("\ufeff") for cell in cells] == names:
            note(f"{source.name}: line {number} repeats the header, and is passed over.")
        else:
            yield from table.row(number, cells[text], None if id_ is None else cells[id_])


def _shape(name: str) -> tuple[bool, bool]:
    return name.strip().isdecimal(), " " in name.strip()


def _rows(table: Table, header: Header, lines: Iterator[str]) -> Iterator[tuple[int, list[str]]]:
    """Those below the header, each with the number of its first line."""
    delimiter, done = header.delimiter, header.end
    top = list(islice(lines, done))[header.start :]
    padded = [name[:1] == " " for name in next(csv.reader(top, delimiter=delimiter))[1:]]
    quoting: Any = csv.QUOTE_MINIMAL
    # Scripts join cells with tabs and quote nothing, so there a quotation mark may be just text.
    if delimiter in ("\t", _ONE_COLUMN) and not top[0].startswith('"'):
        while (line := next(lines, "")) and '"' not in line:
            yield (done := done + 1), line.rstrip("\r\n").split(delimiter)
        sample = [line, *islice(lines, _SAMPLE_LINES)]
        quoting = quoting if _is_quoted(table, header, sample, done + 1) else csv.QUOTE_NONE
        lines = chain(sample, lines)
    skips = delimiter != "\t" and any(padded) and all(padded)
    rows = csv.reader(
        lines, delimiter=delimiter, quoting=quoting, skipinitialspace=skips, strict=True
    )
    number = done + 1
    try:
        for cells in rows:
            if done + rows.line_num > number and table.reading.format != "csv":
                _refuse_swallowed_row(table, number, cells, delimiter)
            yield number, cells
            number = done + rows.line_num + 1
    except csv.Error as error:
        cause = f"the row's quotation marks are wrong ({error}). Double those in a cell."
        raise table.fault(number, "quotation marks", cause) from None


def _is_quoted(table: Table, header: Header, sample: list[str], number: int) -> bool:
    """Whether quotation marks enclose cells, in lines that start with the first such mark."""
    edge, text = rf"{header.delimiter}\r\n", "".join(sample)
    if len(sample) > _SAMPLE_LINES and text.count('"') % 2:  # it may stop inside a cell
        text += '"'
    enclosed = re.compile(rf'(?<![^{edge}])"([^"]*(?:""[^"]*)*)"(?![^{edge}])')
    cells, rest = enclosed.findall(text), enclosed.sub("", text)
    if '"' in rest:
        return False
    is_alone = header.delimiter == _ONE_COLUMN
    widths = {line.count(header.delimiter) + 1 for line in sample if line.strip()}
    if widths - {len(header.names)} or table.reading.format == "csv":
        return True
    if is_alone and plain_suffix(table.file) == ".csv":
        return True
    # Programs quote only the cells that need it. To Excel, a comma is such a need.
    needs = set('"\t\r\n') | {x for x in ",;" if text.endswith("\r\n") and x not in rest}
    if any(needs.isdisjoint(cell) and (cell or not is_alone) for cell in cells):
        return False
    if any('""' in cell for cell in cells) or {"\r", "\n"}.isdisjoint("".join(cells)):
        return True
    if table.reading.format == "tsv":
        return False
    raise table.fault(number, "quotation marks", _TWO_READINGS)


def _refuse_swallowed_row(table: Table, number: int, cells: list[str], delimiter: str) -> None:
    """A stray quotation mark makes one cell of several rows. The next row's number shows it."""
    id_ = cells[0]
    if id_.isdecimal() and len(id_) < 19 and f"\n{int(id_) + 1}{delimiter}" in "".join(cells):
        cause = "the quotation mark here opens a cell that seems to hold the next row. Double a "
        cause += "mark that is part of the text, or give --format csv if the cell is right."
        raise table.fault(number, "quotation marks", cause)


def _cell(value: object) -> str:
    if not isinstance(value, str):
        return "" if value is None else str(value).lower()
    text = "'" + value if _FORMULA.match(value) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_rows(
    delimiter: str, header: Sequence[str], parts: Iterable[Sequence[Column]], path: str | Path
) -> None:
    cells, glue = Cells(_cell), [b"", *[delimiter.encode()] * (len(header) - 1), b"\n"]
    with open_output(path) as file:
        file.write(codecs.BOM_UTF8)  # by which Excel knows the encoding
        for columns in chain([[[name] for name in header]], parts):
            file.write(joined_rows(list(columns), glue, cells, False))


def write(delimiter: str, batches: Iterable[Batch], output: Output) -> None:
    """A treebank that was saved from a spreadsheet is written back as a treebank."""
    first, batches = first_and_all(batches)
    origin = None if output.format else first.origin
    if origin and (origin.delimiter or plain_suffix(origin.file) in (".csv", ".tsv")):
        conll.write(batches, output)
    else:
        write_words(partial(write_rows, delimiter), batches, output)


FORMATS = [
    Format(name, (f".{name}",), read, partial(write, x), DOCUMENTS, None, partial(write_rows, x))
    for name, x in (("csv", ","), ("tsv", "\t"))
]
