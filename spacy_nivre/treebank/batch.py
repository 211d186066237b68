"""The batch: many sentences as one text and some arrays. It goes from tokenizer to writer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.formats.text.paragraphs import LONGEST_PARAGRAPH, Paragraph
from spacy_nivre.support.string_table import Strings, StringTable
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings, ud_feats
from spacy_nivre.treebank.surface import surface_of

WORD_COLUMNS = ("form", "lemma", "upos", "xpos", "feats")
COLUMNS = (*WORD_COLUMNS, "label")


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


@dataclass
class Batch:
    """Annotated words by column. A token of the text has one word or several."""

    paragraphs: Sequence[Paragraph]
    tokens: Tokens
    columns: dict[str, Strings]  # by the names in COLUMNS. One that is missing is blank
    heads: np.ndarray  # as rows; a root heads itself, and -1 is unknown
    offsets: np.ndarray  # of the sentences
    owners: np.ndarray  # each word's token
    tidies: bool = True  # to UD's rules; a treebank's own cells stay as they are
    is_raw: bool = True  # a document's last word then counts as having a space after it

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

    def spans(self) -> np.ndarray | None:
        """Each word's start and end in its document, as two rows, if the paragraphs know."""
        if self.paragraphs[0].places is None:
            return None
        tokens, sizes = self.tokens, np.diff(self.tokens.firsts)
        spans = np.array([tokens.starts, tokens.ends], np.int64)
        spans -= np.repeat(tokens.places[:-1], sizes)
        for each, (first, end) in zip(self.paragraphs, pairwise(tokens.firsts.tolist())):
            own = spans[:, first:end]
            places: Any = each.places
            own[:] = places[own] if isinstance(places, np.ndarray) else own + places
        return spans[:, self.owners]

    def sentences(self) -> Iterator[Sentence]:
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
