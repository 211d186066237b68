"""Trains one variant of a parser and scores it: the work of a trial."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.config.blocks import block_config
from spacy_nivre.config.settings import Settings
from spacy_nivre.decoding.decoders import Greedy
from spacy_nivre.evaluation.scores import is_punctuation
from spacy_nivre.features.language import Feature, template_text
from spacy_nivre.features.lexicon import Words
from spacy_nivre.features.model import Features
from spacy_nivre.features.space import FeatureSpace
from spacy_nivre.guides.guide import LEFT_LABELS, MOVES, Instances
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.model.model import Model
from spacy_nivre.support.errors import NivreError
from spacy_nivre.training.parser.trainer import ParserTrainer
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.stage_order import tag_corpus
from spacy_nivre.treebank.sentence import Sentence


class Trial(NamedTuple):
    """Settings to train and score: quickly on a `share` of the data, or in full if that is None."""

    settings: Settings
    share: float | None = None

    @property
    def key(self) -> str:
        """The same for trials that differ only in the order of their templates."""
        config = {name: block_config(value) for name, value in vars(self.settings).items()}
        config["features"]["templates"] = sorted(self.settings.features.templates)
        return json.dumps([config, self.share], sort_keys=True)


class Outcome(NamedTuple):
    """A trial's scores on the dev set."""

    uas: float
    las: float
    cost: float  # lookups for each word, roughly: what the parsing time goes with


def check_searchable(settings: Settings) -> None:
    if settings.guide.reads_vectors:
        raise NivreError(
            f"the guide {settings.guide.name!r} learns its own features, and each trial would "
            "train its encoder anew. Search with another guide, or use `curve`."
        )


def spelt_out(settings: Settings) -> Settings:
    """The same settings, with their templates listed and not named, and so with no cascade."""
    check_searchable(settings)
    plain = replace(settings.features, pairs=False)
    transitions, labels = replace(settings, features=plain).templates()
    own_labels = () if labels == transitions else tuple(map(template_text, labels))
    texts = tuple(dict.fromkeys(map(template_text, transitions)))
    features = Features(None, texts, own_labels, settings.features.pairs)
    decoder = Greedy() if isinstance(settings.decoder, Greedy) else settings.decoder
    return replace(settings, features=features, decoder=decoder)


@dataclass
class _Cache:
    """What the trials of one system, direction and labelling share."""

    trees: TrainingTrees
    columns: dict[tuple[str, Any], np.ndarray]  # by classifier and feature, on the oracle's path
    blank: dict[str, Instances]  # for each classifier, its classes with no features
    labellers: dict[Any, dict[str, Scorer]]


class TrialRunner:
    """Runs trials on data that is tagged once. A worker keeps one, with what it has extracted."""

    def __init__(
        self,
        train: Sequence[Sentence],
        dev: Sequence[Sentence],
        settings: Settings,
        features: Sequence[Feature],
        convention: str = "conll18",
    ) -> None:
        basic = [Feature(name) for name in ("POS", "LEX")]
        self.corpus = tag_corpus(train, settings, [*features, *basic])
        self.train = [replace(sentence, origin=None) for sentence in train]
        stages = Model(self.corpus.lexicon, self.corpus.stages)
        words = Words.of(dev, stages.inputs)
        self.dev = stages.analyse(words, keep_paths=True)
        self.subtypes = convention == "conllx"
        self.heads = np.array([head for sentence in dev for head in sentence.heads or ()])
        self.labels = self._compared([x for s in dev for x in s.deprels])
        self.scored = np.array(
            [not (self.subtypes and is_punctuation(f)) for f in words.sources["form"]]
        )
        self._caches: dict[Any, _Cache] = {}

    def _compared(self, labels: Any) -> np.ndarray:
        return np.array([(x if self.subtypes else x.partition(":")[0]).lower() for x in labels])

    def run(self, trial: Trial) -> Outcome:
        parser = self.model(trial).parser
        analysis = self.dev.after(parser)
        attached = (parser.treebank_heads(analysis) == self.heads)[self.scored]
        labelled = (self._compared(parser.label_names)[analysis.labels] == self.labels)[self.scored]
        moves = sum(map(len, analysis.paths)) / len(self.heads)
        # Scoring every label with each move costs about as much again.
        moves *= 2 if trial.settings.labelling == "joint" else 1
        sizes = {name: each.space.templates.size for name, each in parser.classifiers.items()}
        lookups = moves * sizes[MOVES] + sizes[LEFT_LABELS]
        cost = lookups * getattr(parser.decoder, "width", getattr(parser.decoder, "depth", 1))
        return Outcome(100 * attached.mean(), 100 * (attached & labelled).mean(), cost)

    def model(self, trial: Trial) -> Model:
        settings = trial.settings
        if trial.share is not None:
            settings = replace(settings, guide=settings.guide.for_quick_trials(), decoder=Greedy())
        system = (settings.system.name, *settings.system.fields.values())
        key = (system, settings.direction, settings.projectivize, settings.labelling)
        if key not in self._caches:
            self._caches[key] = _Cache(TrainingTrees(settings, self.train), {}, {}, {})
        cache = self._caches[key]
        trainer = self.corpus.trainer(settings, cache.trees)
        if trial.share is None:
            return self.corpus.model(trainer.parser())
        parts, space = _instances(cache, trainer, trial.share), trainer.spaces[LEFT_LABELS]
        fit, moves = partial(settings.guide.fit, seed=settings.seed), parts.pop(MOVES)
        # Labellers with features of their own stay the same from one trial to the next.
        same = (space.reads, space.templates.groups, trial.share, repr(settings.guide))
        labellers = cache.labellers.get(same) or {name: fit(part) for name, part in parts.items()}
        if settings.features.label_templates:
            cache.labellers[same] = labellers
        return self.corpus.model(trainer.parser(labellers | {MOVES: fit(moves)}))


def _instances(cache: _Cache, trainer: ParserTrainer, share: float) -> dict[str, Instances]:
    """A share of the oracle's states. Only columns that no earlier trial needed are extracted."""
    lexicon, missing, parts = trainer.lexicon, {}, {}
    for name, space in trainer.spaces.items():
        reads = [read for read in dict.fromkeys(space.reads) if (name, read) not in cache.columns]
        missing[name] = FeatureSpace([""] * len(reads), reads, [], lexicon.width)
    if not cache.blank or any(space.reads for space in missing.values()):
        extracting = ParserTrainer(
            trainer.settings, cache.trees, lexicon, trainer.feature_table, missing
        )
        for name, part in extracting.record().items():
            cache.blank[name] = replace(part, values=part.values[:, :0].copy())
            for read, column in zip(missing[name].reads, part.values.T.copy()):
                cache.columns[name, read] = column
    for name, blank in cache.blank.items():
        space, size = trainer.spaces[name], int(np.ceil(len(blank) * share))
        values = np.empty((size, len(space.reads)), np.uint32)
        for place, read in enumerate(space.reads):
            values[:, place] = cache.columns[name, read][:size]
        described = replace(blank, templates=space.templates, names=space.names)
        parts[name] = replace(described, values=values, classes=blank.classes[:size])
    return parts
