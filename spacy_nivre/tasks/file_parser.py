"""The Analyser's adapter for files: paragraphs and parts of treebanks in, things to write out."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy_nivre import included
from spacy_nivre.config.saved_pipeline import open_analyser
from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.features.lexicon import Words
from spacy_nivre.model.analyser import Analyser
from spacy_nivre.support.errors import NivreError
from spacy_nivre.tasks.user_code import import_code
from spacy_nivre.treebank.conll import SentenceError, sentences_in
from spacy_nivre.treebank.conversion import Writable
from spacy_nivre.treebank.editing import fill_blanks, with_new_trees
from spacy_nivre.treebank.formats import RAW_TEXT, TOKENS
from spacy_nivre.treebank.raw_text import Paragraph
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence
from spacy_nivre.treebank.tidy import read_tidy
from spacy_nivre.treebank.word_table import WordTable
from spacy_nivre.words.expander import uncut
from spacy_nivre.words.tokenizer import located

if TYPE_CHECKING:
    from spacy.language import Language

    from spacy_nivre.tasks.through_docs import ThroughDocs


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
        from spacy_nivre.tasks.through_docs import ThroughDocs

        return ThroughDocs(self._pipeline)

    def text(self, paragraphs: Sequence[Paragraph], format: str = RAW_TEXT) -> WordTable | None:
        """None if they have no tokens. In any other `format` than raw text, each is a sentence."""
        analyser, texts = self.analyser, [each.text for each in paragraphs]
        if format == TOKENS:
            cuts = [located(text, text.split()) for text in texts]
        else:
            tokenizer = analyser.tokenizer
            cuts = list(map(tokenizer.cut, texts)) if tokenizer else self._docs.cut(texts)
        if not (found := [each for each in zip(paragraphs, texts, cuts) if each[2].forms]):
            return None
        paragraphs, visible, cut = zip(*found)
        if self._needs_docs:
            table = self._docs.table(paragraphs, cut, format == RAW_TEXT)
        else:
            table = analyser.table(analyser.tokens(visible, cut, format == RAW_TEXT), paragraphs)
        return uncut(table) if format == TOKENS else table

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
        if (tidy := read_tidy(passage, model.inputs)) is None:
            return None
        tags = (tag for name in model.needed_tags for tag in tidy.columns[name])
        if model.needed_tags and all(tag == BLANK for tag in tags):
            return None
        analysis = self.analyser.words(Words(tidy.columns, tidy.offsets))
        return tidy.with_trees(*self.analyser.arcs(analysis))


def _open_alone(name: str) -> Analyser | None:
    """None for a pipeline that has more to it than our tokenizer and our parser."""
    if not included.is_included(name):
        return open_analyser(Path(name))
    tokenizer = included.tokenizer(name)
    return Analyser(included.model(name), tokenizer) if tokenizer else None
