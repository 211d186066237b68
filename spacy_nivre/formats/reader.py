"""Reads a treebank from files and folders, whatever their format."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, tee
from operator import itemgetter
from typing import TYPE_CHECKING

from spacy_nivre.formats.conll.columns import CONLLU_COLUMNS, DOCBIN, FORMATS, TEXT_FORMATS, Layout
from spacy_nivre.formats.conll.reading import SentenceError, in_lines, passages, sentences_in
from spacy_nivre.formats.conll.recognition import is_docbin
from spacy_nivre.formats.conll.spreadsheets import delimiter_of, from_csv
from spacy_nivre.formats.listing import Paths, list_files, refuse_spacy_2
from spacy_nivre.formats.streams import Input, open_input, split_lines
from spacy_nivre.support.errors import InputError, check_choice
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.partial import rejoined
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence

if TYPE_CHECKING:
    from spacy_nivre.formats.docbin.stored_doc import StoredDoc

_AfterGaps = tuple[
    list[tuple[str, ...]], Sentence | None
]  # the words of skipped sentences; the next


@dataclass
class Reader:
    """How to read, and a record of the sentences that `skip_invalid` passed over."""

    format: str | None = None
    encoding: str | None = None
    skip_invalid: bool = False
    skipped: Counter[str] = field(default_factory=Counter)
    first_skipped: dict[str, SentenceError] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.format is not None:
            check_choice("format", self.format, [*FORMATS, DOCBIN, *TEXT_FORMATS])

    def __enter__(self) -> "Reader":
        return self

    def __exit__(self, *_: object) -> None:
        if self.skipped:
            note(self.skip_report())

    def read(self, paths: Paths, with_trees: bool = True) -> Iterator[Sentence]:
        for path in list_files(paths):
            with open_input(path) as source:
                yield from self.read_input(source, with_trees)

    def read_input(self, source: Input, with_trees: bool = True) -> Iterator[Sentence]:
        for part in self.parts(source):
            yield from self.sentences(part, with_trees)

    def sentences(self, part: "Passage | StoredDoc", with_trees: bool = True) -> Iterator[Sentence]:
        if isinstance(part, Passage):
            return sentences_in(part, with_trees, self.reject)
        return part.sentences(with_trees, self.reject)

    def parts(self, source: Input) -> Iterator["Passage | StoredDoc"]:
        """The passages of a text file or the Docs of a DocBin, not yet read into sentences."""
        if self.format in TEXT_FORMATS:
            raise InputError(source.name, None, "raw text has no trees; only `parse` takes it.")
        refuse_spacy_2(source)
        if self.format == DOCBIN or (self.format is None and is_docbin(source.head)):
            from spacy_nivre.formats.docbin.container import read_docbin  # which imports spaCy

            yield from read_docbin(source)
            return
        encoding = source.encoding(self.encoding)
        blocks, delimiter = source.blocks(encoding), delimiter_of(source.first_lines(encoding))
        if delimiter:
            blocks = map("".join, from_csv(map(split_lines, blocks), delimiter))
        for passage in passages(source.name, blocks, self.format, encoding):
            yield replace(_with_all_columns(passage), delimiter=delimiter)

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
        for path in list_files(paths):
            with open_input(path) as source:
                for part in self.parts(source):
                    if isinstance(part, Passage):
                        yield from sentences_in(part, True, self.reject, partial=True)
                    else:
                        yield from rejoined(part.all_sentences())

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

    def reject(self, error: SentenceError) -> None:
        if not self.skip_invalid:
            raise error
        self.skipped[error.kind] += 1
        self.first_skipped.setdefault(error.kind, error)

    def skip_report(self) -> str:
        total = self.skipped.total()
        reasons = [
            f"  {count} × {kind}. The first: {self.first_skipped[kind]}"
            for kind, count in self.skipped.most_common()
        ]
        return "\n".join([f"Skipped {total} invalid sentence{'s' * (total != 1)}:", *reasons])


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
