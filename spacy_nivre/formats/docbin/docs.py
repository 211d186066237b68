"""Sentences to the attribute arrays of a Doc, and back."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
from spacy.attrs import IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_nivre.treebank.sentence import (
    BLANK,
    ROOT,
    UNIVERSAL_TAGS,
    UNLABELLED,
    Sentence,
    Surroundings,
    normal_feats,
    universal_tag,
)
from spacy_nivre.treebank.surface import surface_of

ATTRIBUTES = ("ORTH", "LEMMA", "POS", "TAG", "MORPH", "DEP", "HEAD", "SENT_START")
ATTRIBUTE_IDS = [IDS[name] for name in ATTRIBUTES]
CONFIDENCE = ("._.", "arc_confidence")  # how a key in `user_data` starts
SYNTACTIC_WORDS = ("._.", "syntactic_words")
CONFIDENCES_OF_FORMAT_1 = "spacy_nivre.confidence.v1"


def doc_strings(sentence: Sentence) -> list[list[str]]:
    """The first six attributes as a Doc holds them; the empty string is unset."""
    labels = [""] * len(sentence)
    if sentence.heads is not None:
        pairs = zip(sentence.heads, sentence.deprels)
        labels = [ROOT if not head else UNLABELLED if x == BLANK else x for head, x in pairs]
    # A Doc's POS must be universal. Another coarse tag serves as TAG if there is no fine one.
    fine = [
        tag if tag != BLANK else "" if coarse in UNIVERSAL_TAGS or coarse == BLANK else coarse
        for tag, coarse in zip(sentence.xpos, sentence.upos)
    ]
    return [
        list(sentence.forms),
        ["" if lemma == BLANK else lemma for lemma in sentence.lemmas],
        list(map(universal_tag, sentence.upos)),
        fine,
        list(map(normal_feats, sentence.feats)),
        labels,
    ]


def doc_array(sentences: Sequence[Sentence], keys: dict[str, int]) -> np.ndarray:
    """A row of ATTRIBUTES for each word. `keys` gains every string that is used."""
    columns: list[list[int]] = [[] for _ in ATTRIBUTES]
    # To spaCy "_" is a morphology that is set and empty, which no tagger then fills.
    has_feats = any(feats != BLANK for sentence in sentences for feats in sentence.feats)
    for sentence in sentences:
        table = doc_strings(sentence)
        table[4] = table[4] if has_feats else [""] * len(sentence)
        for column, strings in zip(columns, table):
            for text in set(strings).difference(keys):
                keys[text] = get_string_id(text)
            column += map(keys.__getitem__, strings)
        heads = sentence.heads or [0] * len(sentence)
        columns[-2] += [(head or word) - word for word, head in enumerate(heads, 1)]
        columns[-1] += [1] + [-1] * (len(sentence) - 1)
    signed = np.array(columns[-2:], np.int64).view(np.uint64)
    return np.vstack([np.array(columns[:-2], np.uint64), signed]).T.copy()


def doc_spaces(sentences: Sequence[Sentence]) -> list[bool]:
    return [space for sentence in sentences for space in surface_of(sentence).spaces]


def make_doc(vocab: Vocab, sentences: Sequence[Sentence], annotated: bool = True) -> Doc:
    words = [form for sentence in sentences for form in sentence.forms]
    doc = Doc(vocab, words=words, spaces=doc_spaces(sentences))
    if annotated and words:
        keys: dict[str, int] = {}
        array = doc_array(sentences, keys)
        for text in keys:
            vocab.strings.add(text)
        doc.from_array(ATTRIBUTE_IDS[1:], array[:, 1:])  # type: ignore[arg-type]
    return doc


def array_sentences(
    array: np.ndarray, spaces: Sequence[bool], string_of: Callable[[int], str], name: str = ""
) -> Iterator[Sentence]:
    """The sentences in rows of ATTRIBUTES. Whitespace tokens are left out.

    A word with no head gets -1, which callers must look for. `name` is the Doc's, for messages.
    """
    size = len(array)
    forms, lemmas, upos, xpos, feats, labels = (
        [string_of(key) if key else BLANK for key in column] for column in array.T[:6].tolist()
    )
    heads = (array[:, 6].astype(np.int32) + np.arange(size)).tolist()
    is_space = [form.isspace() for form in forms]
    gaps, word, before = [" " * space for space in spaces], None, ""
    for row, form in enumerate(forms):
        if not is_space[row]:
            word = row
        elif word is None:
            before += form + gaps[row]
        else:
            gaps[word] += form + gaps[row]
    if word is not None:
        gaps[word] = gaps[word] or " "  # nothing follows, so no space is missing
    solid = [label for label, blank in zip(labels, is_space) if not blank]
    arcless = not array[:, 6].any() and len(solid) > 1 + (set(solid) == {ROOT})
    surroundings = Surroundings(name, "newdoc", before, arcless)
    for start, end in spans(array):
        rows = [row for row in range(start, end) if not is_space[row]]
        if not rows:
            continue
        columns = ([column[row] for row in rows] for column in (forms, lemmas, upos, xpos, feats))
        sentence = Sentence(*columns, gaps=[gaps[row] for row in rows], surroundings=surroundings)  # type: ignore[misc,arg-type]
        if any(labels[row] != BLANK or heads[row] != row for row in rows):
            numbers = {row: number for number, row in enumerate(rows, 1)}
            sentence.labels = [labels[row] for row in rows]
            # Of the words with neither a label nor a head, a single one is the root.
            loose = [row for row in rows if labels[row] == BLANK and heads[row] == row]
            loose = loose if sum(heads[row] == row for row in rows) > 1 else []
            sentence.heads = [numbers.get(_word_head(row, heads, is_space), 0) for row in rows]
            for row in loose:
                sentence.heads[numbers[row] - 1] = -1
        yield sentence
        surroundings = Surroundings(name, "newpar" * (gaps[rows[-1]].count("\n") > 1), "", arcless)


def _word_head(row: int, heads: list[int], is_space: list[bool]) -> int:
    """The nearest ancestor that is not whitespace, or -1."""
    seen = {row}
    while 0 <= (row := heads[row]) < len(heads) and row not in seen:
        if not is_space[row]:
            return row
        seen.add(row)
    return -1


def spans(array: np.ndarray) -> list[tuple[int, int]]:
    """Sentences start where no arc passes over, and where that is marked unless all is parsed."""
    size = len(array)
    words = np.arange(size)
    heads = np.clip(array[:, 6].astype(np.int32) + words, 0, max(size - 1, 0))
    covering = np.bincount(np.minimum(words, heads) + 1, minlength=size + 1)
    covering -= np.bincount(np.maximum(words, heads) + 1, minlength=size + 1)
    starts = np.cumsum(covering)[:size] == 0
    marks = array[:, 7].astype(np.int32)
    if marks[1:].any() or not array[:, 5].all():
        starts &= marks == 1
    starts[:1] = True
    edges = [*np.flatnonzero(starts).tolist(), size]
    return list(zip(edges, edges[1:]))  # noqa: RUF007


def without_parse(user_data: dict[Any, Any]) -> dict[Any, Any]:
    """A Doc's user data, less what belonged to its earlier parse."""
    return {
        key: value
        for key, value in user_data.items()
        if key != CONFIDENCES_OF_FORMAT_1
        and not (isinstance(key, tuple) and key[:2] in (CONFIDENCE, SYNTACTIC_WORDS))
    }


def copy_attributes(doc: Doc, sentences: Sequence[Sentence], names: Iterable[str]) -> None:
    """Gives sentences further attributes of the Doc that holds just their words."""
    for name in names:
        keys = iter(doc.to_array(name).tolist())
        for sentence in sentences:
            sentence.extra[name] = [str(key or BLANK) for key in islice(keys, len(sentence))]
