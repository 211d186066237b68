"""Sentences to text. One that came from a file keeps every byte that was not changed."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import IO, Any, TypeVar

from spacy_nivre.formats.conll.columns import FORMATS, Layout
from spacy_nivre.formats.conll.conllu_lines import conllu_of
from spacy_nivre.formats.conll.editing import gap_after
from spacy_nivre.formats.conll.reading import sentences_in
from spacy_nivre.formats.conll.rendering import format_sentence
from spacy_nivre.formats.conll.spreadsheets import as_csv
from spacy_nivre.formats.streams import COMPRESSIONS, plain_suffix
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.files import atomic_file
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import Batch
from spacy_nivre.treebank.sentence import Passage, Sentence

Element = TypeVar("Element")
_SENTENCE_ID = re.compile(r"^(\ufeff?# *sent_id *= *)(\S+)", re.MULTILINE)


@contextmanager
def open_output(path: str | Path) -> Iterator[IO[bytes]]:
    """An atomic output, compressed if its name says so."""
    with atomic_file(path) as file:
        compression = COMPRESSIONS.get(Path(path).suffix.lower())
        if compression is None:
            yield file
        else:
            with compression.open(file, "wb") as packed:
                yield packed


def write_treebank(
    items: Iterable[Sentence | Passage | Batch],
    path: str | Path,
    format: str | None,
    id_prefix: str = "",
    joins: bool = False,
) -> None:
    """Writes sentences and passages as they were read, unless `format` names another.

    The first sets the encoding and, by default, the format.
    If it `joins` several inputs, a sentence whose ID is taken gets a number after it.
    """
    first, remaining = spy(items)
    origin = origin_of(first)
    format = format or (origin.layout.format if origin else "conllu")
    kept = origin if origin and origin.layout.format == format else None
    layout = kept.layout if kept else Layout(format, FORMATS[format][0])
    encoding, suffix = kept.encoding if kept else "utf-8", plain_suffix(path)[1:]
    if suffix in FORMATS and suffix != format:
        note(f"{path} is written as {format}. `convert --to {suffix}` changes that.")
    previous, n_new, reduced = None, 0, set[str]()
    distinct = _DistinctIds() if joins else str
    with open_output(path) as file:
        is_usual = (format, encoding) == ("conllu", "utf-8") and not (kept and kept.delimiter)
        for item in remaining if is_usual else sentences_for_batches(remaining):
            if isinstance(item, Batch):
                file.write(gap_after(previous or "\n\n").encode())
                content = conllu_of(item, id_prefix, n_new + 1)
                n_new += len(item.offsets) - 1
                file.write(distinct(content.decode()).encode() if joins else content)
                previous = "\n\n"
                continue
            origin = origin_of(item)
            if origin and (origin.layout.columns, origin.layout.spaced) == (
                layout.columns,
                layout.spaced,
            ):
                text = "".join(origin.lines)
            elif format == "conllu-plus":
                raise NivreError("only CoNLL-U Plus with the same columns is written as such.")
            else:
                text = ""
                for sentence in unpacked([item]):
                    n_new += 1
                    text += format_sentence(sentence, format, f"{id_prefix}{n_new}")
                if origin and origin.file not in reduced and _holds_more(origin.layout, layout):
                    reduced.add(origin.file)
                    note(f"What {format} has no place for in {origin.file} is left out.")
            if previous is not None and (origin is None or origin.first_line == 1):
                text = gap_after(previous) + text.lstrip("\ufeff")
            previous = text = distinct(text)
            if suffix == "csv" and kept and kept.delimiter:
                text = as_csv(text, kept.delimiter)
            try:
                file.write(text.encode(encoding))
            except UnicodeEncodeError as error:
                cause = f"{error.object[error.start]!r} cannot be written in {encoding}"
                raise NivreError(f"{path}: {cause}. Save the input as UTF-8 first.") from None


class _DistinctIds:
    """Changes the text of some sentences so that no `sent_id` comes twice."""

    def __init__(self) -> None:
        self._counts = Counter[str]()

    def __call__(self, text: str) -> str:
        return _SENTENCE_ID.sub(self._distinct, text)

    def _distinct(self, found: re.Match[str]) -> str:
        name = found[2]
        while name in self._counts:
            self._counts[found[2]] += 1
            name = f"{found[2]}-{self._counts[found[2]]}"
        self._counts[name] = 1
        return found[1] + name


def sentences_for_batches(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        yield from item.sentences() if isinstance(item, Batch) else [item]


def origin_of(item: object) -> Passage | None:
    return item if isinstance(item, Passage) else getattr(item, "origin", None)


def _holds_more(source: Layout, target: Layout) -> bool:
    return source.open_ended or not set(source.columns) <= set(target.columns)


def spy(items: Iterable[Element]) -> tuple[Element, Iterator[Element]]:
    """The first item, and all of them. With none, an output would be left empty."""
    remaining = iter(items)
    for first in remaining:
        return first, chain([first], remaining)
    raise NivreError("no valid sentence is left, so nothing was written.")


def unpacked(items: Iterable[Passage | Element]) -> Iterator[Sentence | Element]:
    def refuse(error: Exception) -> None:
        raise error

    for item in items:
        if isinstance(item, Passage):
            yield from sentences_in(item, True, refuse)
        else:
            yield item
