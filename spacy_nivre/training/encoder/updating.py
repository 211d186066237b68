"""Lets a trained encoder model learn from further sentences."""

from collections.abc import Sequence

import numpy as np

from spacy_nivre.model.model import Model
from spacy_nivre.support.progress import report_count
from spacy_nivre.training.encoder.batches import Corpus
from spacy_nivre.training.encoder.examples import corpus_of
from spacy_nivre.training.encoder.knobs import X
from spacy_nivre.training.encoder.learner import Learner, Pace
from spacy_nivre.training.encoder.network import Noise
from spacy_nivre.training.encoder.rehearsal import Rehearsal
from spacy_nivre.treebank.sentence import Sentence

_STEP_WORDS = X("ub", 150)  # of examples. Each step rehearses on as many, or on this many if they are few
_PACE = Pace(rate=X("ur", 0.001), row_rate=X("urr", 0.02), decay=0)
_NOISE = Noise(dropout=X("ud", 0.1))
_EXPLORE = 0.5
_REHEARSAL_WEIGHT = X("uw", 2)
_WARM_UP = 10  # steps, until Adam knows the size of the gradients
_PASSES, _MOST_WORDS = X("up", 30), 300_000


class Update:
    """Each step learns from some examples, and rehearses what the model knew."""

    def __init__(self, model: Model, seed: int) -> None:
        self.learner, self._random = Learner(model, seed), np.random.default_rng(seed)
        self._rehearsal = Rehearsal(model, self.learner, self._random)

    def learn(self, sentences: Sequence[Sentence]) -> float:
        """One pass over the sentences. Returns its loss."""
        corpus = self._corpus(sentences)
        with self.learner.stepping():
            return sum(self._step(corpus, run, 1) for run in self._runs(corpus))

    def run(self, sentences: Sequence[Sentence]) -> None:
        """As many passes as it takes to learn the sentences, at a rate that falls to zero."""
        corpus = self._corpus(sentences)
        passes = int(np.clip(_MOST_WORDS // corpus.offsets[-1], 4, _PASSES))
        runs = [run for _ in range(passes) for run in self._runs(corpus)]
        with self.learner.stepping(), report_count("Updating", len(runs), "steps") as advance:
            for done, run in enumerate(runs):
                self._step(corpus, run, min(X("uh", 2) * (1 - done / len(runs)), X("um", 1)))
                advance(1)

    def _corpus(self, sentences: Sequence[Sentence]) -> Corpus:
        corpus = corpus_of(self.learner, sentences)
        self.learner.add_clues(corpus.types.keys)
        corpus.rows = self.learner.clues.find_all(corpus.types.keys)
        return corpus

    def _runs(self, corpus: Corpus) -> list[np.ndarray]:
        return corpus.runs(self._random.permutation(len(corpus.trees)), _STEP_WORDS)

    def _step(self, corpus: Corpus, sentences: np.ndarray, height: float) -> float:
        height *= min((self.learner.n_steps + 1) / _WARM_UP, 1)
        jobs = [
            self.learner.lesson(corpus, sentences, _NOISE, _EXPLORE),
            self._rehearsal.job(X("urb", 200), _REHEARSAL_WEIGHT),
        ]
        return self.learner.step(jobs, Pace(_PACE.rate * height, _PACE.row_rate * height, 0))
