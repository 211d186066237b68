"""DocBin files, read and written a Doc at a time.

spaCy's DocBin class holds a whole corpus in memory, so its format is handled here: a zlib stream
of one msgpack map.
"""

import struct
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

import numpy as np
import srsly
from spacy import symbols
from spacy.strings import get_string_id
from srsly.msgpack import Unpacker

from spacy_nivre.formats.docbin.stored_doc import STORED_IDS, StoredDoc, pack
from spacy_nivre.formats.streams import Input, open_output
from spacy_nivre.support.errors import InputError
from spacy_nivre.treebank.sentence import BLANK

_BLOBS = ("tokens", "spaces", "lengths")
_LISTS = ("cats", "flags", "span_groups", "user_data")
_SYMBOLS = {number: name for name, number in symbols.IDS.items()}  # strings that need no storing
_PIECE = 1 << 20


def write_docbin(docs: Iterable[StoredDoc], path: str | Path) -> None:
    strings, n_docs = set[str](), 0
    with ExitStack() as stack:
        file = stack.enter_context(open_output(path))
        spools = {name: stack.enter_context(tempfile.TemporaryFile()) for name in _BLOBS + _LISTS}
        for doc in docs:
            spools["tokens"].write(doc.array.tobytes())
            spools["spaces"].write(doc.spaces)
            spools["lengths"].write(np.int32(len(doc.array)).tobytes())
            for name in _LISTS:
                spools[name].write(pack(getattr(doc, name)))
            strings.update(doc.strings.values())
            n_docs += 1
            if spools["tokens"].tell() >= 1 << 32:
                raise InputError(path, None, "a DocBin holds 41 million words. Split the treebank.")
        squeeze = zlib.compressobj(1)
        small = {"version": "0.1", "attrs": STORED_IDS, "strings": sorted(strings)}
        file.write(squeeze.compress(bytes([0x80 + len(small) + len(spools)]) + pack(small)[1:]))
        for name, spool in spools.items():
            # msgpack's headers for bytes and for a list, with 32-bit lengths.
            marker, size = (0xC6, spool.tell()) if name in _BLOBS else (0xDD, n_docs)
            file.write(squeeze.compress(pack(name) + struct.pack(">BI", marker, size)))
            spool.seek(0)
            while piece := spool.read(_PIECE):
                file.write(squeeze.compress(piece))
        file.write(squeeze.flush())


def read_docbin(source: Input) -> Iterator[StoredDoc]:
    try:
        with tempfile.TemporaryFile() as spool:
            _inflate(source, spool)
            yield from _read_docs(source.name, spool)
    except InputError:
        raise
    except (zlib.error, ValueError, KeyError, TypeError, IndexError, StopIteration, struct.error,
            AttributeError, srsly.msgpack.UnpackException) as error:  # fmt: skip
        raise InputError(source.name, None, f"this is not a whole DocBin ({error}).") from None


def _inflate(source: Input, spool: IO[bytes]) -> None:
    inflater = zlib.decompressobj()
    while chunk := source.read(_PIECE):
        while chunk:
            spool.write(inflater.decompress(chunk, _PIECE))
            chunk = inflater.unconsumed_tail
    spool.write(inflater.flush())
    if not inflater.eof:
        raise ValueError("it ends too early")


class _Cursor:
    """A reader with its own place in a shared file."""

    def __init__(self, file: IO[bytes], position: int) -> None:
        self.file, self.position = file, position

    def read(self, size: int) -> bytes:
        self.file.seek(self.position)
        content = self.file.read(size)
        self.position += len(content)
        return content

    def unpacker(self) -> Any:
        return Unpacker(self, raw=False, read_size=1 << 16, max_buffer_size=(1 << 31) - 1)


def _find_fields(spool: IO[bytes]) -> dict[str, tuple[int, int]]:
    """Where each value of the map starts and ends."""
    fields, position = {}, 1
    for _ in range(_Cursor(spool, 0).read(1)[0] - 0x80):
        unpacker = _Cursor(spool, position).unpacker()
        name = unpacker.unpack()
        start = position + unpacker.tell()
        if name in _BLOBS:
            header = _Cursor(spool, start).read(5)
            width = {0xC4: 1, 0xC5: 2, 0xC6: 4}[header[0]]
            start += 1 + width
            position = start + int.from_bytes(header[1 : 1 + width], "big")
        else:
            for _ in range(unpacker.read_array_header() if name in _LISTS else 1):
                unpacker.skip()
            position += unpacker.tell()
        fields[name] = (start, position)
    return fields


def _read_docs(file: str, spool: IO[bytes]) -> Iterator[StoredDoc]:
    fields = _find_fields(spool)
    cursors = {field: _Cursor(spool, start) for field, (start, _) in fields.items()}
    attributes = cursors["attrs"].unpacker().unpack()
    strings = {get_string_id(text): text for text in cursors["strings"].unpacker().unpack()}
    known = {**_SYMBOLS, get_string_id(BLANK): BLANK, **strings}
    lists = {name: cursors[name].unpacker() for name in _LISTS if name in cursors}
    lists = {name: values for name, values in lists.items() if values.read_array_header()}
    if cursors["lengths"].position == fields["lengths"][1]:
        raise InputError(file, None, "the DocBin holds no sentences.")
    for number in range(1, (fields["lengths"][1] - fields["lengths"][0]) // 4 + 1):
        (size,) = struct.unpack("=i", cursors["lengths"].read(4))
        if not 0 <= size <= fields["spaces"][1] - cursors["spaces"].position:
            raise ValueError("a Doc's length is wrong")
        stored = np.frombuffer(cursors["tokens"].read(8 * size * len(attributes)), np.uint64)
        array = np.zeros((size, len(STORED_IDS)), np.uint64)
        for column, attribute in enumerate(STORED_IDS):
            if attribute in attributes:
                array[:, column] = stored[attributes.index(attribute) :: len(attributes)]
        # Spans and user data may name any string, so the first Doc carries them all.
        own = {key: known[key] for key in set(array.ravel().tolist()) if key in known}
        own |= strings if number == 1 else {}
        rest = {name: values.unpack() for name, values in lists.items()}
        yield StoredDoc(f"{file}, Doc {number}", array, cursors["spaces"].read(size), own, **rest)
