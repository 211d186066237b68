"""From a model's analysis to Docs, a batch at a time, with no Python for each token."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from spacy.attrs import IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_nivre.decoding.decoders import Decoder
from spacy_nivre.features.stage import Analysis
from spacy_nivre.formats.docbin.docs import SYNTACTIC_WORDS, without_parse
from spacy_nivre.included import SPACY
from spacy_nivre.included.schemes import scheme_of
from spacy_nivre.model.model import Model
from spacy_nivre.morphology.expander import highest_words
from spacy_nivre.pipeline.annotation import doc_arrays, syntactic_words  # noqa: F401 - an extension
from spacy_nivre.pipeline.annotation.arc_confidence import set_confidences
from spacy_nivre.pipeline.annotation.doc_reading import DocBatch, DocReader
from spacy_nivre.pipeline.annotation.lexemes import quicken
from spacy_nivre.pipeline.annotation.noun_chunks import use_universal_chunks
from spacy_nivre.pipeline.annotation.vocab_keys import VocabKeys
from spacy_nivre.pipeline.neighbours import Later
from spacy_nivre.treebank.sentence import ROOT, are_universal


class Annotator:
    """Joins a model to one Vocab, which learns the strings of its labels and tags."""

    def __init__(
        self, model: Model, vocab: Vocab, overwrite: bool = False, decoder: Decoder | None = None
    ) -> None:
        self.saved_model, self.vocab, self.overwrite = model, vocab, overwrite
        self.model = model.with_decoder(decoder) if decoder else model
        self.labels = model.parser.arc_labels
        self.scheme = scheme_of(self.labels)
        quicken(vocab)
        self._keys = VocabKeys(model, vocab)
        self._tags = self._keys.tags
        self._names = ["HEAD", "DEP", *self._tags, "LEMMA"]
        self._ids = [IDS[name] for name in self._names]
        self._universal = are_universal(self.labels) and len(set(self.labels)) > 1
        if self._universal:
            use_universal_chunks(vocab)
        kept = [*([] if overwrite else self._tags), *(["LEMMA"] if model.lemmatizer else [])]
        self.read = DocReader(self.model, vocab, kept).read

    def annotate(self, docs: Sequence[Doc], confidence: bool, later: Later) -> None:
        if docs := [doc for doc in docs if len(doc)]:
            batch = self.read(docs)
            analysis = self.analyse(batch, confidence)
            confidences = self.model.confidences(analysis) if confidence else None
            self._write(docs, batch, analysis, confidences, later)

    def analyse(self, batch: DocBatch, keep_paths: bool) -> Analysis:
        known: Any = dict(feature_table=batch.table, forms=batch.forms, gaps=batch.gaps)
        return self.model.analyse(batch.words, batch.marks, keep_paths, expands=True, **known)

    def _write(
        self,
        docs: Sequence[Doc],
        batch: DocBatch,
        analysis: Analysis,
        confidences: np.ndarray | None,
        later: Later,
    ) -> None:
        """A multiword token gets the annotation of its highest word."""
        self._keys.renew()
        heads, labels, full_tags, lemmas = analysis.heads, analysis.labels, analysis.full_tags, None
        if not later.sets_lemmas and analysis.lemmas is not None:
            lemmas = self._keys.of_lemmas(analysis.lemmas)
        words: Any = slice(None)
        if analysis.owners is not None or batch.visible is not None:
            heads, words = token_tree(analysis.owners, heads)
            if batch.visible is not None:
                heads = _with_whitespace(batch, batch.visible, heads).astype(np.int32)
            labels = _spread(batch, labels[words], len(self.labels))
            if full_tags is not None:
                full_tags = _spread(batch, full_tags[words], len(self._keys.of_tags) - 1)
            if lemmas is not None:
                lemmas = _spread(batch, lemmas[words], 0)
        tables = (heads, labels, self._keys.of_labels, full_tags, self._keys.of_tags, lemmas)
        table = doc_arrays.annotation(*tables, batch.columns["ORTH"])
        # A stock pipeline derives POS and morphology from its own tags, after the parser.
        if later.sets_tags and self.scheme == SPACY and "TAG" in batch.columns:
            table[2 : 2 + len(self._tags), batch.columns["TAG"] != 0] = 0
        for number in range(2, len(table)):
            if (old := batch.columns.get(self._names[number])) is not None:
                table[number] = np.where(old, old, table[number])
        names, table = self._ids[: len(table)], table.T
        edges = batch.edges.tolist()
        for doc, start, end in zip(docs, edges, edges[1:]):
            if self._universal:
                # The Doc may be older than the Vocab's new rules.
                doc.noun_chunks_iterator = self.vocab.get_noun_chunks  # type: ignore[attr-defined]
            doc.from_array(names, table[start:end])  # type: ignore[arg-type]
            for key in doc.user_data and doc.user_data.keys() - without_parse(doc.user_data).keys():
                del doc.user_data[key]
        if analysis.owners is not None:
            self._write_words(docs, batch, analysis)
        if confidences is not None:
            values = _spread(batch, confidences[words], 1.0)
            for doc, own in zip(docs, np.split(values, edges[1:-1])):
                set_confidences(doc, own)

    def _write_words(self, docs: Sequence[Doc], batch: DocBatch, analysis: Analysis) -> None:
        """The entries that `syntactic_words` reads: of multiword tokens, and of the tokens whose
        head is a later word of one."""
        owners, heads = cast(np.ndarray, analysis.owners), analysis.heads
        numbers = np.arange(len(owners)) - np.searchsorted(owners, owners)
        rows = np.flatnonzero((numbers[heads] > 0) | (np.bincount(owners)[owners] > 1))
        places = owners if batch.visible is None else batch.visible[owners]
        blanks, lemmas = [""] * len(rows), analysis.lemmas
        cells = [
            analysis.forms.take(rows).tolist(),
            lemmas.take(rows).tolist() if lemmas else blanks,
        ]
        for name in ("POS", "TAG", "MORPH"):
            tags = np.array(self._tags.get(name, ()), object)
            cells.append(tags[analysis.full_tags[rows]].tolist() if len(tags) else blanks)  # type: ignore[index]
        labels = np.array(self.labels, object)[analysis.labels[rows]]
        labels[heads[rows] == rows] = ROOT
        cells += [
            labels.tolist(),
            (places[heads[rows]] - places[rows]).tolist(),
            numbers[heads[rows]].tolist(),
        ]
        doc_numbers = np.searchsorted(batch.edges, places[rows], side="right") - 1
        positions = (places[rows] - batch.edges[doc_numbers]).tolist()
        entry: list[Any] = []
        for number, position, word, row in zip(
            doc_numbers.tolist(), positions, numbers[rows].tolist(), zip(*cells)
        ):
            if not word:
                token: Any = docs[number][position]
                entry = [token.text, token.head.idx - token.idx, token.dep_, []]
                token.doc.user_data[(*SYNTACTIC_WORDS, token.idx, None)] = entry
            entry[-1].append(row)


def token_tree(
    owners: np.ndarray | None, heads: np.ndarray
) -> tuple[np.ndarray, np.ndarray | slice]:
    """Each token's head, and its highest word, from the heads of the words."""
    if owners is None:
        return heads, slice(None)
    words = highest_words(owners, heads)
    return owners[heads[words]], words


def _spread(batch: DocBatch, values: np.ndarray, for_spaces: float) -> np.ndarray:
    """A value for each token, from one for each visible token."""
    if batch.visible is None:
        return values
    spread = np.full(batch.edges[-1], for_spaces, values.dtype)
    spread[batch.visible] = values
    return spread


def _with_whitespace(batch: DocBatch, visible: np.ndarray, visible_heads: np.ndarray) -> np.ndarray:
    """Whitespace hangs on the word before it, or on the one after if a sentence starts between."""
    tokens = np.arange(batch.edges[-1])
    is_word = _spread(batch, np.ones(len(visible), bool), False)
    runs = np.cumsum(batch.token_marks == 1)
    before = np.maximum.accumulate(np.where(is_word, tokens, 0))
    after = np.minimum.accumulate(np.where(is_word, tokens, tokens[-1])[::-1])[::-1]
    # Where a sentence has no word at all, whitespace must be its root.
    heads = np.maximum.accumulate(np.where(batch.token_marks >= 0, tokens, 0))
    for neighbour in (after, before):
        heads = np.where(is_word[neighbour] & (runs[neighbour] == runs), neighbour, heads)
    heads[visible] = visible[visible_heads]
    return heads
