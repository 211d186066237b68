"""From a batch of Docs to arrays, with no Python for each token."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from spacy.attrs import IDS, IDX, LENGTH
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.features.lexicon import NOT_SET, Words
from spacy_nivre.features.word_types import WordTypes
from spacy_nivre.model.model import Model
from spacy_nivre.pipeline.annotation import doc_arrays
from spacy_nivre.segmentation import layout
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.string_table import Strings
from spacy_nivre.treebank.sentence import BLANK

_ATTRIBUTES = {"form": "ORTH", "lemma": "LEMMA", "upos": "POS", "xpos": "TAG", "feats": "MORPH"}
_BATCH_WORDS = 30_000  # more at once is no faster, and takes memory
_PROVIDERS = {
    "xpos": "a tagger",
    "upos": "a morphologizer, or a tagger and an attribute_ruler,",
    "feats": "a morphologizer, or a tagger and an attribute_ruler,",
    "lemma": "a lemmatizer",
}


class DocBatch(NamedTuple):
    """Several Docs as arrays. Only `visible` tokens are parsed, and so no whitespace."""

    columns: dict[str, np.ndarray]  # each attribute's values by token, unless they are all 0
    edges: np.ndarray  # of the Docs, among tokens
    token_marks: np.ndarray  # see `Segmenter`
    visible: np.ndarray | None  # None if all are
    # The rest are of the visible tokens.
    words: Words
    table: np.ndarray
    forms: Strings
    marks: np.ndarray
    gaps: np.ndarray


class DocReader:
    """Reads the columns that a model needs, and the `further` ones."""

    def __init__(self, model: Model, vocab: Vocab, further: Iterable[str]) -> None:
        self.model, self.strings = model, vocab.strings
        self._sources = {
            source: name
            for source in model.inputs
            if (name := _ATTRIBUTES.get(source, source)) in IDS
        }
        self._names = list(dict.fromkeys([*doc_arrays.LEADING, *self._sources.values(), *further]))
        self._ids = [IDS[name] for name in self._names]

    def read(self, docs: Sequence[Doc]) -> DocBatch:
        """A batch of non-empty Docs."""
        arrays = [doc.to_array(self._ids) for doc in docs]
        cells, filled, edges, token_marks, gaps = doc_arrays.gather(arrays, len(self._ids))
        columns = {name: cells[n] for n, name in enumerate(self._names) if filled >> min(n, 63) & 1}
        visible = np.flatnonzero(columns["IS_SPACE"] == 0) if "IS_SPACE" in columns else None
        words, lexicon = self._words(columns, edges, visible), self.model.lexicon
        table, forms = lexicon.read(words)
        if doc_arrays.has_unset(table, lexicon.lower_column):
            kept = table[:, lexicon.lower_column] != NOT_SET
            visible = np.flatnonzero(kept) if visible is None else visible[kept]
            words = self._words(columns, edges, visible)
            table, forms = table[kept], forms.take(np.flatnonzero(kept))
        marks = token_marks
        if visible is not None:
            # A start that is marked on whitespace passes to the next word.
            runs = np.cumsum(marks == 1)[visible]
            marks = np.where(np.diff(runs, prepend=0) > 0, np.int8(1), marks[visible])
            gaps = gaps[visible]
            if not marks.all():
                _read_layout(gaps, docs, edges, visible, words.offsets)
        if self.model.needed_tags and len(table):
            self._check_tags(words, columns, visible)
        return DocBatch(columns, edges, token_marks, visible, words, table, forms, marks, gaps)

    def _words(
        self, columns: dict[str, np.ndarray], edges: np.ndarray, visible: np.ndarray | None
    ) -> Words:
        types, sources = self.model.lexicon.types, {}
        for source, name in self._sources.items():
            keys = columns[name] if name in columns else np.zeros(edges[-1], np.uint64)
            keys = keys if visible is None else keys[visible]
            is_number = source in DOC_ATTRIBUTES
            sources[source] = (
                _numerals(keys, types) if is_number else types.of_keys(keys, self.strings)
            )
        if visible is not None:
            edges = np.searchsorted(visible, edges).astype(np.int32)
        return Words(sources, edges)

    def _check_tags(
        self, words: Words, columns: dict[str, np.ndarray], visible: np.ndarray | None
    ) -> None:
        keys = {
            source: columns[name] if visible is None else columns[name][visible]
            for source, name in self._sources.items()
            if name in columns
        }
        needed, starts = self.model.needed_tags, words.offsets[:-1][np.diff(words.offsets) > 0]
        tagged = sum(np.maximum.reduceat(keys[name], starts) > 0 for name in needed if name in keys)
        if not np.all(tagged):
            raise NivreError(
                "this parser was trained with --tags doc, so it needs tagged input, and this "
                f"input has no {_ATTRIBUTES[needed[0]]}. "
                f"Add {_PROVIDERS[needed[0]]} to the pipeline before it, or train it with "
                "--tags own so that it tags by itself."
            )
        for name in ("lemma", "feats"):
            if name in words.sources and not (name in keys and keys[name].any()):
                warnings.warn(
                    f"nivre_parser was trained with {_ATTRIBUTES[name]}, which these Docs lack, "
                    f"so it is less accurate. Add {_PROVIDERS[name]} before it.",
                    stacklevel=1,
                )


def _numerals(values: np.ndarray, types: WordTypes) -> Strings:
    """As `copy_attributes` spells an attribute that only a Doc has."""
    distinct, places = np.unique(values, return_inverse=True)
    return types.strings([str(value or BLANK) for value in distinct.tolist()]).take(places)


def _read_layout(
    gaps: np.ndarray,
    docs: Sequence[Doc],
    edges: np.ndarray,
    visible: np.ndarray,
    visible_edges: np.ndarray,
) -> None:
    """Takes the gaps of each Doc that has whitespace tokens from its text."""
    for number in np.flatnonzero(np.diff(edges) > np.diff(visible_edges)).tolist():
        span, doc = slice(*visible_edges[number : number + 2]), docs[number]
        places = doc.to_array([IDX, LENGTH]).astype(np.int32)
        starts, lengths = places[visible[span] - edges[number]].T.copy()
        gaps[span] = layout.token_gaps(doc.text, starts, starts + lengths)


def doc_batches(docs: Iterable[Doc], batch_size: int) -> Iterator[list[Doc]]:
    """Runs of Docs that share a Vocab."""
    batch: list[Doc] = []
    words = 0
    for doc in docs:
        if batch and doc.vocab is not batch[0].vocab:
            yield batch
            batch, words = [], 0
        batch.append(doc)
        words += len(doc)
        if len(batch) >= batch_size or words >= _BATCH_WORDS:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
