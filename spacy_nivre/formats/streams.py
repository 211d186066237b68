"""Files as bytes and as text. Compression, encodings and line ends are dealt with here alone."""

import codecs
import io
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any

import webencodings
from xopen import xopen

from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.files import STREAM, atomic_file

MAX_LINE = 1_000_000  # characters
STANDARD_INPUT = "standard input"
_CHUNK = 1 << 18
_COMPRESSIONS = (".gz", ".bz2", ".xz")
_NOT_LINE_ENDS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"  # though the quicker `splitlines` cuts there
_XML_ENCODING = re.compile(rb"""<\?xml[^>]* encoding=["'](?!(?i:utf))([-\w]+)""")
_NAME_IT = (
    "name the file's encoding, as in --encoding cp1252. UTF-16 with no byte-order mark is "
    "utf-16-le or utf-16-be"
)
_MARKED, _SURROGATES = "spacy_nivre.marked", 0xDC00


def _mark(error: Any) -> tuple[str, int]:
    """A wrong byte becomes a NUL and a surrogate, which no text has, so its line can be told."""
    return "\0" + chr(_SURROGATES + error.object[error.start]), error.end


codecs.register_error(_MARKED, _mark)


class Input(io.RawIOBase):
    """An open file, already decompressed. Its `head` can be looked at, even on a stream."""

    def __init__(self, name: str, stream: IO[bytes], encoding: str | None) -> None:
        self.name, self._stream = name, stream
        self.head = self._unread = self._next(_CHUNK)
        self.encoding = _codec(self.head, encoding or "utf-8")

    def _next(self, size: int) -> bytes:
        try:
            return self._stream.read(size)
        except Exception as error:  # each decompressor has errors of its own
            raise InputError(self.name, None, f"cannot be read to its end: {error}.") from None

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        content = self._unread[: len(buffer)] or self._next(len(buffer))
        buffer[: len(content)], self._unread = content, self._unread[len(content) :]
        return len(content)

    @property
    def id(self) -> str:
        """Of the document that it is. A file's name may have bytes that are no text."""
        return "" if self.name == STANDARD_INPUT else self.name.encode("utf-8", "replace").decode()

    @contextmanager
    def copy(self) -> Iterator[IO[bytes]]:
        """Its bytes in a file in which a library can seek."""
        with tempfile.TemporaryFile() as file:
            shutil.copyfileobj(self, file)
            file.seek(0)
            yield file

    def first_lines(self) -> list[str]:
        """A sample, to tell what the file is."""
        lines = split_lines(self.head.decode(self.encoding, "replace"))
        return (lines[:-1] if len(self.head) == _CHUNK and lines[1:] else lines)[:500]

    def unmarked_blocks(self, max_line: int = MAX_LINE) -> Iterator[str]:
        """As `blocks`, with no byte-order mark."""
        blocks = self.blocks(max_line)
        return chain([next(blocks, "").removeprefix("\ufeff")], blocks)

    def lines(self, max_line: int = MAX_LINE) -> Iterator[str]:
        """With their ends, and no byte-order mark."""
        return chain.from_iterable(map(split_lines, self.unmarked_blocks(max_line)))

    def text(self) -> str:
        """All of it, with no byte-order mark."""
        return "".join(self.unmarked_blocks(sys.maxsize - 1))

    def blocks(self, max_line: int = MAX_LINE, remedy: str = _NAME_IT) -> Iterator[str]:
        """Runs of whole lines, with their ends and any mark. Only LF, CRLF and CR end a line."""
        file, line = io.TextIOWrapper(io.BufferedReader(self), self.encoding, _MARKED, ""), 1
        try:
            while text := file.read(_CHUNK):
                if len(rest := file.readline(max_line + 1)) > max_line:
                    cause = f"the line is longer than {max_line:,} characters."
                    raise InputError(self.name, line + count_lines(text), cause)
                if (place := (text := text + rest).find("\0")) >= 0:
                    byte = ord(text[place + 1 : place + 2] or " ") - _SURROGATES
                    what = f"byte 0x{byte:02X}" if 0 <= byte < 256 else "a NUL byte"
                    cause = f"{what} is not valid in {self.encoding.upper()} text: {remedy}."
                    raise InputError(self.name, line + count_lines(text[:place]), cause)
                line += count_lines(text)
                yield text
        except UnicodeError as error:
            raise InputError(self.name, line, f"{error}: {remedy}.") from None


def _codec(head: bytes, given: str) -> str:
    """That of the byte-order mark, or else the given one. The text keeps its mark."""
    try:
        name = codecs.lookup(given).name.removesuffix("-sig")
        "".encode(name)
    except LookupError:
        raise NivreError(f"unknown encoding {given!r}. Try cp1252 or latin-1.") from None
    if name.startswith("utf-32"):  # whose mark starts as UTF-16's does
        return name
    unmarked = webencodings.Encoding(name, codecs.lookup(name))
    return webencodings.decode(head[:4], unmarked, "ignore")[1].codec_info.name


def count_lines(text: str) -> int:
    """The line ends in a text."""
    return text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)


def split_lines(text: str) -> list[str]:
    if any(character in text for character in _NOT_LINE_ENDS):
        return io.StringIO(text, newline="").readlines()
    return text.splitlines(keepends=True)


@contextmanager
def open_input(path: str | Path, encoding: str | None = None) -> Iterator[Input]:
    name = STANDARD_INPUT if str(path) == STREAM else str(path)
    with ExitStack() as stack:
        try:
            file = (
                sys.stdin.buffer if str(path) == STREAM else stack.enter_context(open(path, "rb"))
            )
        except OSError as error:
            raise InputError(path, None, f"cannot be opened: {error.strerror}.") from None
        yield Input(name, xopen(file, "rb", threads=0), encoding)


@contextmanager
def open_output(path: str | Path) -> Iterator[IO[bytes]]:
    """An atomic output, compressed if its name says so."""
    suffix: Any = Path(path).suffix.lower()
    with atomic_file(path) as file:
        if suffix not in _COMPRESSIONS:
            yield file
            return
        with xopen(file, "wb", threads=0, format=suffix[1:]) as packed:
            yield packed


def plain_suffix(path: str | Path) -> str:
    """The suffix under any compression: `.txt` for `a.txt.gz`."""
    path = Path(str(path).lower())
    return Path(path.stem).suffix if path.suffix in _COMPRESSIONS else path.suffix


def read_text(path: str | Path) -> str:
    """A file of settings, whole, with LF line ends. An XML file may declare its encoding."""
    with open_input(path) as source:
        if declared := _XML_ENCODING.match(source.head):
            source.encoding = _codec(b"", declared[1].decode())
        lines = split_lines("".join(source.blocks(remedy="save it as UTF-8")))
    return "".join(line.rstrip("\r\n") + "\n" for line in lines).lstrip("\ufeff")
