"""Trains a parser's classifiers, in whichever way its guide asks for."""

from collections.abc import Mapping

import numpy as np

from spacy_nivre.config.settings import Settings
from spacy_nivre.decoding.engine import Classifier
from spacy_nivre.features.language import parse_feature
from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.features.space import FeatureSpace, bind
from spacy_nivre.guides.guide import CLASSIFIERS, MOVES, Instances
from spacy_nivre.guides.scorer import Scorer, Trainable
from spacy_nivre.model.parser import Parser
from spacy_nivre.training.parser.beam_trainer import BeamTrainer
from spacy_nivre.training.parser.oracle_trainer import OracleTrainer
from spacy_nivre.training.parser.recorder import Recorder
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.transitions.state import Workspace


def feature_spaces(settings: Settings, lexicon: Lexicon) -> dict[str, FeatureSpace]:
    """What each classifier sees. The three of labels see the same."""
    required = list(dict.fromkeys(map(parse_feature, settings.guide.required_features())))
    (moves, labels), on_stack = settings.templates(), settings.system.arcs_on_stack
    of_labels = bind(labels, lexicon, on_stack and settings.labelling != "pass", required)
    return dict.fromkeys(CLASSIFIERS, of_labels) | {MOVES: bind(moves, lexicon, on_stack, required)}


class ParserTrainer:
    """The training trees and their feature table, as the `Trainer` that a guide learns from."""

    def __init__(
        self,
        settings: Settings,
        trees: TrainingTrees,
        lexicon: Lexicon,
        feature_table: np.ndarray,
        spaces: dict[str, FeatureSpace] | None = None,
    ) -> None:
        self.settings, self.trees = settings, trees
        self.lexicon, self.feature_table = lexicon, feature_table
        self.spaces = spaces or feature_spaces(settings, lexicon)
        self.shapes = {
            name: (self.spaces[name].templates, table.shape[1])
            for name, table in trees.classes.items()
        }
        self.silver, self.has_dynamic_oracle = trees.silver, settings.system.has_dynamic_oracle
        self.beam_epochs = settings.global_beam.epochs if settings.global_beam else 0

    def parser(self, scorers: Mapping[str, Scorer] | None = None) -> Parser:
        """A parser with these scorers or, by default, with those that the guide trains."""
        settings = self.settings
        scorers = scorers or settings.guide.train(self, settings.seed)
        classifiers = {
            name: Classifier(self.spaces[name], scorers[name], table)
            for name, table in self.trees.classes.items()
        }
        options = (settings.encoding, settings.mirrored, settings.labelling == "pass")
        return Parser(settings.system, settings.decoder, classifiers, self.trees.labels, *options)

    def _run(self, trainer: OracleTrainer | BeamTrainer, order: np.ndarray) -> None:
        gold, column, mirrored = self.trees.gold, self.lexicon.tag_column, self.settings.mirrored
        trainer.train(Workspace(self.feature_table, gold.offsets, column, mirrored), gold, order)

    def run_epoch(
        self, scorers: Mapping[str, Trainable], order: np.ndarray, explore: float, seed: int
    ) -> None:
        self._run(OracleTrainer(self.parser(scorers).engine, explore, seed), order)

    def run_beam_epoch(self, scorers: Mapping[str, Scorer], order: np.ndarray) -> None:
        if beam := self.settings.global_beam:
            early = beam.update == "early"
            self._run(BeamTrainer(self.parser(scorers).engine, beam.width, 0, early), order)

    def record(
        self, scorers: Mapping[str, Scorer] | None = None, order: np.ndarray | None = None
    ) -> dict[str, Instances]:
        recorders = {
            name: Recorder(templates.n_features, n_classes, scorers[name] if scorers else None)
            for name, (templates, n_classes) in self.shapes.items()
        }
        order = np.arange(len(self.silver), dtype=np.int32) if order is None else order
        self.run_epoch(recorders, order, explore=1 if scorers else 0, seed=0)
        strings = {
            text: self.lexicon.values_of(self.lexicon.column_of(parse_feature(text), -1))
            for text in self.settings.guide.required_features()
        }
        moves = ["Shift", "Left-Arc", "Right-Arc", *self.settings.system.moves[3:], ""]
        labels, parts = [label.name for label in self.trees.labels], {}
        for name, space in self.spaces.items():
            meanings = [
                (moves[move], labels[label] if label >= 0 else None)
                for move, label in self.trees.classes[name].T.tolist()
            ]
            values, classes = recorders[name].recorded()
            groups = self.trees.classes[name][0] if name == MOVES else None
            described = (len(meanings), space.templates, space.names, strings, meanings, labels)
            parts[name] = Instances(values, classes, *described, groups=groups)
        return parts
