"""The Analyser's adapter for files: paragraphs and parts of treebanks in, things to write out."""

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
from spacy_nivre.formats.conll.columns import RAW_TEXT, TOKENS
from spacy_nivre.formats.conll.editing import fill_blanks, with_new_trees
from spacy_nivre.formats.conll.reading import SentenceError, sentences_in
from spacy_nivre.formats.conll.tidy import as_in_a_doc, columns_of, read_tidy
from spacy_nivre.formats.text.paragraphs import Paragraph
from spacy_nivre.model.analyser import Analyser
from spacy_nivre.morphology.expander import uncut
from spacy_nivre.segmentation.tokenizer import located
from spacy_nivre.support.errors import NivreError
from spacy_nivre.tasks.parse.converting import Writable
from spacy_nivre.tasks.user_code import import_code
from spacy_nivre.treebank.batch import WORD_COLUMNS, Batch, Tokens
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence

if TYPE_CHECKING:
    from spacy.language import Language

    from spacy_nivre.tasks.parse.through_docs import ThroughDocs


class FileParser:
    """Parses with a pipeline, or with the name of one, which a worker can open for itself.

    spaCy is slow to import, so it is left out wherever the Analyser can do the work alone.
    """

    def __init__(self, pipeline: "str | Language", code: Path | None = None) -> None:
        import_code(code)
        self._pipeline, self._code = pipeline, code
        alone = _open_alone(pipeline) if isinstance(pipeline, str) and code is None else None
        self.analyser = alone or self._docs.analyser
        self._needs_docs = self.analyser.model.inputs != ["form"] or (
            not alone and len(self._docs.nlp.pipeline) > 1
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return FileParser, (self._pipeline, self._code)

    @cached_property
    def _docs(self) -> "ThroughDocs":
        from spacy_nivre.tasks.parse.through_docs import ThroughDocs

        return ThroughDocs(self._pipeline)

    def needs_docs(self, part: Any) -> bool:
        """Whether spaCy does the most of a part's work, and so holds the GIL."""
        if isinstance(part, Passage) or isinstance(part[0], Sentence):
            return not set(self.analyser.model.inputs).isdisjoint(DOC_ATTRIBUTES)
        is_text = isinstance(part[0], Paragraph)
        return not is_text or self._needs_docs or self.analyser.tokenizer is None

    def text(self, paragraphs: Sequence[Paragraph], format: str = RAW_TEXT) -> Batch | None:
        """None if they have no tokens. In any other `format` than raw text, each is a sentence."""
        analyser, texts = self.analyser, [each.text for each in paragraphs]
        if format == TOKENS:
            tokens = Tokens.of(texts, [located(text, text.split()) for text in texts])
        else:
            tokens = (
                analyser.tokenizer.tokenize(*texts) if analyser.tokenizer else self._docs.cut(texts)
            )
        if not len(tokens.starts):
            return None
        if self._needs_docs:
            batch = self._docs.batch(paragraphs, tokens, format == RAW_TEXT)
        else:
            batch = analyser.batch(analyser.tokens(tokens, format == RAW_TEXT), paragraphs, tokens)
        return uncut(batch) if format == TOKENS else batch

    def text_sentences(self, paragraphs: Sequence[Paragraph]) -> list[Sentence]:
        table = self.text(paragraphs)
        return list(table.sentences()) if table else []

    def sentences(self, sentences: Sequence[Sentence], fill: bool = False) -> list[Sentence]:
        """Copies with new trees and, to `fill` their blanks, with lemmas and tags."""
        model = self.analyser.model
        if fill and model.tagger is None:
            raise NivreError("--fill needs a model with its own tagger. Train with --tags own.")
        if not (model.finds_tags(sentences) and set(model.inputs).isdisjoint(DOC_ATTRIBUTES)):
            sentences = self._docs.completed(sentences)
        analysis = self.analyser.sentences(sentences, fill)
        parsed = self.analyser.trees(analysis, sentences)
        if not fill:
            return parsed
        columns = self.analyser.columns(analysis)
        return [
            fill_blanks(sentence, {name: cells[start:end] for name, cells in columns.items()})
            for sentence, (start, end) in zip(parsed, pairwise(analysis.offsets.tolist()))
        ]

    def treebank(self, part: Any, fill: bool) -> tuple[Sequence[Writable], list[SentenceError]]:
        """`part` is a passage, or a list of bare words' sentences or of stored Docs."""
        errors = list[SentenceError]()
        if isinstance(part, Passage):
            if not fill and (passage := self.tidy_passage(part)):
                return [passage], errors
            sentences = list(sentences_in(part, False, errors.append))
            return with_new_trees(self.sentences(sentences, fill)) if sentences else [], errors
        if isinstance(part[0], Sentence):
            return self.sentences(part, self.analyser.model.tagger is not None), errors
        return self._docs.reparsed(part, self.sentences, fill), errors

    def tidy_passage(self, passage: Passage) -> Passage | None:
        """The quick way through a treebank. None if the passage needs more care."""
        model = self.analyser.model
        if not set(model.inputs) <= set(WORD_COLUMNS) or not (lines := read_tidy(passage)):
            return None
        columns = columns_of(lines, model.inputs, types := model.lexicon.types)
        tags = [columns[name].numbers != types.number_of(BLANK) for name in model.needed_tags]
        if tags and not np.any(tags):
            return None
        if "feats" in columns:
            columns["feats"] = as_in_a_doc(columns["feats"])
        heads, labels = self.analyser.arcs(self.analyser.words(Words(columns, lines.offsets)))
        return replace(passage, lines=[lines.with_trees(heads.astype(np.int32), labels)])


def _open_alone(name: str) -> Analyser | None:
    """None for a pipeline that has more to it than our tokenizer and our parser."""
    if not included.is_included(name):
        from spacy_nivre.config.saved_pipeline import open_analyser

        return open_analyser(Path(name))
    tokenizer = included.tokenizer(name)
    return Analyser(included.model(name), tokenizer) if tokenizer else None
