"""Lets a trained encoder model learn from further sentences."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from spacy_nivre.model.model import Model
from spacy_nivre.support.progress import report_count
from spacy_nivre.training.encoder.batches import Corpus
from spacy_nivre.training.encoder.examples import corpus_of
from spacy_nivre.training.encoder.learner import Job, Learner
from spacy_nivre.training.encoder.network import Noise
from spacy_nivre.training.encoder.rehearsal import Rehearsal
from spacy_nivre.treebank.sentence import Sentence

_STEP_WORDS, _REHEARSED_WORDS = 150, 200
_EXPLORE = 0.5
_WARM_UP = 10  # steps, until Adam knows the size of the gradients
_MOST_PASSES, _FEWEST_PASSES, _MOST_WORDS = 30, 4, 300_000
_FEWEST_STEPS = 150


class _Manner(NamedTuple):
    """An update's hyperparameters, for examples that have `n_words` words without repeats."""

    n_words: float
    rate: float
    row_rate: float
    dropout: float
    rehearsal: float  # its weight, where the examples' is 1


# A few corrections are to be learnt by heart, and to change nothing else. A sample of a new genre
# is to move the whole model. Between the two, each setting goes from one to the other.
_FEW = _Manner(1000, rate=0.001, row_rate=0.02, dropout=0.1, rehearsal=2)
_MANY = _Manner(7000, rate=0.0005, row_rate=0.002, dropout=0.25, rehearsal=0.1)


def _manner(n_words: int) -> _Manner:
    ends = np.log([_FEW, _MANY]).T
    return _Manner(*(float(np.exp(np.interp(np.log(n_words), ends[0], each))) for each in ends))


class Update:
    """Each step learns from some examples, and rehearses what the model knew."""

    def __init__(self, model: Model, seed: int) -> None:
        self.learner, self._random = Learner(model, seed), np.random.default_rng(seed)
        self._rehearsal = Rehearsal(model, self.learner, self._random)
        self._seen, self._n_words = set[int](), 0  # of the distinct sentences

    def learn(self, sentences: Sequence[Sentence]) -> float:
        """One pass over the sentences. Returns its loss."""
        corpus = self._corpus(sentences)
        runs = self._runs(corpus)
        # So that _MOST_PASSES over a few examples teach them as well as `run` does.
        due = _FEWEST_STEPS / _MOST_PASSES * min(int(corpus.offsets[-1]) / self._n_words, 1)
        repeats = max(round(due / len(runs)), 1)
        with self.learner.stepping():
            losses = [
                sum(self._step(corpus, run, min(2 * (1 - done / repeats), 1)) for run in runs)
                for done in range(repeats)
            ]
        return losses[0]

    def run(self, sentences: Sequence[Sentence]) -> None:
        """As many passes as it takes to learn the sentences, at a rate that falls to zero."""
        corpus = self._corpus(sentences)
        passes = int(np.clip(_MOST_WORDS // corpus.offsets[-1], _FEWEST_PASSES, _MOST_PASSES))
        passes = max(passes, _FEWEST_STEPS // len(self._runs(corpus)))
        runs = [run for _ in range(passes) for run in self._runs(corpus)]
        with self.learner.stepping(), report_count("Updating", len(runs), "steps") as advance:
            for done, run in enumerate(runs):
                self._step(corpus, run, min(2 * (1 - done / len(runs)), 1))
                advance(1)

    def _corpus(self, sentences: Sequence[Sentence]) -> Corpus:
        for sentence in sentences:
            if (key := hash(tuple(sentence.forms))) not in self._seen:
                self._seen.add(key)
                self._n_words += len(sentence)
                self._rehearsal.arcs_shown.update(sentence.deprels)
        corpus = corpus_of(self.learner, sentences)
        self.learner.add_ngrams(corpus.types.keys)
        corpus.rows = self.learner.ngrams.find_all(corpus.types.keys)
        return corpus

    def _runs(self, corpus: Corpus) -> list[np.ndarray]:
        return corpus.runs(self._random.permutation(len(corpus.trees)), _STEP_WORDS)

    def _step(self, corpus: Corpus, sentences: np.ndarray, height: float) -> float:
        height *= min((self.learner.n_steps + 1) / _WARM_UP, 1)
        manner = _manner(self._n_words)
        # Rehearsal at its full weight would drown a step of only a few words.
        fullness = min(int(corpus.lengths(sentences).sum()) / _STEP_WORDS, 1) ** 0.5
        jobs: list[Job] = [
            partial(self.learner.batch_loss, corpus, sentences, Noise(manner.dropout), _EXPLORE),
            self._rehearsal.job(_REHEARSED_WORDS, manner.rehearsal * fullness),
        ]
        return self.learner.step(jobs, manner.rate * height, manner.row_rate * height)
