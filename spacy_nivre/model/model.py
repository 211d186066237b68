"""The trained whole."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from spacy_nivre.decoding import replay
from spacy_nivre.decoding.decoders import Beam, Decoder
from spacy_nivre.features.lexicon import Lexicon, Words
from spacy_nivre.features.stage import Analysis, Stage
from spacy_nivre.model.confidence import Calibration, calibrate, uncalibrated_doubts
from spacy_nivre.model.parser import Parser, parsing_tree
from spacy_nivre.morphology.lemmatizer import Lemmatizer
from spacy_nivre.morphology.tagger import Tagging, full_tag_strings
from spacy_nivre.segmentation.layout import SHORT_LINE, SPACE
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings, strings_of
from spacy_nivre.transitions.gold import GoldTrees
from spacy_nivre.treebank.sentence import BLANK, Sentence, ud_feats


@saved_as("model")
@dataclass(frozen=True)
class Model:
    """A lexicon, and the row of stages that lead from its feature table to trees."""

    lexicon: Lexicon
    stages: tuple[Stage, ...]  # the last is the parser
    calibration: Calibration | None = None
    trained_with: str | None = None  # its settings as JSON, to tell a config that differs
    started_from: str | None = None  # the included model whose weights it began with

    @property
    def parser(self) -> Parser:
        return cast(Parser, self.stages[-1])

    @cached_property
    def tagger(self) -> Tagging | None:
        return next((stage for stage in self.stages if isinstance(stage, Tagging)), None)

    @cached_property
    def lemmatizer(self) -> Lemmatizer | None:
        return next((stage for stage in self.stages if isinstance(stage, Lemmatizer)), None)

    @cached_property
    def inputs(self) -> list[str]:
        return self.lexicon.inputs(tagged=self.tagger is not None)

    @cached_property
    def needed_tags(self) -> tuple[str, ...]:
        """The input must have one of these sources; empty if it needs no tags."""
        sources = {} if self.tagger else self.lexicon.sources
        if "xpos" in sources and sources["xpos"].columns:
            return ("xpos",)
        return tuple(name for name in ("upos", "xpos") if name in sources)

    def finds_tags(self, sentences: Sequence[Sentence]) -> bool:
        """Whether the sentences have the tags that it needs, if any."""
        columns = (sentence.column(name) for sentence in sentences for name in self.needed_tags)
        return not self.needed_tags or any(tag != BLANK for column in columns for tag in column)

    def check(self) -> None:
        """After loading: checks each stage, and runs them all so that their compiled parts do."""
        if self.calibration and self.calibration.label_odds.shape != (len(self.parser.labels),):
            raise ValueError("the calibration is of other labels")
        dict(json.loads(self.trained_with or "{}"))
        for stage in self.stages:
            stage.check(self.lexicon)
        words = Words({name: ["a", "b"] for name in self.inputs}, np.array([0, 2], np.int32))
        gaps = np.array([SPACE, SHORT_LINE], np.uint8)
        analysis = self.analyse(words, np.array([1, 0], np.int8), True, gaps=gaps, expands=True)
        self.parser.treebank_heads(analysis)
        if self.calibration:
            self.confidences(analysis)

    def with_decoder(self, decoder: Decoder) -> "Model":
        """The same classifiers under another decoder. A beam adds their scores as training did."""
        trained = self.parser.decoder
        if isinstance(decoder, Beam):
            decoder = replace(
                decoder, update=trained.update if isinstance(trained, Beam) else "none"
            )
        return self if decoder == trained else self.with_parser(decoder=decoder)

    def with_parser(self, **changes: Any) -> "Model":
        return replace(self, stages=(*self.stages[:-1], replace(self.parser, **changes)))

    def analyse(
        self,
        words: Words,
        marks: np.ndarray | None = None,
        keep_paths: bool = False,
        stages: Sequence[Stage] | None = None,
        **known: Any,
    ) -> Analysis:
        """Runs the stages. With `marks`, the words' offsets are of Docs, not of sentences.

        `known` are further fields of the Analysis.
        """
        if "feature_table" not in known:
            known["feature_table"], known["forms"] = self.lexicon.read(words)
        analysis = Analysis(
            lexicon=self.lexicon, offsets=words.offsets, marks=marks, keep_paths=keep_paths, **known
        )
        analysis.run(self.stages if stages is None else stages)
        if stages is None and self.lemmatizer:
            self.lemmatizer.add_particles(analysis, self.parser.label_names)
        return analysis

    @cached_property
    def tag_strings(self) -> dict[str, Strings]:
        """For each column that the tagger fills, each full tag's cell."""
        strings = full_tag_strings(self.lexicon, self.tagger) if self.tagger else {}
        if "feats" in strings:
            strings["feats"] = list(map(ud_feats, strings["feats"]))
        return {name: strings_of([x or BLANK for x in tags]) for name, tags in strings.items()}

    def confidences(self, analysis: Analysis) -> np.ndarray:
        if self.calibration is None:
            raise NivreError(
                "this model has no calibration for confidences. Train it with --dev, or call "
                "the component's calibrate(examples) with trees that it was not trained on."
            )
        return self.calibration.probabilities(self._margins(analysis), analysis.labels)

    def doubts(self, analysis: Analysis) -> np.ndarray:
        """For each arc, the chance that it is wrong. With no calibration, they only rank arcs."""
        if self.calibration is None:
            return uncalibrated_doubts(self._margins(analysis))
        return 1 - self.confidences(analysis)

    def calibrated(self, gold: Sequence[Sentence]) -> "Model":
        analysis, right = self.judge(gold)
        fitted = calibrate(self._margins(analysis), analysis.labels, right, len(self.parser.labels))
        return replace(self, calibration=fitted)

    def judge(self, gold: Sequence[Sentence]) -> tuple[Analysis, np.ndarray]:
        """Parses, and says of each word whether its arc counts as right for LAS."""
        analysis = self.analyse(Words.of(gold, self.inputs), keep_paths=True)
        heads = [head for sentence in gold for head in sentence.heads or ()]
        labels = [label for sentence in gold for label in sentence.deprels]
        same_label = [
            ours.partition(":")[0].lower() == theirs.partition(":")[0].lower()
            for ours, theirs in zip(self.parser.label_names[analysis.labels], labels)
        ]
        same_head = self.parser.treebank_heads(analysis) == heads
        return analysis, same_head & np.array(same_label, bool)

    def predictions(self, gold: Sequence[Sentence]) -> np.ndarray:
        """For each state on the oracle's path that offers a choice: did the guide get it right?"""
        parser, analysis = self.parser, self.analyse(Words.of(gold, self.inputs))
        numbers = {label: number for number, label in enumerate(parser.labels)}
        trees = [parsing_tree(sentence, parser.projectivize, parser.mirrored) for sentence in gold]
        labels = [[numbers.get(label, len(numbers)) for label in tree[1]] for tree in trees]
        golden = GoldTrees(parser.system, [heads for heads, _ in trees], labels)
        return replay.hits(parser.engine_for(analysis), parser.workspace(analysis), golden)

    def _margins(self, analysis: Analysis) -> np.ndarray:
        engine, workspace = self.parser.engine_for(analysis), self.parser.workspace(analysis)
        return replay.margins(engine, workspace, analysis.paths)
