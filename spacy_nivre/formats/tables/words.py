"""What all tables that we write share: by default, they have a row for each word."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from spacy_nivre.formats.contract import (
    DOCUMENTS,
    Column,
    Document,
    Format,
    Output,
    Reading,
    RowWriter,
)
from spacy_nivre.formats.placing import placed
from spacy_nivre.formats.streams import Input
from spacy_nivre.support.string_table import Strings, strings_of
from spacy_nivre.treebank.batch import COLUMNS, Batch
from spacy_nivre.treebank.sentence import BLANK

WORD_HEADER = "document sentence id start end word lemma upos xpos feats head label".split()
_MOST_REMEMBERED = 1 << 16


def table_format(
    name: str,
    endings: tuple[str, ...],
    read: Callable[[Input, Reading], Iterator[Document]],
    write_rows: RowWriter,
    has_signature: Callable[[bytes], bool] | None = None,
) -> Format:
    """`write_rows` takes the header, parts that have a Column for each name, and the path."""
    write = partial(write_words, write_rows)
    return Format(name, endings, read, write, DOCUMENTS, has_signature, write_rows)


def write_words(write_rows: RowWriter, batches: Iterable[Batch], output: Output) -> None:
    write_rows(WORD_HEADER, map(_word_columns, placed(batches, with_spans=True)), output.path)


def as_list(column: Column) -> list[Any]:
    return column if isinstance(column, list) else column.tolist()


class Cells(dict[Any, bytes]):
    """Each value as `spell` writes it. Most strings come again, and are looked up."""

    def __init__(self, spell: Callable[[Any], str]) -> None:
        self._spell = spell

    def __missing__(self, value: str | bool | int | None) -> bytes:
        content = self._spell(value).encode("utf-8", "replace")  # as a file's name may need
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        if isinstance(value, str):
            self[value] = content
        return content


def _word_columns(batch: Batch) -> list[Column]:
    """Those of WORD_HEADER."""
    sizes, rows = np.diff(batch.offsets), np.arange(len(batch.heads))
    before = np.repeat(batch.offsets[:-1], sizes) - 1
    owners = np.repeat(np.arange(len(sizes)), sizes)
    ids = [strings_of(each).take(owners) for each in (batch.documents, batch.names)]
    forms, lemmas, *tags, labels = map(batch.column, COLUMNS)
    heads = np.where(batch.heads == rows, 0, batch.heads - before)
    return [*ids, rows - before, *batch.spans, forms, lemmas, *map(_emptied, tags), heads, labels]


def _emptied(tags: Strings) -> Strings:
    blank, empty = map(tags.table.number_of, (BLANK, ""))
    return Strings(tags.table, np.where(tags.numbers == blank, np.int32(empty), tags.numbers))
