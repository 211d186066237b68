"""New sentences, in the terms of a model that is learning already."""

from collections.abc import Sequence
from dataclasses import replace

from spacy_nivre.features.lexicon import TAG_SOURCES, Words
from spacy_nivre.training.encoder.batches import Corpus, WordTypes
from spacy_nivre.training.encoder.completion import completed
from spacy_nivre.training.encoder.labels import numbered_trees
from spacy_nivre.training.encoder.learner import Learner
from spacy_nivre.training.encoder.targets import tag_targets
from spacy_nivre.training.encoder.weights import encoder_of
from spacy_nivre.training.tagger import tag_rows
from spacy_nivre.treebank.partial import is_partial
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.words.encoder import word_types
from spacy_nivre.words.vector_tagger import VectorTagger


def corpus_of(learner: Learner, sentences: Sequence[Sentence], recased: bool = False) -> Corpus:
    """Each sentence has some heads. The model gains the labels that they bring."""
    if any(map(is_partial, sentences)):
        sentences = list(completed(learner.frozen(), sentences))
    trees = numbered_trees(learner, sentences)
    model, encoder = learner.model, encoder_of(learner.model)
    lexicon, words = model.lexicon, Words.of(sentences, model.inputs)
    tokens, forms = lexicon.read(words)
    kinds = word_types(forms, tokens, encoder.tag_columns)
    types = WordTypes(kinds, lexicon, encoder.inputs.fields["table"], recased)
    corpus = Corpus(
        types, words.offsets, tokens, trees, contexts=encoder.contexts(forms, words.offsets)
    )
    if isinstance(model.tagger, VectorTagger):
        rows = tag_rows(lexicon, Words.of(sentences, lexicon.sources.keys() & TAG_SOURCES))
        return replace(corpus, tags=tag_targets(lexicon, model.tagger, rows))
    return corpus
