"""JSON: an object on each line, or one array of objects."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from spacy_nivre.formats.contract import Column, Document, Reading
from spacy_nivre.formats.streams import Input, open_output
from spacy_nivre.formats.tables.documents import RowError, Table
from spacy_nivre.formats.tables.row_writer import joined_rows
from spacy_nivre.formats.tables.words import Cells, table_format
from spacy_nivre.formats.text.paragraphs import LONGEST_LINE
from spacy_nivre.support.errors import InputError


class _Number(str):
    """A number as it was written, since the ids 1.10 and 1.1 are two."""


class _Object(list[tuple[str, Any]]):
    """An object's names and values, with those that come twice."""


_NUMBERS: Any = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), _Number)
_decode = json.JSONDecoder(object_pairs_hook=_Object, strict=False, **_NUMBERS).decode
_encode = partial(json.dumps, ensure_ascii=False)


def _value_of(line: str) -> Any:
    try:
        return _decode(line.lstrip("\ufeff"))
    except (ValueError, RecursionError):
        return None


def is_object(line: str) -> bool:
    return line.lstrip("\ufeff \t").startswith("{") and bool(_value_of(line))


def _opening(source: Input) -> str:
    return next(filter(None, (line.strip("\ufeff \t\r\n") for line in source.first_lines())), "")


def read_lines(source: Input, reading: Reading) -> Iterator[Document]:
    if _opening(source).startswith("["):  # each ending is often given to the other's content
        yield from read_array(source, reading)
        return
    table = Table(source.name, reading)
    for number, line in enumerate(source.lines(LONGEST_LINE), 1):
        if line.strip("\ufeff \t\r\n"):
            yield from _row(table, number, _value_of(line))


def read_array(source: Input, reading: Reading) -> Iterator[Document]:
    if is_object(_opening(source)):
        yield from read_lines(source, reading)
        return
    try:
        rows = _decode(source.text().rstrip() or "[]")
    except (json.JSONDecodeError, RecursionError) as error:
        cause = f"this is not JSON ({getattr(error, 'msg', 'it is nested too deeply')})."
        raise InputError(source.name, getattr(error, "lineno", None), cause) from None
    table = Table(source.name, reading, has_lines=False)
    for number, row in enumerate(rows if type(rows) is list else [rows], 1):
        yield from _row(table, number, row)


def _row(table: Table, number: int, row: Any) -> Iterator[Document]:
    try:
        if not isinstance(row, _Object):
            what = (
                "JSON Lines, with one {...} on each line" if table.has_lines else 'a {"text": ...}'
            )
            raise table.fault(number, "no object", f"this is not {what}.")
        text, id_ = table.columns(number, [name for name, _ in row])
        if isinstance(row[text][1], _Object):
            cause = (
                "the text is not a string, but an object. In pandas, save with orient='records'."
            )
            raise table.fault(number, "no text", cause)
    except RowError as error:
        table.reading.reject(error)
        return
    name = None if id_ is None else row[id_][1]
    yield from table.row(
        number, row[text][1], name if isinstance(name, str | None) else _encode(name)
    )


def _write(
    is_array: bool, header: Sequence[str], parts: Iterable[Sequence[Column]], path: str | Path
) -> None:
    cells, opening = Cells(_encode), b",\n{" if is_array else b"{"
    glue = [(b", " if n else opening) + cells[name] + b": " for n, name in enumerate(header)]
    glue.append(b"}" if is_array else b"}\n")
    with open_output(path) as file:
        file.write(b"[" * is_array)
        rows = filter(None, (joined_rows(list(columns), glue, cells, True) for columns in parts))
        file.write(next(rows, b"").removeprefix(b","))
        file.writelines(rows)
        file.write(b"\n]\n" * is_array)


FORMATS = [
    table_format("jsonl", (".jsonl", ".ndjson"), read_lines, partial(_write, False)),
    table_format("json", (".json",), read_array, partial(_write, True)),
]
