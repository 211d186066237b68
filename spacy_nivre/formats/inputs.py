"""The inputs of `parse` and `find`, whatever they hold, in parts that can be worked on apart."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby
from pathlib import Path
from typing import Any

from spacy_nivre.formats.conll.columns import LINES, TEXT_FORMATS, TOKENS, WORDS
from spacy_nivre.formats.listing import is_raw_text, list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.streams import STANDARD_INPUT, Input, open_input
from spacy_nivre.formats.tables.documents import Columns, documents
from spacy_nivre.formats.text.paragraphs import (
    Paragraph,
    blocks_of,
    in_batches,
    no_text,
    paragraphs_of,
    sentences_of_lines,
    word_lines,
)
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import STREAM, refuse_to_replace
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.sentence import Passage, batches

Part = Passage | list[Any]  # of stored Docs, paragraphs or sentences
_MOST_NAMED = 5


@dataclass
class Inputs:
    """With `locates`, a paragraph can tell where in its document each character was."""

    files: Sequence[str | Path]
    reader: Reader
    columns: Columns
    output: str | Path
    locates: bool = False
    _n_empty: int = 0
    _empty: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, paths: Sequence[str], reader: Reader, columns: Columns, output: str | Path
    ) -> "Inputs":
        for path in paths:
            if path != STREAM and not Path(path).exists():
                cause = (
                    "there is no such file. Text comes from a file or -, and -o names the output."
                )
                raise InputError(path, None, f"cannot be opened: {cause}")
        is_text = reader.format in TEXT_FORMATS
        files = list_files(paths, treebanks=not is_text, texts=is_text or reader.format is None)
        return cls(files, reader, columns, output)

    def parts(self) -> Iterator[Part]:
        """Short documents share a part. An empty one is an error only if all are."""
        pieces = chain.from_iterable(map(self._pieces, self.files))
        has_any = False
        run: Any
        for is_text, run in groupby(pieces, lambda piece: isinstance(piece, Paragraph)):
            yield from (in_batches if is_text else iter)(run)
            has_any = True
        if not has_any and self.files[1:]:
            raise InputError(self.files[0], 1, "the file holds no text, nor do the others.")
        if not has_any:
            raise no_text(STANDARD_INPUT if self.files[0] == STREAM else self.files[0])
        if count := self._n_empty:
            names = ", ".join(self._empty) + ", …" * (count > _MOST_NAMED)
            note(f"{count:,} {'documents are' if count > 1 else 'document is'} empty: {names}")

    def _pieces(self, path: str | Path) -> Iterator[Paragraph | Part]:
        reader = self.reader
        with open_input(path) as source:
            is_table = reader.format is None or (reader.format != WORDS and any(self.columns))
            table = documents(source, reader.encoding, self.columns) if is_table else None
            if table is not None:
                refuse_to_replace(self.output, [path])
                for name, text in table:
                    yield from self._unless_empty(name, self._text([text], name))
            elif reader.format == WORDS:
                words = batches(word_lines(source, reader.encoding, _id_of(path)))
                yield from self._unless_empty(source.name, words)
            elif is_raw_text(source, reader.format, reader.encoding):
                found = self._text(blocks_of(source, reader.encoding), _id_of(path))
                yield from self._unless_empty(source.name, found)
            elif self.files[1:] and not source.head.strip():
                yield from self._unless_empty(source.name, iter(()))
            else:
                yield from self._trees(source)

    def _text(self, blocks: Iterable[str], name: str) -> Iterator[Paragraph]:
        if self.reader.format in (LINES, TOKENS):
            return sentences_of_lines(blocks, name, self.locates)
        return paragraphs_of(blocks, name, self.locates)

    def _trees(self, source: Input) -> Iterator[Part]:
        for part in (parts := self.reader.parts(source)):
            if isinstance(part, Passage):
                yield part
            else:
                yield from batches(chain([part], parts))  # type: ignore[misc,type-var]

    def _unless_empty(self, name: str, pieces: Iterator[Any]) -> Iterator[Any]:
        if (first := next(pieces, None)) is not None:
            return chain([first], pieces)
        self._n_empty += 1
        self._empty += [name] * (self._n_empty <= _MOST_NAMED)
        return iter(())


def _id_of(path: str | Path) -> str:
    """A file's name may have bytes that are no text."""
    return "" if str(path) == STREAM else str(path).encode("utf-8", "replace").decode()
