"""Trains a pipeline's tokenizer and its parser on sentences."""

from dataclasses import replace

import spacy
from spacy.language import DEFAULT_CONFIG, Language
from spacy.util import get_lang_class

from spacy_nivre.config.taggers import OwnTags
from spacy_nivre.model.model import Model
from spacy_nivre.pipeline.annotation.texts import tokenized
from spacy_nivre.pipeline.examples import add_attributes
from spacy_nivre.pipeline.language_tokenizer import use_language_tokenizer
from spacy_nivre.pipeline.learning import fit
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.pipeline.tokenizer import LearntTokenizer
from spacy_nivre.support.progress import note
from spacy_nivre.training.augmentation.joined_paragraphs import joined_paragraphs
from spacy_nivre.training.augmentation.other_tokenizations import with_other_tokenization
from spacy_nivre.training.inflection.enriching import enriched
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.training.stage_order import doc_attributes, features_in
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import records_spaces


def fit_pipeline(
    nlp: Language,
    sentences: list[Sentence],
    silver: list[Sentence],
    held_out: list[Sentence],
    resources: LexicalResources,
    start: Model | None = None,
) -> None:
    component = component_of(nlp)
    seed = component.settings.seed
    attributes = doc_attributes(features_in(component.settings))
    add_attributes(nlp, [*sentences, *silver, *held_out], attributes)
    if isinstance(nlp.tokenizer, LearntTokenizer) and nlp.tokenizer.learnt.classifier is None:
        if records_spaces(sentences):
            nlp.tokenizer.fit(sentences, seed, resources)
            learnt = nlp.tokenizer.learnt
            if joins := joined_paragraphs(resources.paragraphs, learnt, seed, len(sentences)):
                resources = replace(resources, joins=joins)
                nlp.tokenizer.fit(sentences, seed, resources)
            if isinstance(component.settings.tagger, OwnTags) and not attributes:
                sentences = _with_spacy_tokens(sentences, nlp.lang or "xx")
        else:
            note(
                "The treebank has no record of its spaces, so spaCy's tokenizer will cut raw text."
            )
            use_language_tokenizer(nlp)
    if not attributes:  # which made-up sentences would lack
        sentences, silver = enriched(sentences, silver, resources, seed)
    fit(component, sentences + silver, held_out, resources, start)


def _with_spacy_tokens(sentences: list[Sentence], lang: str) -> list[Sentence]:
    """The component may be put behind spaCy's tokenizer, where the language has its rules."""
    if (
        get_lang_class(lang).default_config["nlp"]["tokenizer"]
        != DEFAULT_CONFIG["nlp"]["tokenizer"]
    ):
        return sentences
    blank = spacy.blank(lang)
    return with_other_tokenization(
        sentences, lambda form: [token.text for token in tokenized(blank, form)]
    )
