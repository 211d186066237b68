"""What all tables of documents share: a text and perhaps an id in each row."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any

from spacy_nivre.formats.contract import Document, Reading
from spacy_nivre.support.errors import NivreError, SentenceError
from spacy_nivre.support.progress import note

TITLE_ROWS = 10  # that may stand above the header
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")


class RowError(SentenceError):
    """A fault in one row, after which the table can still be read on."""

    unit = "row"


@dataclass
class Table:
    """Turns one file's rows into documents. Rows are numbered as its lines, if it has any."""

    file: str
    reading: Reading
    has_lines: bool = True
    _has_repeats: bool = False

    def fault(self, number: int, kind: str, cause: str) -> RowError:
        if self.has_lines:
            return RowError(self.file, number, cause, kind)
        return RowError(f"{self.file}, row {number}", None, cause, kind)

    def columns(self, number: int, names: Sequence[str]) -> tuple[int, int | None]:
        """The places of the text and the id, in the header that is row `number`."""
        wanted = {"text": self.reading.text_column, "id": self.reading.id_column}
        text, id_ = places = [place_of(name or kind, names) for kind, name in wanted.items()]
        for (kind, name), place in zip(wanted.items(), places):
            if place is None and (name or kind == "text"):
                listed = ", ".join(repr(each[:40]) for each in names[:30])
                cause = f"there is no column {name or kind!r}. The columns are {listed}. "
                cause += f"Name one with --{kind}-column"
                cause += ", or give --format text for prose." if kind == "text" else "."
                raise self.fault(number, f"no {kind}", cause)
            if place is not None and names.count(names[place]) > 1:
                cause = f"two columns are named {names[place]!r}. Rename one."
                raise self.fault(number, "one name twice", cause)
        assert text is not None
        return text, id_

    def row(self, number: int, text: Any, id_: str | None) -> Iterator[Document]:
        """Its document, unless it is rejected."""
        place = f"{self.file}:{number}".encode("utf-8", "replace").decode()
        name = (id_ or "").strip()
        if not (text is None or type(text) is str):
            cause = f"the text is not a string, but {text!s:.40}."
            self.reading.reject(self.fault(number, "no text", cause))
        elif found := _NOT_TEXT.search(name) or _NOT_TEXT.search(text or ""):
            cause = f"{found[0]!a} is not a character of text."
            self.reading.reject(self.fault(number, "broken character", cause))
        else:
            yield Document(self._distinct(name, place) if name else place, [text or ""])

    def _distinct(self, name: str, place: str) -> str:
        if hash(name) not in self.reading.id_hashes:
            self.reading.id_hashes.add(hash(name))
            return name
        if not self._has_repeats:
            note(f"An id that comes again gets its place, as in '{name} ({place})'.")
        self._has_repeats = True
        return f"{name} ({place})"


def header_row(rows: Iterable[Sequence[str]], wanted: str) -> int | None:
    """The first row with that name which is wider than any title above it."""
    widest = 1
    for number, names in enumerate(islice(rows, TITLE_ROWS)):
        width = sum(bool(name.strip()) for name in names)
        if place_of(wanted, names) is not None and (widest == 1 or width > widest):
            return number
        widest = max(widest, width)
    return None


def place_of(name: str, names: Sequence[str]) -> int | None:
    """Case and padding count only where they tell two columns apart."""
    if name in names:
        return names.index(name)
    plain = [each.strip().casefold() for each in names]
    return plain.index(name.casefold()) if name.casefold() in plain else None


@contextmanager
def needing_extra(format: str) -> Iterator[None]:
    """Around the import of a library of the extra `tables`."""
    try:
        yield
    except ImportError as error:
        advice = "In a clone of spacy-nivre, run: pip install '.[tables]'"
        raise NivreError(f"{format} files need {error.name}. {advice}") from None
