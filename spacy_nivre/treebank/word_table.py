"""Annotated words by column, with their tokens and spaces: all that new CoNLL-U is made from."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.treebank.raw_text import LONGEST_PARAGRAPH, Paragraph
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings, ud_feats
from spacy_nivre.treebank.surface import surface_of
from spacy_nivre.treebank.table_writer import conllu_pieces, spaces_after

WORD_COLUMNS = ("form", "lemma", "upos", "xpos", "feats")


@dataclass
class Rendered:
    """Parsed text as CoNLL-U in UTF-8, cut wherever a sentence's ID belongs."""

    pieces: list[bytes]

    def numbered(self, numbers: Iterator[int], prefix: str = "") -> bytes:
        whole, template = [b""] * (2 * len(self.pieces) - 1), prefix.encode() + b"%d"
        whole[::2] = self.pieces
        whole[1::2] = map(template.__mod__, islice(numbers, len(self.pieces) - 1))
        return b"".join(whole)


class WordTable(NamedTuple):
    """Many sentences. A row is a word, and a token of the text has one word or several."""

    columns: list[list[str]]  # those of WORD_COLUMNS
    heads: np.ndarray  # as rows; a root heads itself, and -1 is unknown
    labels: list[str]
    offsets: np.ndarray  # of the sentences
    owners: np.ndarray  # each word's token
    tokens: list[str]
    spaces: list[str]  # after each token
    inside: np.ndarray  # 1 for a token that continues a multiword token
    surroundings: dict[int, Surroundings]  # by the token that opens a paragraph
    tidies: bool = True  # to UD's rules; a treebank's own cells stay as they are
    spans: np.ndarray | None = None  # each token's start and end in its document, as two rows

    @classmethod
    def of(cls, sentence: Sentence) -> "WordTable":
        surface, size, tidies = surface_of(sentence), len(sentence), sentence.origin is None
        feats = map(ud_feats, sentence.feats) if tidies else sentence.feats
        columns = (sentence.forms, sentence.lemmas, sentence.upos, sentence.xpos, feats)
        heads = [head - 1 if head else row for row, head in enumerate(sentence.heads or ())]
        gaps = sentence.gaps or [" " * space for space in surface.spaces]
        tokens = surface.tokens
        return cls(
            list(map(list, columns)),
            np.array(heads or [-1] * size),
            list(sentence.deprels),
            np.array([0, size]),
            np.array([n for n, (_, first, end) in enumerate(tokens) for _ in range(first, end)]),
            [form for form, _, _ in tokens],
            [gaps[end - 1] for _, _, end in tokens],
            np.zeros(len(tokens), np.int32),
            {0: sentence.surroundings},
            tidies,
        )

    @classmethod
    def in_text(
        cls,
        paragraphs: Sequence[Paragraph],
        tokens: Sequence[Any],
        columns: Mapping[str, list[str]],
        heads: np.ndarray,
        labels: list[str],
        offsets: np.ndarray,
        owners: np.ndarray,
    ) -> "WordTable":
        """The words of paragraphs, each with its Tokens. A column that is missing is blank."""
        forms, spaces, surroundings = list[str](), list[str](), {}
        for (text, opens, document, _), each in zip(paragraphs, tokens):
            before = text[: each.starts[0]]
            surroundings[len(forms)] = Surroundings("", opens, before, document=document)
            forms += each.forms
            spaces += spaces_after(text, each.starts, each.ends)
            if not spaces[-1] and len(text) < LONGEST_PARAGRAPH:
                spaces[-1] = " "  # the file ends here
        cells = [columns.get(name) or [BLANK] * len(labels) for name in WORD_COLUMNS]
        inside = np.concatenate([each.inside for each in tokens])
        table = cls(cells, heads, labels, offsets, owners, forms, spaces, inside, surroundings)
        if paragraphs[0].places is None:
            return table
        return table._replace(spans=np.hstack(list(map(_spans, paragraphs, tokens))))

    def conllu(self) -> Rendered:
        return Rendered(conllu_pieces(self))

    def sentences(self) -> Iterator[Sentence]:
        owners, offsets = self.owners, self.offsets
        is_first = np.diff(owners, prepend=-1) > 0
        goes_on = ~is_first | self.inside.astype(bool)[owners]
        goes_on[offsets[:-1]] = False
        is_last = np.append(is_first[1:], True).tolist()
        gaps = [self.spaces[owner] * last for owner, last in zip(owners.tolist(), is_last)]
        heads = self.heads + 1 - np.repeat(offsets[:-1], np.diff(offsets))
        numbers = np.where(self.heads == np.arange(len(heads)), 0, heads).tolist()
        for start, end in pairwise(offsets.tolist()):
            cells: Any = [each[start:end] for each in (*self.columns, numbers, self.labels, gaps)]
            sentence = Sentence(*cells)
            sentence.surroundings = self.surroundings.get(owners[start], Surroundings())
            if goes_on[start:end].any():
                own = owners[start:end]
                edges = [*np.flatnonzero(~goes_on[start:end]).tolist(), end - start]
                sentence.multiword = {
                    first: ("".join(self.tokens[own[first] : own[stop - 1] + 1]), stop)
                    for first, stop in pairwise(edges)
                    if stop - first > 1
                }
            yield sentence


def _spans(paragraph: Paragraph, tokens: Any) -> np.ndarray:
    own, places = np.array([tokens.starts, tokens.ends], np.int64), paragraph.places
    return places[own] if isinstance(places, np.ndarray) else own + (places or 0)
