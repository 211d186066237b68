"""Parses raw text with a pipeline, into sentences that are ready to be written."""

from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc

from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.model.text_parsing import (
    Parse,
    Parsed,
    parse_paragraphs,
    parse_tokens,
    sentences_of_parse,
)
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.pipeline.texts import tokens_of
from spacy_nivre.pipeline.tokenizer import LearntTokenizer, doc_of
from spacy_nivre.treebank.formats import RAW_TEXT
from spacy_nivre.treebank.raw_text import Paragraph
from spacy_nivre.treebank.sentence import BLANK, ROOT, Sentence, ud_feats
from spacy_nivre.words.tokenizer import Tokens, located


def parse_text(
    nlp: Language, paragraphs: Sequence[Paragraph], format: str = RAW_TEXT
) -> list[Sentence]:
    parsed = text_parse(nlp, paragraphs, format)
    return list(sentences_of_parse(*parsed)) if parsed else []


def text_parse(nlp: Language, paragraphs: Sequence[Paragraph], format: str) -> Parsed | None:
    """See `parse_paragraphs`."""
    model = component_of(nlp).trained
    needs_docs = len(nlp.pipeline) > 1 or model.inputs != ["form"]
    parser = partial(_through_docs, nlp) if needs_docs else partial(parse_tokens, model)
    # The zone keeps the vocabulary from growing with the text.
    uses_vocab = needs_docs or not isinstance(nlp.tokenizer, LearntTokenizer)
    with nlp.memory_zone() if uses_vocab else nullcontext():
        return parse_paragraphs(partial(tokens_of, nlp), parser, paragraphs, format)


def _through_docs(
    nlp: Language, texts: Sequence[str], tokens: Sequence[Tokens], segments: bool
) -> tuple[Parse, Sequence[Tokens]]:
    """Runs every component. Also returns the tokens, which one of them may have changed."""
    docs = [doc_of(nlp.vocab, text, each) for text, each in zip(texts, tokens)]
    for doc in () if segments else docs:
        for token in doc[1:]:
            token.is_sent_start = False
    root = component_of(nlp).trained.parser.root_label
    rows: list[list[str]] = []
    heads, labels, owners, offsets, found = [], [], [], [], []
    n_tokens = 0
    for doc, text, given in zip(nlp.pipe(docs), texts, tokens):
        words, firsts = _words_of(doc, len(rows))
        visible = [token for token in doc if token.i in firsts]
        forms = [token.text for token in visible]
        found.append(given if forms == given.forms else located(text, forms))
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
    columns = dict(zip(("form", "lemma", "upos", "xpos", "feats"), map(list, zip(*rows))))
    columns["feats"] = list(map(ud_feats, columns["feats"]))
    offsets.append(len(rows))
    return Parse(columns, np.array(heads), labels, np.array(offsets), np.array(owners)), found


def _words_of(doc: Doc, first: int) -> tuple[dict[int, list], dict[int, int]]:
    """By each visible token's place: its words, and the row of the first of them."""
    words, firsts = {}, {}
    for token in doc:
        if normal_form(token.text):
            words[token.i], firsts[token.i] = token._.syntactic_words, first
            first += len(words[token.i])
    return words, firsts
