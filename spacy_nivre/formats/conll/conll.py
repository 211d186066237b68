"""The formats of treebanks in columns, which share one reader and one writer."""

import codecs
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from spacy_nivre.formats.conll.columns import COLUMN_FORMATS, CONLLU_COLUMNS
from spacy_nivre.formats.conll.conllu_lines import conllu_of
from spacy_nivre.formats.conll.editing import gap_after
from spacy_nivre.formats.conll.lines import Lines
from spacy_nivre.formats.conll.reading import in_lines, passages
from spacy_nivre.formats.conll.rendering import format_sentence
from spacy_nivre.formats.conll.spreadsheets import as_csv, delimiter_of, from_csv
from spacy_nivre.formats.contract import TREES, Format, Output, Reading
from spacy_nivre.formats.streams import Input, open_output, plain_suffix, split_lines
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import Batch, first_and_all
from spacy_nivre.treebank.layout import Layout
from spacy_nivre.treebank.sentence import BLANK, Passage

_ENDINGS = (".conll*", ".tab", ".malt*", ".dep*", ".dp", ".cupt")
_SENTENCE_ID = re.compile(r"^(\ufeff?# *sent_id *= *)(\S+)", re.MULTILINE)


def read(source: Input, reading: Reading) -> Iterator[Lines]:
    """Unless `--format` names the columns, the lines tell them."""
    blocks, delimiter = source.blocks(), delimiter_of(source.first_lines())
    if delimiter:
        blocks = map("".join, from_csv(map(split_lines, blocks), delimiter))
    format = reading.format if reading.format in COLUMN_FORMATS else None
    for passage in passages(source.name, blocks, format, source.encoding):
        yield Lines(replace(_with_all_columns(passage), delimiter=delimiter))


def _with_all_columns(passage: Passage) -> Passage:
    """Numbered words with nothing else become CoNLL-U, which has room for a tree."""
    layout = passage.layout
    if (layout.format, layout.columns) != ("urke", ("ID", "FORM")):
        return passage
    passage = in_lines(passage)
    lines = [
        "\t".join(cells + [BLANK] * 8) + "\n" if len(cells) == 2 and line[0] != "#" else line
        for line, cells in zip(passage.lines, map(layout.split, passage.lines))
    ]
    return replace(passage, lines=lines, layout=Layout("conllu", CONLLU_COLUMNS))


def write(batches: Iterable[Batch], output: Output) -> None:
    """Lines that came from a file keep every byte, unless the output names other columns.

    The first input sets the encoding and, by default, the columns.
    """
    first, batches = first_and_all(batches)
    origin, suffix = first.origin, plain_suffix(output.path)[1:]
    format = output.format or (origin.layout.format if origin else "conllu")
    kept = origin if origin and origin.layout.format == format else None
    layout = kept.layout if kept else Layout(format, COLUMN_FORMATS[format][0])
    encoding = kept.encoding if kept else "utf-8"
    delimiter = kept.delimiter if kept and suffix == "csv" else ""
    if suffix in COLUMN_FORMATS and suffix != format:
        note(f"{output.path} is written as {format}. `convert --to {suffix}` changes that.")
    pieces, distinct = _Pieces(layout, output.id_prefix), _DistinctIds() if output.joins else str
    encode = codecs.getincrementalencoder(encoding)().encode
    with open_output(output.path) as file:
        for piece in (piece for batch in batches for piece in pieces.of(batch)):
            if isinstance(piece, bytes) and encoding == "utf-8" and not (output.joins or delimiter):
                file.write(piece)
                continue
            text = distinct(piece if isinstance(piece, str) else piece.decode())
            try:
                file.write(encode(as_csv(text, delimiter) if delimiter else text))
            except UnicodeEncodeError as error:
                cause = f"{error.object[error.start]!r} cannot be written in {encoding}"
                raise NivreError(f"{output.path}: {cause}. Save the input as UTF-8.") from None


class _Pieces:
    """The text of batches in one layout. Parsed raw text comes as UTF-8, which is quicker."""

    def __init__(self, layout: Layout, id_prefix: str) -> None:
        self._layout, self._id_prefix = layout, id_prefix
        self._n_new, self._last, self._reduced = 0, "", set[str]()

    def of(self, batch: Batch) -> Iterator[str | bytes]:
        if batch.record is None and self._layout.format == "conllu":
            yield gap_after(self._last or "\n\n")
            yield conllu_of(batch, self._id_prefix, self._n_new + 1)
            self._n_new, self._last = self._n_new + len(batch.offsets) - 1, "\n\n"
        elif isinstance(batch.record, Lines) and self._fits(passage := batch.record.passage):
            yield self._next("".join(passage.lines), passage)
        else:
            for sentence in batch.sentences():
                if (origin := sentence.origin) and self._fits(origin):
                    yield self._next("".join(origin.lines), origin)
                    continue
                self._check_loss(origin)
                self._n_new += 1
                yield self._next(
                    format_sentence(sentence, self._layout.format, self._n_new), origin
                )

    def _fits(self, origin: Passage) -> bool:
        own, theirs = self._layout, origin.layout
        return (own.columns, own.spaced) == (theirs.columns, theirs.spaced)

    def _next(self, text: str, origin: Passage | None) -> str:
        if self._last and (origin is None or origin.first_line == 1):
            text = gap_after(self._last) + text.lstrip("\ufeff")
        self._last = text
        return text

    def _check_loss(self, origin: Passage | None) -> None:
        own = self._layout
        if own.format == "conllu-plus":
            raise NivreError("only CoNLL-U Plus with the same columns is written as such.")
        if origin and origin.file not in self._reduced:
            self._reduced.add(origin.file)
            if origin.layout.open_ended or not set(origin.layout.columns) <= set(own.columns):
                note(f"What {own.format} has no place for in {origin.file} is left out.")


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


FORMATS = [Format(x, _ENDINGS * (x == "conllu"), read, write, TREES) for x in COLUMN_FORMATS]
