"""Jackknifing: each part of the training set is tagged by a classifier that has not seen it."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from spacy_nivre.decoding.word_classifier import WordClassifier, word_instances
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon
from spacy_nivre.features.space import FeatureSpace
from spacy_nivre.guides.guide import Guide, Instances
from spacy_nivre.support.parallel import run_all


def folds(size: int, count: int) -> list[range]:
    """Runs of sentences. Whole runs, so that a text's own rare words stay unseen in its fold."""
    edges = np.unique(np.linspace(0, size, count + 1).astype(int)).tolist()
    return list(map(range, edges, edges[1:]))


@dataclass(frozen=True)
class TaggingData:
    """The words that the tagger learns from."""

    lexicon: Lexicon
    feature_table: np.ndarray
    offsets: np.ndarray
    silver: np.ndarray  # for each word
    n_folds: int
    seed: int

    def instances(self, space: FeatureSpace, gold: np.ndarray) -> Instances:
        instances = word_instances(space, self.feature_table, self.offsets, gold)
        return replace(instances, silver=self.silver)

    def jackknife(
        self,
        space: FeatureSpace,
        instances: Instances,
        guide: Guide,
        known: np.ndarray,
        doubt: float,
    ) -> tuple[WordClassifier, np.ndarray, np.ndarray]:
        """A classifier fitted on everything, and each fold's classes by one fitted on the rest."""
        offsets = self.offsets

        def run(fold: range) -> tuple[WordClassifier, np.ndarray, np.ndarray]:
            span = slice(offsets[fold.start], offsets[fold.stop])
            used = (instances.classes >= 0) & (known < FIRST_VALUE)
            used[span] = False
            scorer = guide.fit(instances.take(np.flatnonzero(used)), self.seed)
            classifier = WordClassifier(space, scorer)
            fold_offsets = offsets[fold.start : fold.stop + 1] - offsets[fold.start]
            return classifier, *classifier.classify(
                self.feature_table[span], fold_offsets, known[span], doubt
            )

        jobs = [partial(run, fold) for fold in [range(0), *folds(len(offsets) - 1, self.n_folds)]]
        classifiers, guesses, seconds = zip(*run_all(jobs, "Tagger", threads=True, local=True))
        return classifiers[0], np.concatenate(guesses), np.concatenate(seconds)
