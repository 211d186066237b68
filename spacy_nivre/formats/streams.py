"""Bytes to lines: compression, encodings and line ends are dealt with here alone."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from pathlib import Path
from typing import IO

from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.files import STREAM

MAX_LINE = 1_000_000  # characters
STANDARD_INPUT = "standard input"
_CHUNK = 1 << 18
_NOT_LINE_ENDS = "\v\f\x1c\x1d\x1e\x85\u2028\u2029"  # though the quicker `splitlines` cuts there
_NOT_TEXT = "a NUL byte: this is not text, or is UTF-16 with no byte-order mark. If it is, {}."
_XML_ENCODING = re.compile(rb"""<\?xml[^>]* encoding=["'](?!(?i:utf))([-\w]+)""")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
COMPRESSIONS = {".gz": gzip, ".bz2": bz2, ".xz": lzma}


class Input:
    """An open file, already decompressed, whose first bytes can be looked at."""

    def __init__(self, name: str, stream: IO[bytes]) -> None:
        self.name, self._stream = name, stream
        self.head = self._read()

    def _read(self) -> bytes:
        try:
            return self._stream.read(_CHUNK)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise InputError(self.name, None, f"cannot be read to its end: {error}.") from None

    def chunks(self) -> Iterator[bytes]:
        chunk = self.head
        while chunk:
            yield chunk
            chunk = self._read()

    def encoding(self, given: str | None) -> str:
        """Always a codec that passes a byte-order mark through, so it can be written back."""
        marked = next((name for mark, name in _MARKS.items() if self.head.startswith(mark)), None)
        try:
            name = codecs.lookup(given or marked or "utf-8").name.removesuffix("-sig")
            "".encode(name)
        except LookupError:
            raise NivreError(f"unknown encoding {given!r}. Try cp1252 or latin-1.") from None
        if marked and not marked.startswith(name):
            cause = f"the byte-order mark says {marked}, not {given}. Leave out --encoding."
            raise InputError(self.name, 1, cause)
        if not marked and name in ("utf-16", "utf-32"):
            cause = f"there is no byte-order mark. Name the order: {name}-le or {name}-be."
            raise InputError(self.name, 1, cause)
        return marked or name

    def first_lines(self, encoding: str | None) -> list[str]:
        """A sample, to tell what the file is."""
        lines = split_lines(self.head.decode(self.encoding(encoding), "replace"))
        return (lines[:-1] if len(self.head) == _CHUNK and lines[1:] else lines)[:500]

    def lines(self, encoding: str, max_line: int = MAX_LINE) -> Iterator[str]:
        return chain.from_iterable(map(split_lines, self.blocks(encoding, max_line)))

    def blocks(
        self, encoding: str, max_line: int = MAX_LINE, remedy: str | None = None
    ) -> Iterator[str]:
        """Runs of whole lines, with their ends. LF, CRLF and CR end a line, and nothing else does.

        `remedy` replaces the advice to use --encoding, for a file which that does not reach.
        """
        decoder = codecs.getincrementaldecoder(encoding)()
        done, unfinished = 0, ""
        chunks = self.chunks()
        while True:
            # A long line is read in ever larger steps, or copying it would take quadratic time.
            chunk = b"".join(islice(chunks, 1 + len(unfinished) // _CHUNK))
            try:
                text = unfinished + decoder.decode(chunk, final=not chunk)
            except UnicodeDecodeError as error:
                text = unfinished + error.object.decode(encoding, "replace")
                if "\0" not in text:
                    before = unfinished + error.object[: error.start].decode(encoding, "replace")
                    line = done + len(split_lines(before + " "))
                    byte = error.object[error.start]
                    cause = f"byte 0x{byte:02X} is not valid {encoding.upper()}"
                    cause += f": {remedy}." if remedy else f". {_guesses(error)}"
                    raise InputError(self.name, line, cause) from None
            if "\0" in text:
                line = done + len(split_lines(text[: text.index("\0") + 1]))
                cause = _NOT_TEXT.format(remedy or "use --encoding utf-16-le or utf-16-be")
                raise InputError(self.name, line, cause)
            if len(text) > max_line:
                for number, line_text in enumerate(split_lines(text), done + 1):
                    if len(line_text) > max_line:
                        cause = f"the line is longer than {max_line:,} characters."
                        raise InputError(self.name, number, cause)
            # The last line may go on in the next chunk, even after a CR.
            end = text.rfind("\n") + 1
            end = max(end, text.rfind("\r", end, -1) + 1) if chunk else len(text)
            text, unfinished = text[:end], text[end:]
            done += count_lines(text)
            yield text
            if not chunk:
                return


def count_lines(text: str) -> int:
    """The line ends in a text."""
    return text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)


def split_lines(text: str) -> list[str]:
    if any(character in text for character in _NOT_LINE_ENDS):
        return io.StringIO(text, newline="").readlines()
    return text.splitlines(keepends=True)


def _guesses(error: UnicodeDecodeError) -> str:
    """Code pages cannot be told apart for sure, so guesses are shown and never assumed."""
    from charset_normalizer import from_bytes

    content = error.object
    line = content[content.rfind(b"\n", 0, error.start) + 1 :].splitlines()[0]
    readings: dict[str, str] = {}
    # The commonest is always shown, since a few accents are too little to guess from.
    for guess in ["cp1252", *(match.encoding for match in from_bytes(content))]:
        readings.setdefault(" ".join(line.decode(guess, "replace").split())[:70], guess)
    shown = [f"\n  --encoding {guess}: {text}" for text, guess in readings.items()][:4]
    return f"Name the file's encoding. One of these may read the line rightly:{''.join(shown)}"


@contextmanager
def open_input(path: str | Path) -> Iterator[Input]:
    with ExitStack() as stack:
        if str(path) == STREAM:
            name, stream = STANDARD_INPUT, sys.stdin.buffer
        else:
            name = str(path)
            try:
                stream = stack.enter_context(Path(path).open("rb"))
            except OSError as error:
                raise InputError(path, None, f"cannot be opened: {error.strerror}.") from None
        source = Input(name, stream)
        for suffix, magic in ((".gz", b"\x1f\x8b"), (".bz2", b"BZh"), (".xz", b"\xfd7zXZ")):
            if source.head.startswith(magic) and (suffix != ".bz2" or source.head[4:6] == b"1A"):
                packed = io.BufferedReader(_ChunkReader(source.chunks()))
                source = Input(name, stack.enter_context(COMPRESSIONS[suffix].open(packed)))
                break
        yield source


def plain_suffix(path: str | Path) -> str:
    """The suffix under any compression: `.txt` for `a.txt.gz`."""
    path = Path(str(path).lower())
    return Path(path.stem).suffix if path.suffix in COMPRESSIONS else path.suffix


def read_text(path: str | Path) -> str:
    """A small file, whole, with LF line ends. An XML file may declare its encoding."""
    with open_input(path) as source:
        declared = _XML_ENCODING.match(source.head)
        encoding = source.encoding(declared[1].decode() if declared else None)
        lines = split_lines("".join(source.blocks(encoding, remedy="save it as UTF-8")))
        text = "".join(line.rstrip("\r\n") + "\n" for line in lines)
    return text.lstrip("\ufeff")


class _ChunkReader(io.RawIOBase):
    """A file that reads from an iterator of bytes."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._left = filter(None, chunks), memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        self._left = self._left or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(self._left))
        buffer[:size], self._left = self._left[:size], self._left[size:]
        return size
