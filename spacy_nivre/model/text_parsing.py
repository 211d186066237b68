"""From the tokens of texts to parsed sentences, with no Doc between."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.features.lexicon import Words
from spacy_nivre.model.model import Model
from spacy_nivre.treebank.formats import RAW_TEXT, TOKENS
from spacy_nivre.treebank.raw_text import LONGEST_PARAGRAPH, Paragraph
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings
from spacy_nivre.treebank.table_writer import conllu_pieces, spaces_after
from spacy_nivre.treebank.writer import Rendered
from spacy_nivre.words.expander import highest_words
from spacy_nivre.words.layout import token_gaps
from spacy_nivre.words.tokenizer import Tokens, located


class Parse(NamedTuple):
    """The words of some texts, by column."""

    columns: dict[str, list[str]]  # by source; one that is missing is blank
    heads: np.ndarray  # as rows; a root heads itself
    labels: list[str]
    offsets: np.ndarray  # of the sentences
    owners: np.ndarray  # each word's token, counted through all the texts


Parsed = tuple[Parse, Sequence[Paragraph], Sequence[Tokens]]
TokenParser = Callable[[Sequence[str], Sequence[Tokens], bool], tuple[Parse, Sequence[Tokens]]]


def parse_paragraphs(
    cut: Callable[[str], Tokens], parser: TokenParser, paragraphs: Sequence[Paragraph], format: str
) -> Parsed | None:
    """None if they have no tokens. In any other `format` than raw text, each is one sentence."""
    found = [
        (each, located(each.text, each.text.split()) if format == TOKENS else cut(each.text))
        for each in paragraphs
    ]
    if not (found := [pair for pair in found if pair[1].forms]):
        return None
    paragraphs, given = zip(*found)
    parse, tokens = parser([each.text for each in paragraphs], given, format == RAW_TEXT)
    if format == TOKENS:
        parse = uncut(parse, [form for each in tokens for form in each.forms])
    return parse, paragraphs, tokens


def parse_tokens(
    model: Model, texts: Sequence[str], tokens: Sequence[Tokens], segments: bool
) -> tuple[Parse, Sequence[Tokens]]:
    """Unless it `segments`, each text is one sentence."""
    forms = list(chain.from_iterable(each.forms for each in tokens))
    edges = np.cumsum([0, *(len(each.forms) for each in tokens)], dtype=np.int32)
    marks = gaps = None
    if segments:
        gaps = np.concatenate(
            [token_gaps(t, each.starts, each.ends) for t, each in zip(texts, tokens)]
        )
        marks = np.zeros(len(forms), np.int8)
        marks[edges[:-1]] = 1
    analysis = model.analyse(Words({"form": forms}, edges), marks, gaps=gaps, expands=True)
    owners = np.arange(len(forms)) if analysis.owners is None else analysis.owners
    labels = model.parser.tree_labels(analysis).tolist()
    return Parse(model.columns(analysis), analysis.heads, labels, analysis.offsets, owners), tokens


def uncut(parse: Parse, forms: Sequence[str]) -> Parse:
    """Each token that its words spell is one word again, with the annotation of the highest."""
    owners, words = parse.owners, parse.columns["form"]
    follows = np.zeros(len(owners), bool)
    for token in np.flatnonzero(np.bincount(owners) > 1).tolist():
        first, end = np.searchsorted(owners, [token, token + 1])
        follows[first + 1 : end] = "".join(words[first:end]) == forms[token]
    groups = np.cumsum(~follows) - 1
    kept = highest_words(groups, parse.heads).tolist()
    columns = {name: [values[row] for row in kept] for name, values in parse.columns.items()}
    for row in np.flatnonzero(follows).tolist():
        columns["form"][groups[row]] = forms[owners[row]]
    offsets = np.append(groups[parse.offsets[:-1]], len(kept))
    labels = [parse.labels[row] for row in kept]
    return Parse(columns, groups[parse.heads[kept]], labels, offsets, owners[kept])


def _surroundings(
    paragraphs: Sequence[Paragraph], tokens: Sequence[Tokens]
) -> tuple[list[str], list[str], np.ndarray, dict[int, Surroundings]]:
    """The tokens, their spaces and their `inside`; and the setting of each paragraph's first."""
    forms, spaces, settings = list[str](), list[str](), {}
    for (text, opens), each in zip(paragraphs, tokens):
        settings[len(forms)] = Surroundings("", opens, text[: each.starts[0]])
        forms += each.forms
        spaces += spaces_after(text, each.starts, each.ends)
        if not spaces[-1] and len(text) < LONGEST_PARAGRAPH:
            spaces[-1] = " "  # the file ends here
    return forms, spaces, np.concatenate([each.inside for each in tokens]), settings


def _word_columns(parse: Parse) -> list[list[str]]:
    names = ("form", "lemma", "upos", "xpos", "feats")
    return [parse.columns.get(name) or [BLANK] * len(parse.labels) for name in names]


def rendered(parse: Parse, paragraphs: Sequence[Paragraph], tokens: Sequence[Tokens]) -> Rendered:
    """The CoNLL-U of `sentences_of_parse`, made far faster."""
    heads, offsets, owners = (
        np.ascontiguousarray(each, np.int32) for each in (parse.heads, parse.offsets, parse.owners)
    )
    words = (_word_columns(parse), heads, parse.labels, offsets, owners)
    return Rendered(conllu_pieces(*words, *_surroundings(paragraphs, tokens)))


def sentences_of_parse(
    parse: Parse, paragraphs: Sequence[Paragraph], tokens: Sequence[Tokens]
) -> Iterator[Sentence]:
    """With the whitespace and the multiword tokens of the paragraphs that were parsed."""
    forms, spaces, inside, settings = _surroundings(paragraphs, tokens)
    owners, offsets = parse.owners, parse.offsets
    is_first = np.diff(owners, prepend=-1) > 0
    goes_on = ~is_first | inside.astype(bool)[owners]
    goes_on[offsets[:-1]] = False
    is_last = np.append(is_first[1:], True).tolist()
    gaps = [spaces[owner] * last for owner, last in zip(owners.tolist(), is_last)]
    heads = parse.heads + 1 - np.repeat(offsets[:-1], np.diff(offsets))
    numbers = np.where(parse.heads == np.arange(len(heads)), 0, heads).tolist()
    columns = _word_columns(parse)
    for start, end in zip(offsets.tolist(), offsets[1:].tolist()):
        cells: Any = [column[start:end] for column in (*columns, numbers, parse.labels, gaps)]
        sentence = Sentence(*cells, surroundings=settings.get(owners[start], Surroundings()))  # type: ignore[misc]
        if goes_on[start:end].any():
            edges = [*np.flatnonzero(~goes_on[start:end]).tolist(), end - start]
            sentence.multiword = {
                first: ("".join(forms[owners[start + first] : owners[start + stop - 1] + 1]), stop)
                for first, stop in zip(edges, edges[1:])  # noqa: RUF007
                if stop - first > 1
            }
        yield sentence
