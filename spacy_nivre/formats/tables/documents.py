"""Tables of documents: CSV, TSV and JSON Lines, with a text and perhaps an id in each row."""

import csv
import json
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from spacy_nivre.formats.conll.columns import is_heading
from spacy_nivre.formats.conll.recognition import is_docbin
from spacy_nivre.formats.listing import is_raw_text
from spacy_nivre.formats.streams import Input, plain_suffix
from spacy_nivre.formats.text.paragraphs import LONGEST_LINE
from spacy_nivre.support.errors import InputError

_JSON_SUFFIXES = (".jsonl", ".ndjson", ".json")
TABLE_SUFFIXES = (".csv", ".tsv", *_JSON_SUFFIXES)
_DELIMITERS = ",;\t|"
_TITLE_LINES = 10  # that may stand above the header
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")

Document = tuple[str, str]  # its id and its text


class Columns(NamedTuple):
    """The names that the user gave. Without them, the columns are `text` and `id`."""

    text: str | None = None
    id: str | None = None


def documents(source: Input, encoding: str | None, columns: Columns) -> Iterator[Document] | None:
    """None if the file is prose or a treebank."""
    if is_docbin(source.head):
        return None
    first = [line.lstrip("\ufeff") for line in source.first_lines(encoding)]
    suffix, wanted = plain_suffix(source.name), columns.text or "text"
    is_table = suffix in TABLE_SUFFIXES or any(columns)
    opening = next((line for line in first if line.strip()), "")
    lines = source.lines(source.encoding(encoding), LONGEST_LINE)
    if _is_object(opening) or (suffix in _JSON_SUFFIXES and is_raw_text(source, None, encoding)):
        return _from_json(source.name, lines, columns)
    widest = 1
    for number, line in enumerate(first[: _TITLE_LINES if is_table else 1]):
        delimiter, names = _split_header(line, wanted)
        filled = [name for name in names if name.strip()]
        # A header is wider than any title above it, so a cell `text` in a later row is no name.
        is_first = widest == 1 or len(filled) > widest
        widest = max(widest, len(filled))
        is_telling = is_table or _place_of("id", names) is not None
        if is_first and is_telling and _place_of(wanted, names) is not None:
            is_trees = any(map(str.isdigit, names)) and not is_raw_text(source, None, encoding)
            if is_trees or is_heading(names):
                return None
            dialect = {"delimiter": delimiter, "skipinitialspace": delimiter + " " in line}
            rows = _rows(source.name, islice(lines, number + 1, None), dialect, number + 2)
            return _from_rows(source.name, number + 1, names, rows, columns)
    if is_table and opening and is_raw_text(source, None, encoding):
        header = next((x for x in first if x.strip() and not x.startswith("sep=")), "")
        raise _no_column(source.name, 1, "text", wanted, _split_header(header, wanted)[1])
    return None


def _is_object(line: str) -> bool:
    try:
        return line.lstrip().startswith("{") and bool(json.loads(line))
    except (ValueError, RecursionError):
        return False


def _split_header(line: str, wanted: str) -> tuple[str, list[str]]:
    """One column alone is read as if tabs parted the cells, since its commas may lack quotes."""
    cuts = [
        (each, next(csv.reader([line[:10_000]], delimiter=each, skipinitialspace=True), []))
        for each in ("\t", *_DELIMITERS)
    ]
    return max(cuts, key=lambda cut: (_place_of(wanted, cut[1]) is not None, len(cut[1])))


def _place_of(name: str, names: Sequence[str]) -> int | None:
    if name in names:
        return names.index(name)
    plain = [each.strip().casefold() for each in names]
    return plain.index(name.casefold()) if name.casefold() in plain else None


def _no_column(file: str, line: int, kind: str, name: str, names: Iterable[str]) -> InputError:
    listed = ", ".join(repr(each[:40]) for each in islice(names, 30))
    cause = f"there is no column {name!r}. The columns are {listed}. Name one with --{kind}-column"
    return InputError(
        file, line, cause + (", or give --format text for prose." * (kind == "text") or ".")
    )


def _places(file: str, line: int, names: list[str], columns: Columns) -> tuple[int, int | None]:
    text, id_ = _place_of(columns.text or "text", names), _place_of(columns.id or "id", names)
    if text is None:
        raise _no_column(file, line, "text", columns.text or "text", names)
    if id_ is None and columns.id:
        raise _no_column(file, line, "id", columns.id, names)
    for place in (text, id_):
        if place is not None and names.count(names[place]) > 1:
            raise InputError(file, line, f"two columns are named {names[place]!r}. Rename one.")
    return text, id_


def _rows(
    file: str, lines: Iterator[str], dialect: dict[str, Any], number: int
) -> Iterator[tuple[int, list[str]]]:
    """Each with the number of its first line."""
    waiting, taken = deque[str](), list[str]()

    def feed() -> Iterator[str]:
        while line := waiting.popleft() if waiting else next(lines, ""):
            taken.append(line)
            yield line

    csv.field_size_limit(LONGEST_LINE)
    while True:
        try:
            cells = next(csv.reader(feed(), strict=True, **dialect))
        except StopIteration:
            return
        except csv.Error as error:
            if dialect["delimiter"] != "\t":
                cause = f"the row's quotation marks are wrong ({error}). Double those in a cell."
                raise InputError(file, number, cause) from None
            # Scripts write tabs with no quoting, so there a quotation mark is just text.
            cells = taken[0].rstrip("\r\n").split("\t")
            waiting.extendleft(reversed(taken[1:]))
            del taken[1:]
        yield number, cells
        number += len(taken)
        taken.clear()


def _from_rows(
    file: str, line: int, names: list[str], rows: Iterable[tuple[int, list[str]]], columns: Columns
) -> Iterator[Document]:
    text, id_ = _places(file, line, names, columns)
    width = max(place for place, name in enumerate(names, 1) if name.strip())
    for number, cells in rows:
        if any(map(str.strip, cells[width:])):
            cause = f"the row has {len(cells)} cells, and the header {width}."
            raise InputError(file, number, f"{cause} Put its text in quotation marks.")
        if any(map(str.strip, cells)) and cells != names:
            cells += [""] * width
            yield (id_ is not None and cells[id_].strip()) or f"{file}:{number}", cells[text]


def _from_json(file: str, lines: Iterable[str], columns: Columns) -> Iterator[Document]:
    for number, line in enumerate(lines, 1):
        if not line.strip("\ufeff \t\r\n"):
            continue
        try:
            row: Any = json.loads(line.lstrip("\ufeff"), strict=False)
        except (ValueError, RecursionError):
            row = None
        if not isinstance(row, dict):
            raise InputError(file, number, "this is not JSON Lines, with one {...} on each line.")
        values, (text_place, id_place) = [*row.values()], _places(file, number, [*row], columns)
        text, id_ = values[text_place], None if id_place is None else values[id_place]
        if not isinstance(text, str | None):
            raise InputError(file, number, f"the text is not a string, but {text!r:.40}.")
        name = f"{file}:{number}" if id_ in (None, "") else str(id_)
        if found := _NOT_TEXT.search(name + (text or "")):
            raise InputError(file, number, f"{found[0]!a} is not a character of text.")
        yield name, text or ""
