"""Rounds a model's weights, so that its file is smaller. It parses no more slowly."""

import sys
from dataclasses import replace
from itertools import chain

import numpy as np

from spacy_nivre.decoding.engine import Classifier
from spacy_nivre.encoding.inputs import WordInputs
from spacy_nivre.features.key_index import shortened
from spacy_nivre.guides.guide import MOVES
from spacy_nivre.guides.network.network_scorer import CACHED_ROWS, NetworkScorer
from spacy_nivre.model import storage
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.morphology.edit_script_ranker import EditScriptRanker
from spacy_nivre.training.encoder.weights import (
    SCORER_WEIGHTS,
    classifiers_with,
    encoder_of,
    thaw,
)

# Of a row for a spelling, as shares of its spread. Each is tried in turn.
STEPS = (0.25, 0.5, 0.75, 1.0, 1.2, 1.4, 1.6, 1.8, 2.0, 2.2, 2.5)
MANY_WEIGHTS = 50_000
SPARE_BITS = 14  # a word has some thirty keys, so a few in a thousand get a stray row


def short_floats(array, bits=7):
    """With so many bits after the first. The rest are zeros, which take no room."""
    mantissas, exponents = np.frexp(array)
    return np.ldexp(np.rint(mantissas * 2 ** (bits + 1)), exponents - bits - 1).astype(np.float32)


def fineness(n_rows):
    """Rows come from the most frequent, and the first are rounded least."""
    return (np.arange(1, n_rows + 1) / n_rows).clip(0.02) ** 0.25


def rounded_encoder(model, step):
    model = rounded_lemmatizer(model, step) if model.lemmatizer else model
    encoder, (weights, rows) = encoder_of(model), thaw(model)
    fields = encoder.inputs.fields
    scales = np.maximum(step * fineness(len(rows)) * rows.std(), np.abs(rows).max(axis=1) / 127)
    scales = short_floats(scales, 2) * np.float32(1.125)
    keys, kept = np.unique(shortened(fields["keys"], SPARE_BITS), return_index=True)
    levels = np.rint(rows / scales[:, None]).astype(np.int8)
    own = {"keys": keys, "rows": levels[kept], "scales": scales[kept]}
    inputs = WordInputs(**fields | own | {"projection": short_floats(fields["projection"])})
    weights = {key: short_floats(x) for key, x in weights.items() if key[1] in SCORER_WEIGHTS}
    stages = (replace(x, inputs=inputs) if x is encoder else x for x in model.stages)
    model = replace(model, stages=tuple(stages))
    return model.with_parser(classifiers=classifiers_with(model.parser, weights))


def rounded_lemmatizer(model, step):
    """Only one with very many weights, as where a lemma lists a word's morphemes."""
    ranker = model.lemmatizer.ranker
    weights = ranker.fields["weights"]
    if np.count_nonzero(weights) < MANY_WEIGHTS:
        return model
    unit = np.float32(step * weights[weights != 0].std())
    ranker = EditScriptRanker(**ranker.fields | {"weights": np.rint(weights / unit) * unit + 0})
    stages = (replace(x, ranker=ranker) if x is model.lemmatizer else x for x in model.stages)
    return replace(model, stages=tuple(stages))


def rounded_network(scorer, step):
    """A template with few rows keeps them as they are. So does the row for all its rare values."""
    levels, inputs = scorer.fields["rows"] - np.float32(128), scorer.fields["inputs"].fields
    sizes = inputs["sizes"][np.argsort(inputs["bits"] > 0, kind="stable")]
    shares = np.concatenate([np.append(fineness(n - 1), 0) * (n > CACHED_ROWS) for n in sizes])
    steps = np.rint(step * shares * levels.std()).clip(1)[:, None]
    rows = (np.rint(levels / steps) * steps).clip(-127, 127) + 128
    return NetworkScorer(**scorer.fields | {"rows": rows.astype(np.uint8)})


def rounded_networks(model, step):
    tags, classifiers = model.tagger.last_pass, model.parser.classifiers
    tags = replace(tags, scorer=rounded_network(tags.scorer, step))
    stages = (replace(x, last_pass=tags) if x is model.tagger else x for x in model.stages)
    moves = classifiers[MOVES]
    moves = Classifier(moves.space, rounded_network(moves.scorer, step), moves.classes)
    return replace(model, stages=tuple(stages)).with_parser(
        classifiers=classifiers | {MOVES: moves}
    )


def fitted(model, room):
    """The finest that takes under `room` bytes."""
    rounded = rounded_encoder if isinstance(model.parser, VectorParser) else rounded_networks
    for each in chain([model], (rounded(model, step) for step in STEPS)):
        if len(storage.dumps(each)) < room:
            return each
    sys.exit("the model does not fit. Train it with a smaller `size`.")
