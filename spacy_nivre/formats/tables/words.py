"""Tables for pandas and spreadsheets: CSV, TSV and JSON Lines."""

import codecs
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from spacy_nivre.formats.conll.writing import open_output
from spacy_nivre.formats.placing import Parsed
from spacy_nivre.formats.streams import plain_suffix
from spacy_nivre.formats.tables.row_writer import joined_rows
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.string_table import Strings, strings_of
from spacy_nivre.treebank.sentence import BLANK

WORD_HEADER = "document sentence id start end word lemma upos xpos feats head label".split()
_DELIMITERS = {".csv": ",", ".tsv": "\t", ".jsonl": "", ".ndjson": ""}
_UNWRITTEN = (
    ".xlsx .xls .xlsm .ods .numbers .parquet .feather .arrow .json .xml .pdf .doc .docx .odt .rtf "
    ".db .sqlite .pkl .zip"
).split()
_FORMULA = re.compile(r"\s*(?![+-]\d+(?:\.\d+)?$)[=+@-].", re.DOTALL)
_QUOTED = re.compile('[",;\t\r\n]')  # a spreadsheet may take any of these marks for the delimiter
_MOST_REMEMBERED = 1 << 16

Column = list[Any] | Strings | np.ndarray


def is_table_output(path: str | Path) -> bool:
    """It refuses an ending that promises what we cannot write."""
    if (suffix := plain_suffix(path)) in _UNWRITTEN:
        cause = f"{suffix} files cannot be written. Name a .csv, .tsv, .jsonl or .conllu file."
        raise InputError(path, None, cause)
    return suffix in _DELIMITERS


class _Cells(dict[Any, bytes]):
    """Each value as it is written. Most strings come again, and are looked up."""

    def __init__(self, is_json: bool) -> None:
        self._is_json = is_json

    def __missing__(self, value: str | bool | int | None) -> bytes:
        if self._is_json or not isinstance(value, str):
            is_blank = value is None and not self._is_json
            cell = "" if is_blank else json.dumps(value, ensure_ascii=False)
        else:
            cell = "'" + value if _FORMULA.match(value) else value
            cell = '"' + cell.replace('"', '""') + '"' if _QUOTED.search(cell) else cell
        content = cell.encode("utf-8", "replace")  # a file's name may have bytes that are no text
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        if isinstance(value, str):
            self[value] = content
        return content


def write_table(header: Sequence[str], parts: Iterable[Sequence[Column]], path: str | Path) -> None:
    """Each part has a list, or an array of numbers, for each column."""
    delimiter = _DELIMITERS[plain_suffix(path)]
    cells = _Cells(is_json=not delimiter)
    if delimiter:
        glue = [b"", *[delimiter.encode()] * (len(header) - 1), b"\n"]
    else:
        glue = [(b", " if n else b"{") + cells[name] + b": " for n, name in enumerate(header)]
        glue.append(b"}\n")
    with open_output(path) as file:
        if delimiter:  # Excel needs the byte-order mark to read UTF-8
            file.write(
                codecs.BOM_UTF8
                + joined_rows([[name] for name in header], glue, cells, not delimiter)
            )
        for columns in parts:
            file.write(joined_rows(list(columns), glue, cells, not delimiter))


def word_columns(parsed: Parsed) -> list[Column]:
    """Those of WORD_HEADER."""
    assert parsed.spans is not None
    sizes, rows = np.diff(parsed.offsets), np.arange(len(parsed.heads))
    before = np.repeat(parsed.offsets[:-1], sizes) - 1
    owners = np.repeat(np.arange(len(sizes)), sizes)
    ids = [strings_of(each).take(owners) for each in (parsed.documents, parsed.names)]
    forms, lemmas, *tags, labels = map(strings_of, parsed.columns.values())
    heads = np.where(parsed.heads == rows, 0, parsed.heads - before)
    return [*ids, rows - before, *parsed.spans, forms, lemmas, *map(_emptied, tags), heads, labels]


def _emptied(tags: Strings) -> Strings:
    blank, empty = map(tags.table.number_of, (BLANK, ""))
    return Strings(tags.table, np.where(tags.numbers == blank, np.int32(empty), tags.numbers))
