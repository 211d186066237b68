"""The format `docbin`. The rest of this folder imports spaCy, and so waits until it is used."""

import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from spacy_nivre.formats.contract import TREES, Format, Output, Reading
from spacy_nivre.formats.streams import Input
from spacy_nivre.support.errors import check_range
from spacy_nivre.treebank.batch import Batch, Record, Reject, refuse
from spacy_nivre.treebank.partial import rejoined
from spacy_nivre.treebank.sentence import Sentence, batches

if TYPE_CHECKING:
    from spacy_nivre.formats.docbin.stored_doc import StoredDoc

_SENTENCES_A_ROW = 10_000  # the most, in the Doc of a table's row


class Docs(Record):
    """Some Docs of a DocBin, with all that they hold."""

    def __init__(self, docs: Sequence["StoredDoc"]) -> None:
        self.docs = docs

    def sentences(self, with_trees: bool = True, reject: Reject = refuse) -> Iterator[Sentence]:
        return (each for doc in self.docs for each in doc.sentences(with_trees, reject))

    def partial_sentences(self, reject: Reject) -> Iterator[Sentence]:
        return (each for doc in self.docs for each in rejoined(doc.all_sentences()))

    def extras(self) -> str:
        return next((f"{x.name} has {', '.join(x.extras())}" for x in self.docs if x.extras()), "")


def read(source: Input, reading: Reading) -> Iterator[Docs]:
    from spacy_nivre.formats.docbin.container import read_docbin

    return map(Docs, batches(read_docbin(source)))


def write(all_batches: Iterable[Batch], output: Output) -> None:
    from spacy_nivre.formats.docbin.container import write_docbin

    check_range("the number of sentences a Doc", output.per_doc, 1)
    write_docbin(_as_docs(all_batches, output.per_doc), output.path)


def _as_docs(all_batches: Iterable[Batch], per_doc: int) -> Iterator["StoredDoc"]:
    """Docs stay as they are. A new one never joins two documents that have ids."""
    from spacy_nivre.formats.docbin.stored_doc import StoredDoc

    group, document = list[Sentence](), ""
    for batch in all_batches:
        if isinstance(batch.record, Docs):
            yield from [StoredDoc.of(group, document)] if group else []
            yield from batch.record.docs
            group, document = [], ""
            continue
        for sentence in batch.sentences():
            around = sentence.surroundings
            opens = around.opens == "newdoc" and (around.document or document)
            if group and (opens or len(group) >= (_SENTENCES_A_ROW if batch.is_rows else per_doc)):
                yield StoredDoc.of(group, document)
                group = []
            document = around.document if opens else document
            group.append(sentence)
    if group:
        yield StoredDoc.of(group, document)


def is_docbin(head: bytes) -> bool:
    try:
        return b"version" in zlib.decompressobj().decompress(head, 16)
    except zlib.error:
        return False


FORMAT = Format("docbin", (".spacy",), read, write, TREES, is_docbin)
