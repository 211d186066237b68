"""Reads files and folders, whatever their format, as batches or as sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby, tee
from operator import itemgetter
from pathlib import Path
from typing import Any

from spacy_nivre.formats.contract import DOCUMENTS, TREES, Document, Format, Reading
from spacy_nivre.formats.detection import format_of
from spacy_nivre.formats.listing import Paths, list_files
from spacy_nivre.formats.registry import FORMATS
from spacy_nivre.formats.streams import STANDARD_INPUT, Input, open_input
from spacy_nivre.formats.text.paragraphs import paragraphs_of, sentences_of_lines
from spacy_nivre.support.errors import InputError, SentenceError, check_choice
from spacy_nivre.support.files import STREAM
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import (
    LINES,
    LONGEST_PARAGRAPH,
    PROSE,
    TOKENS,
    Batch,
    Paragraph,
    Record,
)
from spacy_nivre.treebank.sentence import Sentence, batches, fault_of

_CHARACTERS_AT_ONCE = 100_001
_MOST_NAMED = 5
_AfterGaps = tuple[list[tuple[str, ...]], Sentence | None]  # skipped sentences' words; the next


class Reader(Reading):
    """As a context manager, it reports at the end what was skipped."""

    def __enter__(self) -> "Reader":
        return self

    def __exit__(self, *_: object) -> None:
        if total := self.skipped.total():
            units = {error.unit + "s" * (total > 1) for error in self.first_skipped.values()}
            note(f"Skipped {total} invalid {' and '.join(sorted(units))}:")
        for kind, count in self.skipped.most_common():
            note(f"  {count} × {kind}. The first: {self.first_skipped[kind]}")

    def files(self, paths: Sequence[str], texts: bool = True) -> list[str | Path]:
        """A folder gives its treebanks and its `texts`, or the kind that the options name."""
        for path in paths:
            if path != STREAM and not Path(path).exists():
                advice = "Text comes from a file or -, and -o names the output."
                raise InputError(path, None, f"cannot be opened: there is no such file. {advice}")
        named = self._named_format() if self.format else None
        if self.text_column or self.id_column:
            return list_files(paths, formats=[x for x in FORMATS.values() if x.holds == DOCUMENTS])
        if named and named.holds != TREES and named.endings:
            return list_files(paths, formats=[named])
        has_trees = named and named.holds == TREES
        return list_files(paths, treebanks=has_trees is not False, texts=texts and not has_trees)

    def _named_format(self) -> Format:
        check_choice("format", self.format, FORMATS)
        return FORMATS[str(self.format)]

    def batches(
        self, files: Sequence[str | Path], longest: int = LONGEST_PARAGRAPH
    ) -> Iterator[Batch]:
        """Short documents share a batch. An empty one is an error only if all are."""
        cuts, empty = self.format if self.format in (LINES, TOKENS) else PROSE, list[str]()

        def pieces() -> Iterator[tuple[bool | None, Paragraph | Record]]:
            """Each after whether it is of a table's row, or None for a record."""
            for path in files:
                with open_input(path, self.encoding) as source:
                    format, each = format_of(source, self), None
                    is_blank = len(files) > 1 and not source.head.strip()
                    for each in () if is_blank else format.read(source, self):
                        if isinstance(each, Record):
                            yield None, self._sound(each, source)
                            continue
                        piece, is_row = None, format.holds == DOCUMENTS
                        for piece in _paragraphs(each, cuts, longest):
                            yield is_row, piece
                        empty.extend([] if piece else [each.id or source.name])
                    empty.extend([] if each else [source.name])

        run: Any = None
        for is_rows, run in groupby(pieces(), itemgetter(0)):
            if is_rows is None:
                yield from (Batch(record=record) for _, record in run)
                continue
            for texts in batches(map(itemgetter(1), run), _CHARACTERS_AT_ONCE, _text_size):
                yield Batch(texts, cuts=cuts, is_rows=is_rows)
        if run is None:
            cause = "the file holds no text" + (", nor do the others." if files[1:] else ".")
            raise InputError(STANDARD_INPUT if files[0] == STREAM else files[0], 1, cause)
        if count := len(empty):
            names = ", ".join(empty[:_MOST_NAMED]) + ", …" * (count > _MOST_NAMED)
            note(f"{count:,} {'documents are' if count > 1 else 'document is'} empty: {names}")

    def records(self, paths: Paths) -> Iterator[Record]:
        """Of files that must be treebanks."""
        for path in list_files(paths):
            with open_input(path, self.encoding) as source:
                records: Any = self._treebank_format(source).read(source, self)
                yield from (self._sound(each, source) for each in records)

    def _sound(self, record: Record, source: Input) -> Record:
        """A subclass checks its own sentences, and knows their places."""
        if type(record) is not Record:
            return record
        sound = []
        for each in record.sentences():
            each.surroundings = each.surroundings._replace(doc=source.name)
            if fault := fault_of(each):
                cause = f"the sentence {' '.join(each.forms[:5])!r} is broken ({fault})."
                self.reject(SentenceError(source.name, None, cause, fault, each.forms))
            else:
                sound.append(each)
        return Record(sound)

    def _treebank_format(self, source: Input) -> Format:
        format = self._named_format() if self.format else format_of(source, self)
        if format.name in (PROSE, "csv", "tsv") and not self.format:
            return FORMATS["conllu"]  # whose reader can say what is wrong with the lines
        if format.holds != TREES:
            raise InputError(source.name, None, "raw text has no trees. Give it to `parse`.")
        return format

    def read(self, paths: Paths, with_trees: bool = True) -> Iterator[Sentence]:
        for record in self.records(paths):
            yield from record.sentences(with_trees, self.reject)

    def read_trees(self, paths: Paths) -> Iterator[Sentence]:
        """As `read`, where every sentence must have heads."""
        for sentence in self.read(paths):
            if sentence.heads is None:
                cause = "this sentence has no heads, and a tree is needed here."
                self.reject(SentenceError(*sentence.place(), cause, "no heads", sentence.forms))
            else:
                yield sentence

    def read_partial(self, paths: Paths) -> Iterator[Sentence]:
        """As `read`, where any word may lack its head. See `treebank.partial`."""
        for record in self.records(paths):
            yield from record.partial_sentences(self.reject)

    def read_in_step(self, inputs: Sequence[Paths]) -> list[Iterator[Sentence]]:
        """The trees of a gold standard, then of its parses. A sentence that is skipped in one
        is left out of the others too, so that they still match."""
        if not self.skip_invalid:
            return [self.read_trees(paths) for paths in inputs]
        streams = tee(_in_step([self._trees_and_gaps(paths) for paths in inputs]), len(inputs))
        return [filter(None, map(itemgetter(n), rows)) for n, rows in enumerate(streams)]

    def _trees_and_gaps(self, paths: Paths) -> Iterator[_AfterGaps]:
        gaps: list[SentenceError] = []
        own = replace(self)
        own.reject = gaps.append  # type: ignore[method-assign,assignment]
        for sentence in chain(own.read_trees(paths), [None]):
            for error in gaps:
                self.reject(error)
            yield [error.forms for error in gaps], sentence
            gaps.clear()


def _paragraphs(document: Document, cuts: str, longest: int) -> Iterator[Paragraph]:
    return paragraphs_of(document, longest) if cuts == PROSE else sentences_of_lines(document)


def _text_size(paragraph: Paragraph) -> int:
    return len(paragraph.text)


def _in_step(streams: list[Iterator[_AfterGaps]]) -> Iterator[list[Sentence | None]]:
    """A sentence is dropped where another file skipped it, unless it is that file's next one."""
    fronts = [next(stream) for stream in streams]
    while True:
        skipping = [(gaps.pop(0), following) for gaps, following in fronts if gaps]
        popped = {id(following) for _, following in skipping}
        if not skipping:
            row = [sentence for _, sentence in fronts]
            if not any(row):
                return
            yield row
        for number, (_, sentence) in enumerate(fronts):
            if sentence is None or id(sentence) in popped:
                continue
            forms = tuple(sentence.forms)
            if all(
                forms == lost or not after or forms != tuple(after.forms)
                for lost, after in skipping
            ):
                fronts[number] = next(streams[number])
