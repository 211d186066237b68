"""Parses a treebank's sentences with a pipeline, keeping their words."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from spacy.language import Language

from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.features.lexicon import Words
from spacy_nivre.model.model import Model
from spacy_nivre.pipeline.examples import retag, running_upstream
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.treebank.docs import copy_attributes, make_doc
from spacy_nivre.treebank.editing import fill_cells
from spacy_nivre.treebank.sentence import BLANK, Sentence, batches
from spacy_nivre.words.tagger import coarse_source

_FIELDS = {"lemma": "lemmas", "upos": "upos", "xpos": "xpos", "feats": "feats"}


def add_attributes(nlp: Language, sentences: Sequence[Sentence], names: Sequence[str]) -> None:
    """Gives sentences from a file the attributes that only a Doc has, such as LIKE_NUM."""
    for batch in batches(sentences) if names else ():
        copy_attributes(make_doc(nlp.vocab, batch), batch, names)


def parse_sentences(nlp: Language, sentences: Sequence[Sentence]) -> list[Sentence]:
    """Keeps the words and the sentences. Tags that the parser reads come from the sentences or,
    where they have none, from the components before it."""
    component = component_of(nlp)
    model = component.trained
    add_attributes(nlp, sentences, [name for name in model.inputs if name in DOC_ATTRIBUTES])
    if model.needed_tags and not _have_tags(sentences, model):
        tagged = [replace(sentence) for sentence in sentences]
        upstream = running_upstream(nlp, component)
        for sentence in tagged if upstream else ():
            retag(make_doc(nlp.vocab, [sentence], annotated=False), [sentence], upstream, ())
        if not _have_tags(tagged, model):
            column = {"upos": "UPOS", "xpos": "XPOS (fine)"}[model.needed_tags[0]]
            cause = (
                f"this parser reads {column} tags, and the file has none. Train with --tags own."
            )
            raise InputError(*sentences[0].place(), cause)
        sentences = tagged
    return model.parse(sentences)


def _have_tags(sentences: Sequence[Sentence], model: Model) -> bool:
    columns = (sentence.column(name) for sentence in sentences for name in model.needed_tags)
    return any(tag != BLANK for column in columns for tag in column)


def fill_blanks(
    nlp: Language, sentences: Sequence[Sentence], needed: bool = True
) -> list[Sentence]:
    """Copies with the model's lemmas and tags where the sentences have none, in their lines too.

    A coarse tag that is given guides the rest. `_` is also the FEATS of a word with no features,
    so those are filled only in a sentence where no word has any.
    """
    model = component_of(nlp).trained
    if model.tagger is None:
        if needed:
            raise NivreError("--fill needs a model with its own tagger. Train with --tags own.")
        return list(sentences)
    coarse = coarse_source(model.lexicon)
    given = model.lexicon.sources[coarse].rows(Words.of(sentences, [coarse]).sources[coarse])
    analysis = model.analyse(Words.of(sentences, model.inputs), given_tags=given.view(np.uint32))
    columns, filled = model.columns(analysis), []
    for sentence, start in zip(sentences, analysis.offsets.tolist()):
        new: dict[str, Any] = {}
        for source in columns.keys() & _FIELDS.keys():
            old = getattr(sentence, _FIELDS[source])
            if BLANK in old and (source != "feats" or set(old) == {BLANK}):
                ours = columns[source][start : start + len(old)]
                new[source] = [mine if cell == BLANK else cell for cell, mine in zip(old, ours)]
        sentence = replace(sentence, **{_FIELDS[source]: new[source] for source in new})
        if sentence.origin:
            lines = fill_cells(sentence.origin, {source.upper(): new[source] for source in new})
            sentence.origin = replace(sentence.origin, lines=lines)
        filled.append(sentence)
    return filled
