"""What a file format is: a name, its endings, a reader and a writer.

A reader gives what its file holds: Documents of text, or Records of sentences. `Reader` makes
batches of those. A writer takes batches.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.formats.streams import Input
from spacy_nivre.support.errors import SentenceError
from spacy_nivre.support.string_table import Strings
from spacy_nivre.treebank.batch import Batch, Record

TEXT, DOCUMENTS, TREES = "text", "a table of documents", "trees"  # what a file may hold
Column = list[Any] | Strings | np.ndarray
RowWriter = Callable[[Sequence[str], Iterable[Sequence[Column]], str | Path], None]


class Document(NamedTuple):
    """A text with an id. A blank line ends a paragraph."""

    id: str
    blocks: Iterable[str]  # the text, in pieces that are whole lines


@dataclass
class Reading:
    """The user's options for reading, and a record of what `skip_invalid` has passed over."""

    format: str | None = None
    encoding: str | None = None
    skip_invalid: bool = False
    text_column: str | None = None
    id_column: str | None = None
    skipped: Counter[str] = field(default_factory=Counter)  # by the kind of fault
    first_skipped: dict[str, SentenceError] = field(default_factory=dict)
    id_hashes: set[int] = field(default_factory=set)  # of the rows so far

    def reject(self, error: SentenceError) -> None:
        """For a sentence or a row that is broken, in a file that can be read on."""
        if not self.skip_invalid:
            raise error
        self.skipped[error.kind] += 1
        self.first_skipped.setdefault(error.kind, error)


class Output(NamedTuple):
    """Where to write, and how."""

    path: str | Path
    format: str | None = None  # if the user has named one
    per_doc: int = 10  # sentences, in a DocBin
    joins: bool = False  # several inputs, whose sentences' IDs may clash
    id_prefix: str = ""  # for the sentences that are found in raw text


@dataclass(frozen=True)
class Format:
    """One of `registry.FORMATS`. Its libraries are slow to import, and so wait until it is used."""

    name: str
    endings: tuple[str, ...]  # in lower case; * stands for any letters
    read: Callable[[Input, Reading], Iterator[Document] | Iterator[Record]]
    write: Callable[[Iterable[Batch], Output], None] | None = None
    holds: str = TEXT
    has_signature: Callable[[bytes], bool] | None = None  # a binary format knows its first bytes
    write_rows: RowWriter | None = None  # a table takes any columns, such as those of `find`
