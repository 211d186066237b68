"""New sentences, in the terms of a model that is learning already."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from spacy_nivre.encoding.encoder import word_types
from spacy_nivre.features.lexicon import FIRST_VALUE, TAG_SOURCES, Words
from spacy_nivre.morphology.vector_tagger import VectorTagger
from spacy_nivre.training.encoder.batches import Corpus, WordTypes
from spacy_nivre.training.encoder.completion import completed
from spacy_nivre.training.encoder.labels import numbered_trees
from spacy_nivre.training.encoder.learner import Learner
from spacy_nivre.training.encoder.targets import likeliest_targets, tag_targets
from spacy_nivre.training.encoder.weights import encoder_of
from spacy_nivre.training.stages.tagger import tag_rows
from spacy_nivre.treebank.partial import is_partial
from spacy_nivre.treebank.sentence import Sentence


def corpus_of(learner: Learner, sentences: Sequence[Sentence], recased: bool = False) -> Corpus:
    """Each sentence has some heads or tags. The model gains the labels that they bring."""
    has_arcs = None
    if any(map(is_partial, sentences)):
        sentences, flags = zip(*completed(learner.frozen(), sentences))
        has_arcs = np.array(flags)
    trees = numbered_trees(learner, sentences)
    model, encoder = learner.model, encoder_of(learner.model)
    lexicon, words = model.lexicon, Words.of(sentences, model.inputs)
    feature_table, forms = lexicon.read(words)
    kinds = word_types(forms, feature_table, encoder.tag_columns)
    types = WordTypes(kinds, lexicon, encoder.inputs.fields["table"], recased)
    contexts = encoder.contexts(lexicon, forms, words.offsets)
    corpus = Corpus(
        types, words.offsets, feature_table, trees, contexts=contexts, has_arcs=has_arcs
    )
    if isinstance(model.tagger, VectorTagger):
        rows = tag_rows(lexicon, Words.of(sentences, lexicon.sources.keys() & TAG_SOURCES))
        corpus.tags = tag_targets(lexicon, model.tagger, rows)
        is_open = (corpus.tags[1] < 0) & (rows >= FIRST_VALUE).any(axis=0)
        if is_open.any():
            frozen = learner.frozen()
            vectors = frozen.analyse(words, stages=[encoder_of(frozen)]).vectors
            tagger = cast(VectorTagger, frozen.tagger)
            likeliest = likeliest_targets(tagger, vectors[is_open], rows[:, is_open])
            corpus.tags[:, is_open] = np.where(likeliest < 0, corpus.tags[:, is_open], likeliest)
    return corpus
