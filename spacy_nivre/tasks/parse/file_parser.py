"""Parses the batches that readers give, with or without spaCy."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from spacy_nivre import included
from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.features.lexicon import Words
from spacy_nivre.formats.conll.editing import fill_blanks
from spacy_nivre.formats.conll.lines import Lines, with_new_trees
from spacy_nivre.formats.docbin.docbin import Docs
from spacy_nivre.model.analyser import Analyser
from spacy_nivre.morphology.expander import with_whole_tokens
from spacy_nivre.segmentation.hyphenation import mended
from spacy_nivre.segmentation.tokenizer import located
from spacy_nivre.support.errors import NivreError, SentenceError
from spacy_nivre.support.string_table import Strings
from spacy_nivre.tasks.user_code import import_code
from spacy_nivre.treebank.batch import PROSE, TOKENS, WORD_COLUMNS, Batch, Paragraph, Tokens
from spacy_nivre.treebank.sentence import BLANK, Sentence, normal_feats

if TYPE_CHECKING:
    from spacy.language import Language

    from spacy_nivre.tasks.parse.through_docs import ThroughDocs


class FileParser:
    """Parses with a pipeline, or with the name of one.

    spaCy is slow to import, so it is left out wherever the Analyser can do the work alone. If it
    `fills`, a treebank's blank lemmas and tags are filled in.
    """

    def __init__(
        self,
        pipeline: "str | Language",
        code: Path | None = None,
        fills: bool = False,
        with_confidences: bool = False,
    ) -> None:
        import_code(code)
        self._pipeline, self.fills = pipeline, fills
        alone = _open_alone(pipeline) if isinstance(pipeline, str) and not code else None
        self.analyser = replace(alone or self._docs.analyser, keep_paths=with_confidences)
        self._needs_docs = self.analyser.model.inputs != ["form"] or (
            not alone and len(self._docs.nlp.pipeline) > 1
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # A cluster's workers have the included models, but perhaps none of the user's files.
        name = self._pipeline
        pipeline = name if isinstance(name, str) and included.is_included(name) else self._docs.nlp
        return FileParser, (pipeline, None, self.fills, self.analyser.keep_paths)

    @cached_property
    def _docs(self) -> "ThroughDocs":
        from spacy_nivre.tasks.parse.through_docs import ThroughDocs

        return ThroughDocs(self._pipeline)

    def needs_docs(self, batch: Batch) -> bool:
        """Whether spaCy does the most of the work."""
        if batch.record is None:
            return self._needs_docs or self.analyser.tokenizer is None
        inputs = self.analyser.model.inputs
        return isinstance(batch.record, Docs) or not set(inputs).isdisjoint(DOC_ATTRIBUTES)

    def run(self, batch: Batch) -> Batch:
        if (record := batch.record) is None:
            lexicon, texts = self.analyser.model.lexicon, batch.paragraphs
            texts = [mended(each, lexicon) for each in texts] if batch.cuts == PROSE else texts
            return replace(self.text(texts, batch.cuts), is_rows=batch.is_rows)
        if isinstance(record, Docs):
            docs = self._docs.reparsed(record.docs, self.sentences, self.fills)
            return self._rated(Batch(record=Docs(docs)))
        if isinstance(record, Lines) and not self.fills and (quick := self.tidy_lines(record)):
            return quick
        faults = list[SentenceError]()
        if not (sentences := list(record.sentences(False, faults.append))):
            return Batch(faults=faults)
        is_bare = record.origin is None and self.analyser.model.tagger is not None
        parsed, confidences = self._trees(sentences, self.fills or is_bare)
        return Batch(record=with_new_trees(parsed), faults=faults, confidences=confidences)

    def text(self, paragraphs: Sequence[Paragraph], cuts: str = PROSE) -> Batch:
        analyser, texts = self.analyser, [each.text for each in paragraphs]
        if cuts == TOKENS:
            tokens = Tokens.of(texts, [located(text, text.split()) for text in texts])
        else:
            tokens = (
                analyser.tokenizer.tokenize(*texts)
                if analyser.tokenizer
                else self._docs.tokenize(texts)
            )
        if not len(tokens.starts):
            return Batch()
        if self._needs_docs:
            batch = self._rated(self._docs.batch(paragraphs, tokens, cuts == PROSE))
        else:
            batch = analyser.batch(analyser.tokens(tokens, cuts == PROSE), paragraphs, tokens)
        return with_whole_tokens(batch) if cuts == TOKENS else batch

    def text_sentences(self, paragraphs: Sequence[Paragraph]) -> list[Sentence]:
        batch = self.text(paragraphs)
        return list(batch.sentences()) if batch.has_words else []

    def sentences(self, sentences: Sequence[Sentence], fill: bool = False) -> list[Sentence]:
        """Copies with new trees and, to `fill` their blanks, with lemmas and tags."""
        return self._trees(sentences, fill)[0]

    def _trees(
        self, sentences: Sequence[Sentence], fill: bool
    ) -> tuple[list[Sentence], np.ndarray]:
        analyser, model = self.analyser, self.analyser.model
        if fill and model.tagger is None:
            raise NivreError("--fill needs a model with its own tagger. Train with --tags own.")
        if not (model.finds_tags(sentences) and set(model.inputs).isdisjoint(DOC_ATTRIBUTES)):
            sentences = self._docs.completed(sentences)
        analysis = analyser.sentences(sentences, fill)
        parsed = analyser.trees(analysis, sentences)
        if fill:
            columns, spans = analyser.columns(analysis), pairwise(analysis.offsets.tolist())
            parsed = [
                fill_blanks(sentence, {name: cells[start:end] for name, cells in columns.items()})
                for sentence, (start, end) in zip(parsed, spans)
            ]
        return parsed, analyser.confidences(analysis)

    def _rated(self, batch: Batch) -> Batch:
        """With any confidences that are wanted. A Doc has none for the words inside a token."""
        if self.analyser.keep_paths and (sentences := list(batch.sentences())):
            batch.confidences = self._trees(sentences, False)[1]
        return batch

    def tidy_lines(self, lines: Lines) -> Batch | None:
        """The quick way through a treebank. None if the lines need more care."""
        analyser, model = self.analyser, self.analyser.model
        if not set(model.inputs) <= set(WORD_COLUMNS) or not (tidy := lines.tidy):
            return None
        columns = lines.columns(model.inputs, types := model.lexicon.types)
        tags = [columns[name].numbers != types.number_of(BLANK) for name in model.needed_tags]
        if tags and not np.any(tags):
            return None
        if "feats" in columns:
            distinct, places = np.unique(columns["feats"].numbers, return_inverse=True)
            columns["feats"] = types.strings(map(normal_feats, Strings(types, distinct))).take(
                places
            )
        heads, labels = analyser.arcs(analysis := analyser.words(Words(columns, tidy.offsets)))
        passage = replace(lines.passage, lines=[tidy.with_trees(heads.astype(np.int32), labels)])
        return Batch(record=Lines(passage), confidences=analyser.confidences(analysis))


def _open_alone(name: str) -> Analyser | None:
    """None for a pipeline that has more to it than our tokenizer and our parser."""
    if not included.is_included(name):
        from spacy_nivre.config.saved_pipeline import open_analyser

        return open_analyser(Path(name))
    tokenizer = included.tokenizer(name)
    return Analyser(included.model(name), tokenizer) if tokenizer else None
