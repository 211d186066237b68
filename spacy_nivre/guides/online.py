"""Training in steps, for guides that learn from one state at a time: prepare, step, freeze."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

import numpy as np

from spacy_nivre.guides.guide import MOVES, Guide, Instances, Trainer
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.support.parallel import run_alike
from spacy_nivre.support.progress import showing_progress, track

Frozen = TypeVar("Frozen")
_SILVER_TURNS = 3  # epochs that share one pass over the silver examples
_LABELS_SHARE = 4  # the classifiers of labels get this much less room


def orders(silver: np.ndarray, random: "np.random.Generator") -> Iterator[np.ndarray]:
    """For each epoch, the examples in a random order: all the gold ones, and some silver ones."""
    gold = np.flatnonzero(~silver).astype(np.int32)
    others = np.flatnonzero(silver).astype(np.int32)
    while not len(others):
        yield gold[random.permutation(len(gold))]
    while True:
        for turn in np.array_split(random.permutation(others), _SILVER_TURNS):
            yield random.permutation(np.concatenate([gold, turn]))


@dataclass(frozen=True)
class Member:
    """Learners that meet the examples together, and share nothing with other members."""

    learners: Mapping[str, Any]  # by the names of CLASSIFIERS; a lone one goes by MOVES
    orders: Iterator[np.ndarray]
    run_epoch: Callable[[np.ndarray, int], None]  # takes the order and the epoch's number


@dataclass
class Training(Generic[Frozen]):
    """A training under way. How its epochs are shared among steps does not change the result."""

    members: Sequence[Member]
    epochs: int
    freeze: Callable[[], Frozen]  # what is learnt so far, as scorers that later steps leave alone
    label: str = "Guide"
    done: int = 0

    def step(self, epochs: int = 1) -> None:
        """Runs this many more epochs, or as many as are left."""
        numbers = range(self.done, min(self.done + epochs, self.epochs))

        def run(member: Member) -> None:
            for epoch in track(numbers, self.label):
                member.run_epoch(next(member.orders), epoch)

        run_alike([partial(run, member) for member in self.members])
        self.done += len(numbers)

    def finish(self) -> Frozen:
        self.step(self.epochs)
        return self.freeze()


class OnlineGuide(Guide):
    """A guide that learns from each state as it comes, and so can stop and go on."""

    thread_safe = True
    size: int  # the most rows of weights in a classifier

    def prepare(self, trainer: Trainer, seed: int) -> Training[dict[str, Scorer]]:
        """For all of a parser's classifiers, on the states that it reaches in the gold trees."""
        raise NotImplementedError

    def prepare_fit(self, instances: Instances, seed: int) -> Training[Scorer]:
        """For one classifier, on fixed instances of at least two classes."""
        raise NotImplementedError

    def train(self, trainer: Trainer, seed: int) -> dict[str, Scorer]:
        return self.prepare(trainer, seed).finish()

    def _room(self, classifier: str) -> int:
        return self.size if classifier == MOVES else self.size // _LABELS_SHARE

    def _fit(self, instances: Instances, seed: int) -> Scorer:
        with showing_progress(False):
            return self.prepare_fit(instances, seed).finish()
