"""What every guide does: it is set up in the config, and fits a scorer to instances."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import ClassVar, Protocol

import numpy as np

from spacy_nivre.features.key_index import KeyIndex
from spacy_nivre.features.language import parse_feature
from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.scorer import ConstantScorer, Scorer, Trainable
from spacy_nivre.support.errors import NivreError, check_choice
from spacy_nivre.support.parallel import run_all
from spacy_nivre.support.progress import track

# A parser's four classifiers: of moves, and of the labels of roots, left arcs and right arcs.
MOVES, ROOT_LABELS, LEFT_LABELS, RIGHT_LABELS = CLASSIFIERS = (
    "moves", "root_labels", "left_labels", "right_labels"
)  # fmt: skip


@dataclass(frozen=True)
class Instances:
    """States as rows of feature values, each with its right class."""

    values: np.ndarray
    classes: np.ndarray
    n_classes: int
    templates: Templates
    names: Sequence[str] = ()  # of the features
    # For each of the guide's required features, the strings that its values stand for.
    strings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    # Each class's move, by arc-eager's name for it, and its label. Empty where classes are tags.
    meanings: Sequence[tuple[str, str | None]] = ()
    label_names: Sequence[str] = ()
    silver: np.ndarray | None = None  # which come from a teacher's trees, if any do
    groups: np.ndarray | None = None  # each class's move or coarse tag, in rising order

    @property
    def silver_marks(self) -> np.ndarray:
        return np.zeros(len(self), bool) if self.silver is None else self.silver

    def feature(self, text: str) -> int:
        """The column of one of the guide's required features."""
        return self.names.index(str(parse_feature(text)))

    def __len__(self) -> int:
        return len(self.classes)

    def take(self, rows: np.ndarray) -> "Instances":
        silver = None if self.silver is None else self.silver[rows]
        return replace(self, values=self.values[rows], classes=self.classes[rows], silver=silver)

    def extended(self, other: "Instances") -> "Instances":
        """These, and those of the other's states that are not among them."""
        n_features = self.templates.n_features
        singles = Templates([[feature] for feature in range(n_features)], n_features)
        index = KeyIndex(singles.keys(self.values).sum(axis=1))
        n_known = index.size
        new = index.add_all(singles.keys(other.values).sum(axis=1)) >= n_known
        values = np.concatenate([self.values, other.values[new]])
        return replace(self, values=values, classes=np.append(self.classes, other.classes[new]))


class Trainer(Protocol):
    """The gold trees, as a guide can learn from them. Mappings are by the names of CLASSIFIERS."""

    shapes: dict[str, tuple[Templates, int]]  # each classifier's templates and number of classes
    silver: np.ndarray  # for each sentence, whether its tree is a teacher's
    has_dynamic_oracle: bool
    beam_epochs: int  # of global training; 0 if the decoder wants none

    def record(
        self, scorers: Mapping[str, Scorer] | None = None, order: np.ndarray | None = None
    ) -> dict[str, Instances]:
        """The states on the oracle's path or, given scorers, on the path that they choose.

        They are of the sentences in `order`, or of all.
        """

    def run_epoch(
        self, scorers: Mapping[str, Trainable], order: np.ndarray, explore: float, seed: int
    ) -> None:
        """Shows the scorers each state of the sentences in `order`.

        `explore` is the chance of following their own move.
        """

    def run_beam_epoch(self, scorers: Mapping[str, Scorer], order: np.ndarray) -> None:
        """Trains the scorer of moves, a perceptron's Learner, on whole sequences of moves."""


class Guide:
    """A way to train a parser's classifiers.

    A subclass is a frozen dataclass, whose fields are the settings of its config block. It gives
    `name` and `_fit`. One that learns online subclasses `OnlineGuide`.
    """

    name: ClassVar[str]
    # Whether fits release the GIL and share no state, so that threads can run them.
    thread_safe: ClassVar[bool] = False
    # Which variant of the feature model "default" suits it, if the system's own does not.
    feature_variant: ClassVar[str] = ""
    # Whether `train` heeds `Trainer.beam_epochs`.
    trains_globally: ClassVar[bool] = False
    # Whether it reads an encoder. `training.encoder` then trains both, and `train` is not called.
    reads_vectors: ClassVar[bool] = False
    _by_name: ClassVar[dict[str, type["Guide"]]] = {}

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            Guide._by_name[cls.name] = cls

    @staticmethod
    def of(guide: "Guide | str") -> "Guide":
        """A guide that wraps another takes it as a block, or by name."""
        if not isinstance(guide, Guide):
            check_choice("guide", guide, Guide._by_name)
            guide = Guide._by_name[guide]()
        if guide.reads_vectors:
            raise NivreError(
                f"the guide {guide.name!r} is trained together with its encoder, so it cannot be a "
                "part of another guide."
            )
        return guide

    @property
    def exploring_rounds(self) -> int:
        """How often to fit again, with the states that the parser itself has reached."""
        return 0

    @property
    def fits_in_parallel(self) -> bool:
        """Whether one fit keeps the workers busy by itself."""
        return False

    def warn_if_slow(self, parts: list[Instances]) -> None:
        """Called before these are fitted."""

    def required_features(self) -> list[str]:
        """Features that the guide looks at by name, whatever the feature model holds."""
        return []

    def for_first_stage(self) -> "Guide | None":
        """The guide of a cascade's small model; None if it supports no cascade."""
        return None

    def for_quick_trials(self) -> "Guide":
        """A guide that ranks feature sets as this one does, and trains faster if there is one."""
        return self

    def regularisations(self) -> dict[str, "Guide"]:
        """Variants that are regularised more or less, for a search to try, by description."""
        return {}

    def ensembles(self) -> dict[str, "Guide"]:
        """Likewise, variants that average more classifiers."""
        return {}

    def train(self, trainer: Trainer, seed: int) -> dict[str, Scorer]:
        """A scorer for each classifier, fitted to the oracle's states and then to explored ones."""
        parts = trainer.record()
        scorers = dict(zip(parts, self.fit_all(list(parts.values()), seed, "Guide")))
        for _ in self.exploring(trainer):
            parts[MOVES] = parts[MOVES].extended(trainer.record(scorers)[MOVES])
            scorers[MOVES] = self.fit(parts[MOVES], seed)
        return scorers

    def exploring(self, trainer: Trainer) -> Iterable[int]:
        """The rounds of exploring, shown as progress. There are none without a dynamic oracle."""
        rounds = self.exploring_rounds if trainer.has_dynamic_oracle else 0
        return track(range(rounds), "Exploring") if rounds else ()

    def fit(self, instances: Instances, seed: int = 0) -> Scorer:
        seen = np.flatnonzero(np.bincount(instances.classes))
        if len(seen) > 1:
            return self._fit(instances, seed)
        choice = int(seen[0]) if len(seen) else 0
        return ConstantScorer(instances.templates.n_features, instances.n_classes, choice)

    def fit_all(self, parts: Sequence[Instances], seed: int, label: str) -> list[Scorer]:
        """Fits each part on its own, in parallel, the largest first."""
        self.warn_if_slow(list(parts))
        if self.fits_in_parallel:
            return [self.fit(part, seed) for part in parts]
        order = sorted(range(len(parts)), key=lambda number: -len(parts[number]))
        jobs = [partial(self.fit, parts[number], seed) for number in order]
        scorers = dict(zip(order, run_all(jobs, label, self.thread_safe)))
        return [scorers[number] for number in range(len(parts))]

    def _fit(self, instances: Instances, seed: int) -> Scorer:
        """The instances show at least two classes."""
        raise NotImplementedError
