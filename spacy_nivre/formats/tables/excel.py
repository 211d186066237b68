"""Spreadsheets' own files: read by python-calamine, and written by XlsxWriter."""

import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from spacy_nivre.formats.contract import Column, Document, Reading
from spacy_nivre.formats.streams import Input, open_output
from spacy_nivre.formats.tables.documents import Table, header_row, needing_extra
from spacy_nivre.formats.tables.words import as_list, table_format
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.progress import note

_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_SHEET_ROWS, _CELL_SIZE = 1_048_575, 32_767  # Excel's limits: rows below a header, and characters


def read(source: Input, reading: Reading) -> Iterator[Document]:
    """Every sheet that has the column of texts."""
    sheets, wanted = _sheets(source), reading.text_column or "text"
    headers = {name: header_row(rows, wanted) for name, rows in sheets.items()}
    for name, rows in sheets.items():
        file = f"{source.name}, sheet {name}" if len(sheets) > 1 else source.name
        if (top := headers[name]) is None and any(x is not None for x in headers.values()):
            note(f"{file} is left out: it has no column {wanted!r}.")
            continue
        table, top = Table(file, reading, has_lines=False), top or 0
        text, id_ = table.columns(top + 1, rows[top])
        for number, cells in enumerate(rows[top + 1 :], top + 2):
            if any(cells):
                yield from table.row(number, cells[text], None if id_ is None else cells[id_])


def _sheets(source: Input) -> dict[str, list[list[str]]]:
    with needing_extra("Excel"):
        from python_calamine import CalamineError, CalamineWorkbook
    try:
        with source.copy() as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = {x: book.get_sheet_by_name(x).to_python(False) for x in book.sheet_names}
    except (CalamineError, OSError) as error:
        raise InputError(source.name, None, f"this is not a whole workbook ({error}).") from None
    return {name: [list(map(_text, row)) for row in rows] for name, rows in sheets.items() if rows}


def _text(cell: object) -> str:
    """A sheet keeps the number 7 as 7.0."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def write_rows(header: Sequence[str], parts: Iterable[Sequence[Column]], path: str | Path) -> None:
    """Rows that a sheet has no room for go on in the next."""
    with needing_extra("Excel"):
        from xlsxwriter import Workbook
    with TemporaryDirectory() as scratch:
        book = Workbook(content := io.BytesIO(), {"constant_memory": True, "tmpdir": scratch})
        rows = (row for part in parts for row in zip(*map(as_list, part)))
        (sheet := book.add_worksheet()).write_row(0, 0, header)
        for number, row in enumerate(rows):
            if number and not number % _SHEET_ROWS:
                (sheet := book.add_worksheet()).write_row(0, 0, header)
            for column, cell in enumerate(row):
                if isinstance(cell, str) and len(cell) > _CELL_SIZE:
                    cause = f"row {number + 2} has a cell of over {_CELL_SIZE:,} characters, which"
                    raise InputError(path, None, f"{cause} Excel would cut. Name a .csv file.")
                # `write` would take some strings for formulas or links.
                put = sheet.write_string if isinstance(cell, str) else sheet.write
                put(number % _SHEET_ROWS + 1, column, cell)
        book.close()
    with open_output(path) as file:
        file.write(content.getbuffer())


def _is_workbook(head: bytes) -> bool:
    return head[:4] == b"PK\3\4" and (
        b"xl/work" in head or b"opendocument.spreadsheet" in head[:99]
    )


FORMAT = table_format("excel", _ENDINGS, read, write_rows, _is_workbook)
