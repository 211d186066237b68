"""Trains the tagger, and tags the training set by jackknifing."""

from dataclasses import replace

import numpy as np

from spacy_nivre.config.taggers import OwnTags
from spacy_nivre.decoding.word_classifier import WordClassifier, word_templates
from spacy_nivre.features.feature_table import put_rows
from spacy_nivre.features.language import parse_feature
from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, TAG_SOURCES, Lexicon, Words
from spacy_nivre.features.space import bind
from spacy_nivre.guides.network.network import Network
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.morphology.tagger import (
    Tagger,
    coarse_source,
    coarse_tags,
    full_tag_cells,
    set_coarse_tags,
)
from spacy_nivre.training.stages.jackknife import TaggingData, folds

_DICTIONARY_FOLDS = 10
_SURE_COUNT, _SURE_SHARE = 20, 0.995  # a word this frequent and this constant is not classified
_TAGSET_SHARE = 0.02
_WORDS_OF_ALL_MEMBERS, _MOST_MEMBERS = 250_000, 5
_NETWORK_DROPOUT = 0.15
_DOUBT = 0.5  # a second choice this close, in margins, is passed on to the parser


def tagger_sections(settings: OwnTags) -> list[str]:
    """The sections of `word_templates` that it reads."""
    sections = ["coarse", "full_tag"] + ["revision"] * (settings.passes > 1)
    return ["network"] if settings.width else sections


def tag_rows(lexicon: Lexicon, words: Words) -> np.ndarray:
    """Each word's row in each of TAG_SOURCES."""
    rows = np.full((len(TAG_SOURCES), words.offsets[-1]), NOT_SET, np.int32)
    for number, name in enumerate(TAG_SOURCES):
        if name in lexicon.sources:
            rows[number] = lexicon.sources[name].rows(words.sources[name])
    return rows


def train_tagger(
    settings: OwnTags,
    lexicon: Lexicon,
    feature_table: np.ndarray,
    words: Words,
    silver: np.ndarray,
    seed: int,
) -> tuple[Tagger, np.ndarray]:
    """The tagger, and the feature table with jackknifed tags.

    `silver` marks the sentences that a teacher has tagged.
    """
    offsets = words.offsets
    silver = np.repeat(silver, np.diff(offsets))
    rows = tag_rows(lexicon, words)
    coarse = rows[TAG_SOURCES.index(coarse_source(lexicon))].view(np.uint32)
    tagged = coarse >= FIRST_VALUE
    table, numbers = np.unique(rows[:, tagged], axis=1, return_inverse=True)
    full_tags = np.full(len(feature_table), NOT_SET, np.uint32)
    full_tags[tagged] = numbers.ravel() + FIRST_VALUE

    lower = feature_table[:, lexicon.lower_column]
    size = lexicon.n_lower
    # A word's own occurrence must not count in its entry, or the entry would never be wrong.
    entries = np.empty((3, len(feature_table)), np.uint32)
    for fold in folds(len(offsets) - 1, _DICTIONARY_FOLDS):
        span = slice(offsets[fold.start], offsets[fold.stop])
        others = tagged.copy()
        others[span] = False
        dictionary = _dictionary(lower[others], coarse[others], full_tags[others], size)
        entries[:, span] = dictionary[:, lower[span]]
    feature_table[:, lexicon.computed["TAGSET"]] = entries[0]

    table = np.ascontiguousarray(table)
    data = TaggingData(lexicon, feature_table, offsets, silver, settings.folds, seed)
    passes: tuple[WordClassifier, ...] = ()
    if settings.width:
        last_pass, guesses = _network(settings, data, table, full_tags, entries[2])
    else:
        passes, last_pass, guesses = _perceptrons(settings, data, coarse, full_tags, entries)
    put_rows(feature_table, full_tag_cells(lexicon, table), guesses)
    dictionary = _dictionary(lower[tagged], coarse[tagged], full_tags[tagged], size)
    return Tagger(dictionary, passes, last_pass, table, _DOUBT), feature_table


def _perceptrons(
    settings: OwnTags,
    data: TaggingData,
    coarse: np.ndarray,
    full_tags: np.ndarray,
    entries: np.ndarray,
) -> tuple[tuple[WordClassifier, ...], WordClassifier, np.ndarray]:
    """The passes over coarse tags, the pass over full tags, and its jackknifed full tags."""
    lexicon, feature_table = data.lexicon, data.feature_table
    # A small treebank has time for several perceptrons, whose mean is steadier.
    members = min(max(_WORDS_OF_ALL_MEMBERS // len(feature_table), 1), _MOST_MEMBERS)
    guide = Perceptron(settings.epochs, 1.0, dropout=0.3, members=members, size=settings.size)
    passes = []
    for number in range(settings.passes):
        templates = word_templates("coarse") + (word_templates("revision") if number else [])
        space = bind(templates, lexicon)
        instances = data.instances(space, coarse)
        classifier, guesses, seconds = data.jackknife(space, instances, guide, entries[1], _DOUBT)
        set_coarse_tags(lexicon, feature_table, guesses, seconds)
        passes.append(classifier)

    # Full tags are learnt under the gold coarse tag, so each part knows that tag's full tags only.
    by_coarse = Divided(guide, "CPOS INPUT 0", threshold=1)
    space = bind(word_templates("full_tag"), lexicon, required=[parse_feature(by_coarse.feature)])
    instances = data.instances(space, full_tags)
    instances.values[:, 0] = coarse
    return tuple(passes), *data.jackknife(space, instances, by_coarse, entries[2], 0)[:2]


def _network(
    settings: OwnTags,
    data: TaggingData,
    table: np.ndarray,
    full_tags: np.ndarray,
    known: np.ndarray,
) -> tuple[WordClassifier, np.ndarray]:
    """The one pass, and its jackknifed full tags."""
    lexicon = data.lexicon
    coarse, space = coarse_tags(lexicon, table), bind(word_templates("network"), lexicon)
    instances = replace(data.instances(space, full_tags), groups=coarse[FIRST_VALUE:])
    guide = Network(settings.width, settings.epochs, dropout=_NETWORK_DROPOUT, size=settings.size)
    classifier, guesses, seconds = data.jackknife(space, instances, guide, known, _DOUBT)
    set_coarse_tags(lexicon, data.feature_table, coarse[guesses], coarse[seconds])
    return classifier, guesses


def _dictionary(
    lower: np.ndarray, coarse: np.ndarray, full_tags: np.ndarray, size: int
) -> np.ndarray:
    dictionary = np.full((3, size), NOT_SET, np.uint32)
    totals = np.bincount(lower, minlength=size)
    for row, tags in ((1, coarse), (2, full_tags)):
        pairs, counts = np.unique(lower.astype(np.int64) << 32 | tags, return_counts=True)
        word, tag = pairs >> 32, (pairs & 0xFFFFFFFF).astype(np.uint32)
        sure = (counts >= _SURE_COUNT) & (counts >= _SURE_SHARE * totals[word])
        dictionary[row, word[sure]] = tag[sure]
        if row == 1:
            usual = counts >= _TAGSET_SHARE * totals[word]
            # The same bit sets as a state keeps of its children's tags.
            bits = np.uint32(1) << np.minimum(tag[usual] - 2, 31).astype(np.uint32)
            np.bitwise_or.at(dictionary[0], word[usual], bits)
    return dictionary
