"""The batch, which goes from a reader, through the parser, to a writer."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import accumulate, chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.support.errors import NivreError, SentenceError
from spacy_nivre.support.string_table import Strings, StringTable
from spacy_nivre.treebank.offsets import typed_places
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence, Surroundings, ud_feats
from spacy_nivre.treebank.surface import surface_of

WORD_COLUMNS = ("form", "lemma", "upos", "xpos", "feats")
COLUMNS = (*WORD_COLUMNS, "label")
# How far the user has cut a text: not at all, into a sentence a line, or into tokens too.
GIVEN_CUTS = PROSE, LINES, TOKENS = ("text", "lines", "tokens")
LONGEST_PARAGRAPH = 500_000  # characters; spaCy refuses texts of a million
Reject = Callable[[SentenceError], None]


def refuse(error: SentenceError) -> None:
    raise error


class Paragraph(NamedTuple):
    """A stretch of raw text, with the whitespace after it. Together they are the whole document."""

    text: str  # in Unicode's form NFC
    opens: str  # "newdoc", "newpar", or empty for a later piece of a very long paragraph
    document: str = ""  # its id
    start: int = 0  # in the document
    typed: str = ""  # the text as it was typed, where that differs


class Record:
    """Sentences whose words are given. A subclass keeps them as their file does, so that a
    writer can give back all that a parse leaves alone."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self._sentences = sentences

    def sentences(self, with_trees: bool = True, reject: Reject = refuse) -> Iterator[Sentence]:
        """Those that are sound. Without `with_trees`, heads and labels need not be."""
        return iter(self._sentences)

    def partial_sentences(self, reject: Reject) -> Iterator[Sentence]:
        """As `sentences`, where any word may lack its head."""
        return self.sentences(True, reject)

    def sentence(self, number: int) -> Sentence:
        return self._sentences[number]

    @property
    def origin(self) -> Passage | None:
        """The lines that its first sentence was read from."""
        return next((each.origin for each in self.sentences()), None)

    def extras(self) -> str:
        """Says what it holds beyond its sentences, if anything."""
        return ""


class Tokens(NamedTuple):
    """The tokens of some paragraphs, without whitespace. `text` has a space after each paragraph.

    A multiword token that its words spell is cut into them.
    """

    text: str
    starts: np.ndarray
    ends: np.ndarray
    inside: np.ndarray  # 1 where a multiword token goes on
    firsts: np.ndarray  # each paragraph's first token, and the end
    places: np.ndarray  # each paragraph's start in the text, and the end

    @property
    def forms(self) -> list[str]:
        return [self.text[x:y] for x, y in zip(self.starts.tolist(), self.ends.tolist())]

    @classmethod
    def of(cls, texts: Sequence[str], spans: Sequence[Sequence[tuple[int, int]]]) -> "Tokens":
        """From each token's start and end in its own paragraph."""
        places = np.cumsum([0, *(len(text) + 1 for text in texts)], dtype=np.int32)
        sizes = list(map(len, spans))
        own = np.array([span for each in spans for span in each], np.int32).reshape(-1, 2).T
        starts, ends = np.ascontiguousarray(own + np.repeat(places[:-1], sizes))
        firsts = np.cumsum([0, *sizes], dtype=np.int32)
        return cls(" ".join([*texts, ""]), starts, ends, np.zeros_like(starts), firsts, places)


_NO_TOKENS, _no_rows = Tokens.of([], []), partial(np.zeros, 0, np.int32)


@dataclass
class Batch:
    """Some thousand words, as text and arrays.

    A reader gives it `paragraphs` of raw text, or else a `record`. The parser adds the arrays to
    the first, and puts new trees in the second. `formats.placing` gives the arrays to both.
    """

    paragraphs: Sequence[Paragraph] = ()
    tokens: Tokens = _NO_TOKENS
    columns: dict[str, Strings] = field(default_factory=dict)  # by the names in COLUMNS
    heads: np.ndarray = field(default_factory=_no_rows)  # rows; a root heads itself; -1 is unknown
    offsets: np.ndarray = field(default_factory=_no_rows)  # of the sentences
    owners: np.ndarray = field(default_factory=_no_rows)  # each word's token
    tidies: bool = True  # to UD's rules; a treebank's own cells stay as they are
    is_raw: bool = True  # a document's last word then counts as having a space after it
    cuts: str = PROSE  # one of GIVEN_CUTS
    is_rows: bool = False  # whether its documents are the rows of a table
    record: Record | None = None
    faults: Sequence[SentenceError] = ()  # of the record's sentences that the parser left out
    confidences: np.ndarray = field(default_factory=_no_rows)  # of the arcs, if asked for
    documents: Sequence[str] = ()  # each sentence's document's id
    names: Sequence[str] = ()  # each sentence's own id
    spans: np.ndarray = field(default_factory=_no_rows)  # words' offsets: starts, then ends

    @property
    def has_words(self) -> bool:
        return self.record is not None or len(self.heads) > 0

    @property
    def origin(self) -> Passage | None:
        return self.record.origin if self.record else None

    @classmethod
    def of(cls, sentence: Sentence) -> "Batch":
        surface, size, tidies = surface_of(sentence), len(sentence), sentence.origin is None
        feats = map(ud_feats, sentence.feats) if tidies else sentence.feats
        cells = (sentence.forms, sentence.lemmas, sentence.upos, sentence.xpos, feats)
        heads = [head - 1 if head else row for row, head in enumerate(sentence.heads or ())]
        gaps, around = sentence.gaps or [" " * x for x in surface.spaces], sentence.surroundings
        pieces = [around.space_before]
        for form, _, end in surface.tokens:
            pieces += form, gaps[end - 1]
        edges, text = list(accumulate(map(len, pieces))), "".join(pieces)
        owners = [n for n, (_, first, end) in enumerate(surface.tokens) for _ in range(first, end)]
        return cls(
            [Paragraph(text, around.opens, around.document)],
            Tokens.of([text], [list(zip(edges[::2], edges[1::2]))]),
            dict(zip(COLUMNS, map(StringTable().strings, [*cells, sentence.deprels]))),
            np.array(heads or [-1] * size, np.int32),
            np.array([0, size], np.int32),
            np.array(owners, np.int32),
            tidies,
            is_raw=False,
        )

    def column(self, name: str) -> Strings:
        """One that is missing is blank."""
        if name in self.columns:
            return self.columns[name]
        return StringTable().strings([BLANK]).take(np.zeros_like(self.heads))

    def space_ends(self) -> np.ndarray:
        """For each token, where the whitespace after it ends in the text."""
        tokens = self.tokens
        ends, filled = np.roll(tokens.starts, -1), np.diff(tokens.firsts) > 0
        lasts, stops = tokens.firsts[1:][filled] - 1, tokens.places[1:][filled] - 1
        if self.is_raw:
            is_whole = np.diff(tokens.places)[filled] <= LONGEST_PARAGRAPH
            stops += (tokens.ends[lasts] == stops) & is_whole
        ends[lasts] = stops
        return ends

    def surroundings(self) -> dict[int, Surroundings]:
        """By the token that opens each paragraph."""
        tokens = self.tokens
        return {
            first: Surroundings(
                "", x.opens, tokens.text[place : tokens.starts[first]], document=x.document
            )
            for x, place, (first, end) in zip(
                self.paragraphs, tokens.places.tolist(), pairwise(tokens.firsts.tolist())
            )
            if first < end
        }

    def text_spans(self) -> np.ndarray:
        """The `spans` of raw text."""
        tokens, sizes = self.tokens, np.diff(self.tokens.firsts)
        spans = np.array([tokens.starts, tokens.ends], np.int64)
        spans -= np.repeat(tokens.places[:-1], sizes)
        for each, (first, end) in zip(self.paragraphs, pairwise(tokens.firsts.tolist())):
            own = spans[:, first:end]
            own[:] = each.start + (typed_places(each.typed, each.text)[own] if each.typed else own)
        return spans[:, self.owners]

    def sentence(self, number: int) -> Sentence:
        """Of a batch that is placed."""
        return (self.record or self._text_record).sentence(number)

    def sentences(self) -> Iterator[Sentence]:
        return self.record.sentences() if self.record else self._text_sentences()

    @cached_property
    def _text_record(self) -> Record:
        return Record(list(self._text_sentences()))

    def _text_sentences(self) -> Iterator[Sentence]:
        owners, offsets, tokens = self.owners, self.offsets, self.tokens
        is_first = np.diff(owners, prepend=-1) > 0
        goes_on = ~is_first | tokens.inside.astype(bool)[owners]
        goes_on[offsets[:-1]] = False
        ends = tokens.ends[owners]
        stops = np.where(np.append(is_first[1:], True), self.space_ends()[owners], ends)
        gaps = StringTable().substrings(tokens.text, ends, stops).tolist()
        heads = self.heads + 1 - np.repeat(offsets[:-1], np.diff(offsets))
        numbers = np.where(self.heads == np.arange(len(heads)), 0, heads).tolist()
        *words, labels = (self.column(name).tolist() for name in COLUMNS)
        surroundings = self.surroundings()
        for start, end in pairwise(offsets.tolist()):
            cells: Any = [each[start:end] for each in (*words, numbers, labels, gaps)]
            sentence = Sentence(*cells)
            sentence.surroundings = surroundings.get(owners[start], Surroundings())
            if goes_on[start:end].any():
                own = owners[start:end]
                edges = [*np.flatnonzero(~goes_on[start:end]).tolist(), end - start]
                sentence.multiword = {
                    first: (tokens.text[tokens.starts[own[first]] : ends[start + stop - 1]], stop)
                    for first, stop in pairwise(edges)
                    if stop - first > 1
                }
            yield sentence


def first_and_all(batches: Iterable[Batch]) -> tuple[Batch, Iterator[Batch]]:
    """With none, an output would be left empty."""
    remaining = iter(batches)
    for first in remaining:
        return first, chain([first], remaining)
    raise NivreError("no valid sentence is left, so nothing was written.")
