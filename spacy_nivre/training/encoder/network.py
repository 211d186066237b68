"""One batch's way through the encoder in floats, and its gradients' way back."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from spacy_nivre.training.encoder.batches import Batch, spans
from spacy_nivre.training.encoder.descent import Bags, Sweep
from spacy_nivre.training.encoder.weights import LAYER_PARTS, Weights

_NGRAM_DROPOUT, _VECTOR_DROPOUT = 0.8, 0.4  # as shares of the dropout
_WORD_DROPOUT = 0.15


class Noise(NamedTuple):
    """What a step of training hides from the encoder, so that it learns more than its treebank."""

    dropout: float = 0  # of activations, with one mask for a sentence (Gal and Ghahramani 2016)
    recased: Sequence[float] = ()  # see `Batch.types`


class Pass:
    """A forward pass, which gives `vectors`, and a backward one, which fills `gradients`."""

    def __init__(
        self, weights: Weights, rows: np.ndarray, batch: Batch, noise: Noise, random: Generator
    ) -> None:
        self.weights, self.batch, self.noise, self.random = weights, batch, noise, random
        self.gradients: Weights = {}
        self._inputs = self._read_words(rows)
        self._layers: list[tuple[np.ndarray, np.ndarray, list[Sweep]]] = []
        state = self._layer(self._inputs)
        while ((len(self._layers), "entry"), "weights") in weights:
            state = (state + self._layer(state)) / 2
        self.vectors = np.hstack([self._inputs, state])

    def mask(self, width: int, scale: float = 1) -> np.ndarray:
        """A row for each sentence."""
        dropout = min(self.noise.dropout * scale, 0.9)
        draws = self.random.random((len(self.batch.sentences), width), np.float32)
        return (draws >= dropout) * np.float32(1 / (1 - dropout))

    def apply(self, part: Any, inputs: np.ndarray) -> np.ndarray:
        outputs = inputs @ self.weights[part, "weights"]
        if (part, "biases") in self.weights:
            outputs += self.weights[part, "biases"]
        return outputs

    def learn(self, part: Any, inputs: np.ndarray, gradients: np.ndarray) -> None:
        self.gradients[part, "weights"] = inputs.T @ gradients
        if (part, "biases") in self.weights:
            self.gradients[part, "biases"] = gradients.sum(axis=0)

    def apply_backward(self, part: Any, inputs: np.ndarray, gradients: np.ndarray) -> np.ndarray:
        """Learns from the gradients of a map's outputs, and returns those of its inputs."""
        self.learn(part, inputs, gradients)
        return gradients @ self.weights[part, "weights"].T

    def _read_words(self, table: np.ndarray) -> np.ndarray:
        corpus, dropout = self.batch.corpus, self.noise.dropout
        assert corpus.rows is not None
        types = self.batch.types(self.noise.recased, self.random)
        ngrams, starts = spans(corpus.types.starts, types)
        rows, weights = corpus.rows[ngrams], corpus.types.weights[ngrams]
        vectors = corpus.pretrained(self.batch.words, types)
        self._pretrained = vectors - self.weights["inputs", "centre"]
        kept = rows >= 0
        if dropout:
            share = dropout * _NGRAM_DROPOUT
            chances = 1 if corpus.chances is None else corpus.chances[ngrams]
            kept &= self.random.random(len(ngrams), np.float32) < chances * (1 - share)
            weights /= 1 - share
            # A word may lose its n-gram features or its vector, so that each learns to do alone.
            has_ngrams, has_vector = self.random.random((2, len(types))) >= _WORD_DROPOUT
            kept &= np.repeat(has_ngrams, np.diff(starts))
            self._pretrained *= has_vector[:, None]
            masks = self.mask(self._pretrained.shape[1], _VECTOR_DROPOUT)
            self._pretrained *= masks[self.batch.owners]
        starts = np.append(0, np.cumsum(kept))[starts].astype(np.int32)
        self.bags = Bags(table, starts, rows[kept], weights[kept])
        inputs = self.apply("inputs", self._pretrained)
        self.bags.add_and_squash(inputs)
        return inputs

    def _layer(self, inputs: np.ndarray) -> np.ndarray:
        number, batch = len(self._layers), self.batch
        mask = self.mask(inputs.shape[1])[batch.owners]
        inputs = inputs * mask
        sums = self.apply((number, "entry"), inputs)
        width = sums.shape[1] // 6
        outputs, sweeps = np.empty((len(inputs), 2, width), np.float32), []
        for side, (name, order) in enumerate(zip(LAYER_PARTS[1:], batch.orders)):
            gates, own = sums.reshape(len(sums), 2, -1)[order, side], (number, name)
            sweeps.append(Sweep(gates, self.weights[own, "weights"], batch.steps, self.mask(width)))
            outputs[order, side] = sweeps[-1].outputs
        self._layers.append((inputs, mask, sweeps))
        return outputs.reshape(len(inputs), -1)

    def backward(self, gradients: np.ndarray) -> None:
        """From the gradients of `vectors`. Afterwards `of_sums` has those for the `bags`."""
        of_inputs, of_state = np.hsplit(gradients, [self._inputs.shape[1]])
        for number in range(len(self._layers) - 1, 0, -1):
            of_state = of_state / 2
            of_state += self._layer_backward(number, of_state)
        self.of_sums = (of_inputs + self._layer_backward(0, of_state)) * (1 - self._inputs**2)
        self.learn("inputs", self._pretrained, self.of_sums)

    def _layer_backward(self, number: int, gradients: np.ndarray) -> np.ndarray:
        inputs, mask, sweeps = self._layers[number]
        gradients = gradients.reshape(len(inputs), 2, -1)
        of_sums = np.empty((len(inputs), 2, 3 * gradients.shape[2]), np.float32)
        for side, (name, order) in enumerate(zip(LAYER_PARTS[1:], self.batch.orders)):
            of_sums[order, side] = of_gates = sweeps[side].backward(gradients[order, side])
            self.learn((number, name), sweeps[side].fed_back, of_gates)
        return mask * self.apply_backward((number, "entry"), inputs, of_sums.reshape(len(mask), -1))
