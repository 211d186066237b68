"""An encoder model that is learning, one step at a time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import Any, cast

import numpy as np
from numpy.random import Generator
from threadpoolctl import ThreadpoolController

from spacy_nivre.encoding.encoder import numbered
from spacy_nivre.features.key_index import KeyIndex
from spacy_nivre.model.model import Model
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.morphology.full_tag_choice import FullTagChoice
from spacy_nivre.morphology.vector_tagger import VectorTagger
from spacy_nivre.support.parallel import THREADS, call, sharing
from spacy_nivre.training.encoder.batches import Batch, Corpus
from spacy_nivre.training.encoder.descent import adam
from spacy_nivre.training.encoder.losses import SoftTargets, head_loss, move_loss, tag_loss
from spacy_nivre.training.encoder.network import Noise, Pass
from spacy_nivre.training.encoder.weights import Weights, classifiers_with, encoder_of, freeze, thaw
from spacy_nivre.transitions.state import Workspace

Job = Callable[[Generator], tuple[float, Pass]]  # half a step's loss, and its gradients
_MEMORY = 0.98  # Adam's, of squared gradients
_PROJECTION_ROWS = 32  # a projection of more numbers learns that much more slowly: they are large
_LEAST_SQUARE = 1e-5  # what AdaGrad's sums start from


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


class Learner:
    """It starts from a model's weights, and never changes that model.

    A step is two jobs whatever the number of cores, so that the cores do not affect the result.
    """

    def __init__(self, model: Model, seed: int) -> None:
        self.weights, self.rows = thaw(model)
        self.ngrams = KeyIndex(encoder_of(model).inputs.fields["keys"])
        self.squares = np.full(len(self.rows), _LEAST_SQUARE, np.float32)
        self.randoms = [np.random.default_rng([seed, job]) for job in range(2)]
        self.n_steps = 0
        self.parents = {part: list[int]() for part in model.parser.classifiers}  # see SoftTargets
        self._moments: Weights = {}
        self._run: Callable[[Sequence[Any]], list[Any]]
        self.use(model)

    def use(self, model: Model) -> None:
        """Takes all but the weights from a model."""
        parser, tagger = cast(VectorParser, model.parser), model.tagger
        self.model = model
        self._engine = replace(parser, classifiers=classifiers_with(parser, self.weights)).engine
        if isinstance(tagger, VectorTagger):
            biases = self.weights["choice", "biases"]
            self._choice = FullTagChoice(**tagger.choice.fields | {"biases": biases})

    def frozen(self) -> Model:
        return freeze(self.model, self.weights, self.ngrams.keys(), self.rows)

    def add_ngrams(self, keys: np.ndarray) -> None:
        self.ngrams.add_all(keys)
        if more := self.ngrams.size - len(self.rows):
            self.rows = np.pad(self.rows, ((0, more), (0, 0)))
            self.squares = np.pad(self.squares, (0, more), constant_values=_LEAST_SQUARE)

    @contextmanager
    def stepping(self) -> Iterator[None]:
        """Steps are taken inside this. BLAS's own threads would only get in the jobs' way."""
        with (
            _libraries().limit(limits=1, user_api="blas"),
            sharing(None, THREADS, True) as in_order,
        ):
            self._run = lambda jobs: list(in_order(call, jobs))
            yield

    def batch_loss(
        self,
        corpus: Corpus,
        sentences: np.ndarray,
        noise: Noise,
        explore: float,
        random: Generator,
        soft_targets: SoftTargets | None = None,
    ) -> tuple[float, Pass]:
        """The loss on some sentences' tags and trees. Given all but `random`, it is a Job."""
        lexicon, tagger, parser = self.model.lexicon, self.model.tagger, self.model.parser
        batch = Batch(corpus, sentences)
        run = Pass(self.weights, self.rows, batch, noise, random)
        mask = run.mask(run.vectors.shape[1])[batch.owners]
        vectors = run.vectors * mask
        feature_table = numbered(lexicon, corpus.feature_table[batch.words])
        loss, gradients = 0.0, np.zeros_like(vectors)
        if isinstance(tagger, VectorTagger):
            loss, gradients, scores = tag_loss(run, vectors, self._choice, soft_targets)
            tagger.tagged(lexicon, feature_table, self._choice.choose(scores))
        state = np.s_[:, self.rows.shape[1] :]
        workspace = Workspace(feature_table, batch.offsets, lexicon.tag_column, parser.mirrored)
        more, of_state = move_loss(
            run, vectors[state], parser, self._engine, workspace, explore, soft_targets
        )
        if ("heads", "weights") in self.weights:
            of_state += head_loss(run, vectors[state], parser.mirrored)
        gradients[state] += of_state
        run.backward(gradients * mask)
        return loss + more, run

    def step(self, jobs: Sequence[Job], rate: float, row_rate: float, decay: float = 0) -> float:
        """Runs one job or two, and follows their gradients. Returns the loss.

        `rate` is the learning rate of the dense weights, and `row_rate` that of the n-gram rows.
        """
        losses, runs = zip(*self._run([partial(job, x) for job, x in zip(jobs, self.randoms)]))
        self.n_steps += 1
        parts = []
        for key, weights in self.weights.items():
            if found := [run.gradients[key] for run in runs if key in run.gradients]:
                moments = self._moments.get(key)
                if moments is None or moments.shape[1:] != weights.shape:
                    moments = self._moments[key] = np.zeros((2, *weights.shape), np.float32)
                is_projection = key == ("inputs", "weights")
                share = min(_PROJECTION_ROWS / max(len(weights), 1), 1) if is_projection else 1
                second = found[1] if found[1:] else np.zeros_like(weights)
                own_decay = decay * (weights.ndim > 1)
                parts.append((weights, found[0], second, *moments, share, own_decay))
        rate = rate * (1 - _MEMORY**self.n_steps) ** 0.5 / (1 - 0.9**self.n_steps)

        def step_rows() -> None:
            for run in runs:
                run.bags.descend(run.of_sums, self.squares, row_rate)

        self._run([partial(adam, parts, rate, _MEMORY), step_rows])
        return sum(losses)
