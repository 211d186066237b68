"""The stages of an encoder model before it has learnt: their shapes, and random weights."""

from collections import Counter

import numpy as np
from numpy.random import Generator

from spacy_nivre.encoding.encoder import SentenceEncoder
from spacy_nivre.encoding.inputs import WordInputs
from spacy_nivre.encoding.layers import Dense, Recurrent
from spacy_nivre.encoding.rehearsal_sampler import RehearsalSampler
from spacy_nivre.encoding.transformer import Transformer
from spacy_nivre.features.lexicon import FIRST_VALUE, TAG_SOURCES, Lexicon
from spacy_nivre.features.space import FeatureSpace
from spacy_nivre.guides.encoder.encoder import Encoder
from spacy_nivre.guides.encoder.vector_scorer import VectorScorer
from spacy_nivre.guides.guide import MOVES
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.morphology.full_tag_choice import FullTagChoice
from spacy_nivre.morphology.tagger import coarse_source
from spacy_nivre.morphology.vector_tagger import VectorTagger
from spacy_nivre.training.encoder.batches import Corpus
from spacy_nivre.training.encoder.weights import dense_of
from spacy_nivre.training.parser.trainer import ParserTrainer

_MOST_FINE_TAGS, _MOST_FEATURES = 48, 128  # that have scores of their own
_SAMPLE = 20_000  # words, for their mean vector
_ROWS_OF_VALUES = 127  # for a feature that may have many values; some then share a row


def _random(random: Generator, n_inputs: int, n_outputs: int, gain: float = 1) -> np.ndarray:
    spread = np.float32(gain * max(n_inputs, 1) ** -0.5)
    return random.standard_normal((n_inputs, n_outputs), np.float32) * spread


def _dense(random: Generator, n_inputs: int, n_outputs: int, gain: float = 1) -> Dense:
    return dense_of(_random(random, n_inputs, n_outputs, gain))


def untrained_encoder(
    guide: Encoder,
    corpus: Corpus,
    transformer: Transformer | None,
    tag_columns: tuple[int, ...],
    sampler: RehearsalSampler,
    random: Generator,
) -> SentenceEncoder:
    vectors = corpus.pretrained(slice(_SAMPLE), corpus.types.numbers[0, :_SAMPLE])
    keys, counts = corpus.types.ngram_counts()
    best = np.argsort(-counts, kind="stable")[: guide.size]
    keys, width = keys[best[counts[best] > 0]], guide.width
    rows, scales = np.zeros((len(keys), guide.inputs), np.int8), np.ones(len(keys), np.float32)
    projection = _random(random, vectors.shape[1], guide.inputs, 0.5)
    centre = vectors.mean(axis=0, dtype=np.float32)
    biases = np.zeros(guide.inputs, np.float32)
    layers = [
        [
            _dense(random, size, 6 * width),
            *(_dense(random, width, 3 * width, 0.5) for _ in range(2)),
        ]
        for size in [guide.inputs] + [2 * width] * (guide.depth - 1)
    ]
    inputs = WordInputs(
        keys, rows, scales, None if transformer else guide.table, centre, projection, biases
    )
    return SentenceEncoder(inputs, Recurrent(layers), tag_columns, sampler, transformer)


def untrained_tagger(
    guide: Encoder, lexicon: Lexicon, rows: np.ndarray, random: Generator
) -> VectorTagger:
    """`rows` has each word's row in each of TAG_SOURCES."""
    coarse = TAG_SOURCES.index(coarse_source(lexicon))
    full_tags, counts = np.unique(rows[:, rows[coarse] >= FIRST_VALUE], axis=1, return_counts=True)
    groups = np.append(np.unique(full_tags[coarse], return_index=True)[1], len(counts))
    feats = lexicon.sources["feats"].strings if "feats" in lexicon.sources else []
    parts: list[list[int | str]] = [
        # Fine tags are numbered by their frequency.
        [fine] * (not coarse and 0 <= fine - FIRST_VALUE < _MOST_FINE_TAGS)
        + (feats[morph - FIRST_VALUE].split("|") if morph >= FIRST_VALUE else [])
        for _, fine, morph in full_tags.T.tolist()
    ]
    frequencies = Counter[int | str]()
    for own, count in zip(parts, counts.tolist()):
        frequencies.update(dict.fromkeys(own, count))
    kept = [part for part, _ in frequencies.most_common(_MOST_FINE_TAGS + _MOST_FEATURES)]
    columns = {part: column for column, part in enumerate(kept, len(groups) - 1)}
    own_columns = [[columns[part] for part in own if part in columns] for own in parts]
    choice = FullTagChoice(
        groups.astype(np.int32),
        np.cumsum([0, *map(len, own_columns)], dtype=np.int32),
        np.array([column for own in own_columns for column in own], np.int32),
        np.zeros(len(counts), np.float32),
    )
    scores = _dense(random, guide.inputs + 2 * guide.width, choice.n_scores, 0.1)
    return VectorTagger(scores, choice, np.ascontiguousarray(full_tags))


def untrained_parser(guide: Encoder, trainer: ParserTrainer, random: Generator) -> VectorParser:
    """The three classifiers of labels read the same precomputed products."""
    scorers, places = {}, dict[tuple[bool, int], int]()
    for part, classes in trainer.trees.classes.items():
        space = trainer.spaces[part]
        columns = [
            places.setdefault((part == MOVES, number), len(places) * guide.hidden)
            if name.startswith("VECTOR ")
            else -1
            for number, name in enumerate(space.names)
        ]
        starts = np.cumsum([0, *_row_counts(space)], dtype=np.int32)
        scorers[part] = VectorScorer(
            np.array(columns, np.int32),
            starts,
            np.zeros((starts[-1] + 1, guide.hidden), np.float32),
            _random(random, guide.hidden, classes.shape[1]).T.copy(),
            np.zeros(classes.shape[1], np.float32),
        )
    products = _dense(random, 2 * guide.width, len(places) * guide.hidden)
    return VectorParser(**vars(trainer.parser(scorers)), products=products)


def _row_counts(space: FeatureSpace) -> list[int]:
    few = {"VECTOR": 1, "EXISTS": FIRST_VALUE + 2, "CANREDUCE": FIRST_VALUE + 2, "PREV": 5}
    return [
        few.get(
            attribute or name.split()[0], FIRST_VALUE + len(bins) + 1 if bins else _ROWS_OF_VALUES
        )
        for name, (attribute, _, _, bins) in zip(space.names, space.reads)
    ]
