"""What a FileParser leaves to spaCy: its tokenizer, other components, and DocBins."""

import threading
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.formats.docbin.stored_doc import STORED, TREE, StoredDoc
from spacy_nivre.model.analyser import Analyser
from spacy_nivre.pipeline.annotation.doc_maker import DocMaker
from spacy_nivre.pipeline.annotation.texts import tokenized
from spacy_nivre.pipeline.examples import add_attributes, retag, running_upstream
from spacy_nivre.pipeline.loading import component_of, load
from spacy_nivre.pipeline.tokenizer import LearntTokenizer
from spacy_nivre.segmentation.tokenizer import located
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.string_table import strings_of
from spacy_nivre.treebank.batch import COLUMNS, Batch, Paragraph, Tokens
from spacy_nivre.treebank.sentence import BLANK, ROOT, Sentence, ud_feats

SentenceParser = Callable[[Sequence[Sentence], bool], list[Sentence]]
_LASTING_WORDS = 30_000

_Method = TypeVar("_Method", bound=Callable[..., Any])


def _in_turn(method: _Method) -> _Method:
    """Threads must take turns in a memory zone."""

    @wraps(method)
    def locked(self: "ThroughDocs", *arguments: Any) -> Any:
        with self.turn:
            return method(self, *arguments)

    return cast(_Method, locked)


class ThroughDocs:
    """A whole pipeline. Its Docs are made in memory zones, so that the Vocab stays small."""

    def __init__(self, pipeline: str | Language) -> None:
        nlp = self.nlp = load(pipeline) if isinstance(pipeline, str) else pipeline
        self.component, self.turn = component_of(nlp), threading.Lock()
        learnt = nlp.tokenizer.learnt if isinstance(nlp.tokenizer, LearntTokenizer) else None
        self.analyser = Analyser(
            self.component.trained, learnt if learnt and learnt.classifier else None
        )

    @_in_turn
    def tokenize(self, texts: Sequence[str]) -> Tokens:
        # Some tokenizers change whitespace, so the tokens are looked for in the text.
        # In a zone spaCy remembers no word, so the first and commonest are met outside one.
        with self.nlp.memory_zone() if len(self.nlp.vocab) > _LASTING_WORDS else nullcontext():
            spans = [
                located(text, [token.text for token in tokenized(self.nlp, " ".join(text.split()))])
                for text in texts
            ]
        return Tokens.of(texts, spans)

    @_in_turn
    def batch(self, paragraphs: Sequence[Paragraph], tokens: Tokens, segments: bool) -> Batch:
        """Runs every component, though one of them may change the tokens."""
        with self.nlp.memory_zone():
            docs = DocMaker(self.nlp.vocab).docs(tokens)
            for doc in () if segments else docs:
                for token in doc[1:]:
                    token.is_sent_start = False
            root = self.analyser.model.parser.root_label
            return _batch_of(list(self.nlp.pipe(docs)), paragraphs, tokens, root)

    @_in_turn
    def completed(self, sentences: Sequence[Sentence]) -> Sequence[Sentence]:
        """With what only a Doc has, and with earlier components' tags if the parser finds none."""
        nlp, model = self.nlp, self.analyser.model
        add_attributes(nlp, sentences, [name for name in model.inputs if name in DOC_ATTRIBUTES])
        if model.finds_tags(sentences):
            return sentences
        tagged = [replace(sentence) for sentence in sentences]
        upstream = running_upstream(nlp, self.component)
        for sentence in tagged if upstream else ():
            retag(make_doc(nlp.vocab, [sentence], annotated=False), [sentence], upstream, ())
        if not model.finds_tags(tagged):
            column = {"upos": "UPOS", "xpos": "XPOS (fine)"}[model.needed_tags[0]]
            cause = f"this parser reads {column} tags, and the file has none."
            raise InputError(*sentences[0].place(), f"{cause} Train with --tags own.")
        return tagged

    @_in_turn
    def reparsed(
        self, docs: Sequence[StoredDoc], parse: SentenceParser, fill: bool
    ) -> list[StoredDoc]:
        """The same Docs with new trees. One with no sentence marks gets its sentences found."""
        with self.nlp.memory_zone():
            return [self._reparsed(doc, parse, fill) for doc in docs]

    def _reparsed(self, stored: StoredDoc, parse: SentenceParser, fill: bool) -> StoredDoc:
        sentences, component = stored.all_sentences(), self.component
        if sentences and all(sentence.origin for sentence in sentences):
            return stored.with_trees(parse(sentences, fill), fill)
        doc = stored.without_tree(self.nlp.vocab)
        has_tags = doc.has_annotation("TAG") or doc.has_annotation("POS")
        lacks_tags = component.trained.needed_tags and not has_tags
        try:
            for pipe in [*(running_upstream(self.nlp, component) if lacks_tags else ()), component]:
                doc = pipe(doc)
        except NivreError as error:
            raise InputError(stored.name, None, str(error)) from None
        if len(doc) != len(stored):
            raise InputError(stored.name, None, "a component before the parser changes the tokens.")
        tree = doc.to_array([STORED[column] for column in TREE]).reshape(-1, len(TREE))
        stored = stored.with_tree_columns(tree, component.labels)
        return stored.with_tags_of(doc) if fill else stored


def _batch_of(
    docs: Sequence[Doc], paragraphs: Sequence[Paragraph], tokens: Tokens, root: str
) -> Batch:
    rows: list[list[str]] = []
    heads, labels, owners, offsets, forms = [], [], [], [], []
    n_tokens = 0
    for doc in docs:
        words, firsts = _words_of(doc, len(rows))
        visible = [token for token in doc if token.i in firsts]
        forms.append([token.text for token in visible])
        offsets += [
            firsts[min(own)] for each in doc.sents if (own := [t.i for t in each if t.i in firsts])
        ]
        for number, token in enumerate(visible, n_tokens):
            for word in words[token.i]:
                heads.append(firsts.get(word.head.i, len(rows)) + word.head_word)
                labels.append(root if word.dep == ROOT else word.dep)
                rows.append([cell or BLANK for cell in word[:5]])
                owners.append(number)
        n_tokens += len(visible)
    if [form for each in forms for form in each] != tokens.forms:
        texts = [each.text for each in paragraphs]
        changed = Tokens.of(texts, list(map(located, texts, forms)))
        is_inside = np.isin(changed.starts, tokens.starts[tokens.inside > 0])
        tokens = changed._replace(inside=is_inside.astype(np.int32))
    *cells, feats = zip(*rows)
    columns = dict(zip(COLUMNS, map(strings_of, [*cells, map(ud_feats, feats), labels])))
    edges = np.array([*offsets, len(rows)])
    return Batch(paragraphs, tokens, columns, np.array(heads), edges, np.array(owners))


def _words_of(doc: Doc, first: int) -> tuple[dict[int, list], dict[int, int]]:
    """By each visible token's place: its words, and the row of the first of them."""
    words, firsts = {}, {}
    for token in doc:
        if normal_form(token.text):
            words[token.i], firsts[token.i] = token._.syntactic_words, first
            first += len(words[token.i])
    return words, firsts
