"""The last stage of a model: it gives each word a head and a label."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from spacy_nivre.decoding.decoders import Beam, Cascade, Decoder
from spacy_nivre.decoding.engine import Classifier, Engine
from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.features.stage import Analysis, Stage
from spacy_nivre.guides.guide import ROOT_LABELS
from spacy_nivre.support.errors import check_range
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings, strings_of
from spacy_nivre.transitions.deprojectivize import Deprojectivizer
from spacy_nivre.transitions.projectivize import Label, encode_tree
from spacy_nivre.transitions.state import Workspace
from spacy_nivre.transitions.system import System
from spacy_nivre.treebank.sentence import BLANK, ROOT, UNLABELLED, Sentence, are_universal


def parsing_tree(
    sentence: Sentence, projectivize: str | None, mirrored: bool
) -> tuple[list[int], list[Label]]:
    """A gold tree as a system is to build it."""
    heads, names = sentence.heads or (), sentence.deprels
    if mirrored:
        heads, names = [head and len(heads) + 1 - head for head in heads[::-1]], names[::-1]
    return encode_tree(heads, names, projectivize)


@saved_as("parser")
@dataclass(frozen=True)
class Parser(Stage):
    """A transition system with its trained classifiers and its decoder."""

    needs = ("lexicon", "feature_table", "offsets", "keep_paths")
    gives = ("heads", "labels", "paths")
    system: System
    decoder: Decoder
    classifiers: dict[str, Classifier]  # by the names in `guides.guide.CLASSIFIERS`
    labels: tuple[Label, ...]
    projectivize: str | None
    mirrored: bool
    labels_late: bool
    first_stage: dict[str, Classifier] | None = None  # a cascade's small classifiers

    @cached_property
    def engine(self) -> Engine:
        shared = (len(self.labels), self.labels_late)
        if not (self.first_stage and isinstance(self.decoder, Cascade)):
            return Engine(self.system, self.classifiers, *shared)
        first = Engine(self.system, self.first_stage, *shared)
        return Engine(self.system, self.classifiers, *shared, first, self.decoder.lead)

    @cached_property
    def lifts(self) -> Deprojectivizer:
        return Deprojectivizer(self.labels)

    @cached_property
    def label_names(self) -> np.ndarray:
        """Each label as a treebank spells it. A Doc's ROOT is `root` among universal labels."""
        names = [label.name for label in self.labels]
        if are_universal(names):
            names = ["root" if name == "ROOT" else name for name in names]
        return np.array(names, object)

    @cached_property
    def root_label(self) -> str:
        return self.label_names[self.classifiers[ROOT_LABELS].classes[1, 0]]

    @cached_property
    def arc_labels(self) -> list[str]:
        """Each label as it stands on an arc where a sentence has one root, as in a Doc."""
        return [
            UNLABELLED if label.extra_root or label.name in (BLANK, ROOT, "root") else label.name
            for label in self.labels
        ]

    @cached_property
    def _label_strings(self) -> Strings:
        return strings_of([*self.arc_labels, self.root_label, *self.label_names])

    def tree_labels(self, analysis: Analysis) -> Strings:
        """Each word's label, where a sentence has one root."""
        is_root = analysis.heads == np.arange(len(analysis.heads))
        return self._label_strings.take(np.where(is_root, len(self.labels), analysis.labels))

    def treebank_labels(self, analysis: Analysis) -> Strings:
        return self._label_strings.take(analysis.labels + (len(self.labels) + 1))

    def check(self, lexicon: Lexicon) -> None:
        if not all(isinstance(name, str) for name in self.label_names):
            raise ValueError("a label is not a string")

    def run(
        self, lexicon: Lexicon, feature_table: np.ndarray, offsets: np.ndarray, keep_paths: bool
    ) -> tuple[np.ndarray, np.ndarray, list[bytes] | None]:
        paths = list[bytes]() if keep_paths else None
        workspace = Workspace(feature_table, offsets, lexicon.tag_column, self.mirrored)
        return *self.decoder.search(self.engine).parse(workspace, self.lifts, paths), paths

    def engine_for(self, analysis: Analysis, sentence: int | None = None) -> Engine:
        """The engine that parses `workspace(analysis, sentence)`."""
        return self.engine

    def workspace(self, analysis: Analysis, sentence: int | None = None) -> Workspace:
        """The sentences of an analysis, or one of them, ready to be parsed again."""
        feature_table, offsets = analysis.feature_table, analysis.offsets
        if sentence is not None:
            start, end = offsets[sentence : sentence + 2]
            feature_table, offsets = feature_table[start:end], np.array([0, end - start], np.int32)
        return Workspace(feature_table, offsets, analysis.lexicon.tag_column, self.mirrored)

    def k_best(
        self, analysis: Analysis, sentence: int, k: int
    ) -> list[tuple[float, np.ndarray, np.ndarray]]:
        """A sentence's parse and its best distinct rivals, each as (score, heads, labels)."""
        check_range("k", k, 1, 1024)
        beam = self.decoder if isinstance(self.decoder, Beam) else Beam(1, update="none")
        # Several sequences of moves can build one tree, so the beam needs room to spare.
        beam = replace(beam, width=max(beam.width, 4 * k))
        search = beam.search(self.engine_for(analysis, sentence))
        search.parse(self.workspace(analysis, sentence), self.lifts)
        trees: dict[Any, tuple[float, np.ndarray, np.ndarray]] = {}
        beam_trees = search.last_beam()
        # The decoder's own tree leads, though a wider beam may find one that scores higher.
        start, end = analysis.offsets[sentence : sentence + 2]
        own = (beam_trees[0][0], analysis.heads[start:end] - start, analysis.labels[start:end])
        for tree in [own, *beam_trees]:
            trees.setdefault((*tree[1], *self.label_names[tree[2]]), tree)
        return list(trees.values())[:k]

    def treebank_heads(self, analysis: Analysis) -> np.ndarray:
        """Heads counted from 1 in each sentence, with 0 for every root that the treebank has."""
        offsets, heads = analysis.offsets, analysis.heads
        is_root = heads == np.arange(len(heads))
        is_root |= np.array([label.extra_root for label in self.labels])[analysis.labels]
        return np.where(is_root, 0, heads + 1 - np.repeat(offsets[:-1], np.diff(offsets)))
