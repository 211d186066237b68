"""An encoder model's weights as floats that can learn, and the way to and from its 8-bit stages."""

from dataclasses import replace
from typing import Any, cast

import numpy as np

from spacy_nivre.decoding.engine import Classifier
from spacy_nivre.encoding.encoder import SentenceEncoder
from spacy_nivre.encoding.inputs import WordInputs
from spacy_nivre.encoding.layers import Dense, Recurrent
from spacy_nivre.features.stage import Stage
from spacy_nivre.guides.encoder.vector_scorer import VectorScorer
from spacy_nivre.model.model import Model
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.morphology.full_tag_choice import FullTagChoice
from spacy_nivre.morphology.vector_tagger import VectorTagger

# By part and name, such as ("tagger", "biases"). An affine map's "weights" have a row an input.
Weights = dict[tuple[Any, str], np.ndarray]
SCORER_WEIGHTS = ("rows", "outputs", "biases")
LAYER_PARTS = ("entry", "forward", "backward")
_ROW_LEVELS = 31  # fewer than a byte holds, so that a saved model compresses
# Weights that stay within this take AVX2's quicker way: see `Run` in products.h. Rounding adds 4.
_RUN_INPUTS, _RUN_LEVELS = 16, 507


def quantized(rows: np.ndarray, levels: "int | np.ndarray" = 127) -> tuple[np.ndarray, np.ndarray]:
    """Whole numbers of at most `levels`, and each row's scale."""
    scales = np.maximum(np.abs(rows).max(axis=1) / levels, 1e-12).astype(np.float32)
    return np.ascontiguousarray(np.rint(rows / scales[:, None]), np.int8), scales


def dense_of(weights: np.ndarray, biases: np.ndarray | None = None) -> Dense:
    biases = np.zeros(weights.shape[1], np.float32) if biases is None else biases.copy()
    sizes = np.pad(np.abs(weights.T), ((0, 0), (0, -len(weights) % _RUN_INPUTS)))
    runs = sizes.reshape(len(sizes), -1, _RUN_INPUTS // 4, 2, 2).sum(axis=(2, 4))
    levels = _RUN_LEVELS * sizes.max(axis=1) / np.maximum(runs.max(axis=(1, 2)), 1e-12)
    return Dense(*quantized(weights.T, levels.clip(1, 127)), biases)


def encoder_of(model: Model) -> SentenceEncoder:
    return next(stage for stage in model.stages if isinstance(stage, SentenceEncoder))


def thaw(model: Model) -> tuple[Weights, np.ndarray]:
    """Copies of the dense weights, and of the rows of the words' n-gram features."""
    encoder, parser = encoder_of(model), cast(VectorParser, model.parser)
    inputs = encoder.inputs.fields
    weights: Weights = {("inputs", "weights"): inputs["projection"]}
    weights["inputs", "biases"], weights["inputs", "centre"] = inputs["biases"], inputs["centre"]
    maps: dict[Any, Dense] = {"products": parser.products}
    for number, layer in enumerate(encoder.layers.fields["layers"]):
        maps |= {(number, name): dense for name, dense in zip(LAYER_PARTS, layer)}
    if isinstance(model.tagger, VectorTagger):
        maps["tagger"] = model.tagger.scores
        weights["choice", "biases"] = model.tagger.choice.fields["biases"]
    for part, dense in maps.items():
        weights[part, "weights"] = dense.fields["weights"].T * dense.fields["scales"]
        if part == "tagger" or part[-1] == "entry":
            weights[part, "biases"] = dense.fields["biases"]
    for part, classifier in parser.classifiers.items():
        weights |= {(part, name): classifier.scorer.fields[name] for name in SCORER_WEIGHTS}
    copies = {key: np.array(array, np.float32, order="C") for key, array in weights.items()}
    return copies, inputs["rows"] * inputs["scales"][:, None]


def freeze(model: Model, weights: Weights, keys: np.ndarray, rows: np.ndarray) -> Model:
    """The model with other weights. It shares none of them, so that they can go on learning."""
    weights = {key: array.copy() for key, array in weights.items()}

    def dense(part: Any) -> Dense:
        return dense_of(weights[part, "weights"], weights.get((part, "biases")))

    def frozen(stage: Stage) -> Stage:
        if isinstance(stage, SentenceEncoder):
            own = (weights["inputs", "weights"], weights["inputs", "biases"])
            table = (stage.inputs.fields["table"], stage.inputs.fields["centre"])
            depth = len(stage.layers.fields["layers"])
            layers = [[dense((number, name)) for name in LAYER_PARTS] for number in range(depth)]
            inputs = WordInputs(keys, *quantized(rows, _ROW_LEVELS), *table, *own)
            return replace(stage, inputs=inputs, layers=Recurrent(layers))
        if isinstance(stage, VectorTagger):
            choice = FullTagChoice(**stage.choice.fields | {"biases": weights["choice", "biases"]})
            return replace(stage, scores=dense("tagger"), choice=choice)
        if isinstance(stage, VectorParser):
            classifiers = classifiers_with(stage, weights)
            return replace(stage, products=dense("products"), classifiers=classifiers)
        return stage

    return replace(model, stages=tuple(map(frozen, model.stages)))


def classifiers_with(parser: VectorParser, weights: Weights) -> dict[str, Classifier]:
    """The parser's classifiers, reading these very arrays."""
    return {
        part: Classifier(
            each.space,
            VectorScorer(**each.scorer.fields | {x: weights[part, x] for x in SCORER_WEIGHTS}),
            each.classes,
        )
        for part, each in parser.classifiers.items()
    }
