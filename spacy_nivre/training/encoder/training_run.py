"""Trains an encoder model from nothing, or from the weights of another language's."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from spacy_nivre.config.settings import Settings
from spacy_nivre.config.taggers import OwnTags
from spacy_nivre.encoding.encoder import word_types
from spacy_nivre.encoding.rehearsal_sampler import RehearsalSampler
from spacy_nivre.features.lexicon import FIRST_VALUE, TAG_SOURCES, Lexicon, Words
from spacy_nivre.features.stage import Stage
from spacy_nivre.guides.encoder.encoder import Encoder
from spacy_nivre.guides.online import orders
from spacy_nivre.model.model import Model
from spacy_nivre.support.progress import report_count
from spacy_nivre.training.encoder.batches import Corpus, WordTypes
from spacy_nivre.training.encoder.examples import corpus_of
from spacy_nivre.training.encoder.learner import Learner
from spacy_nivre.training.encoder.losses import head_weights
from spacy_nivre.training.encoder.network import Noise
from spacy_nivre.training.encoder.targets import tag_targets
from spacy_nivre.training.encoder.transfer import transfer
from spacy_nivre.training.encoder.untrained import (
    untrained_encoder,
    untrained_parser,
    untrained_tagger,
)
from spacy_nivre.training.encoder.weights import encoder_of
from spacy_nivre.training.parser.trainer import ParserTrainer
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.stages.tagger import tag_rows
from spacy_nivre.training.stages.transformer import mark_as_other, read_treebank
from spacy_nivre.treebank.sentence import Sentence

STEP_WORDS = 300
_CAPITALIZED = (0.015, 0.015)  # the shares of sentences in capitals, and in Title Case
_LAST_PASSES = 2
_GOLD_SHARE, _MOST_REPEATS = 0.1, 3
_WARM_UP = 0.04  # of the steps
_DECAY = 0.05
_ROW_RATE = 0.04
_RARITY = 0.5  # an n-gram feature of n words is dropped with the chance _RARITY / (_RARITY + n)
_WORDS_AS_CLASSES, _SAMPLER_WORDS = 100, 200_000


class TrainingRun:
    """A new model's training: `run` takes all its steps, or `learn` a few at a time.

    It learns from the first `n_learnt` sentences. The rest only give it tags and labels.
    """

    def __init__(
        self,
        sentences: Sequence[Sentence],
        settings: Settings,
        lexicon: Lexicon,
        words: Words,
        start: Model | None,
        n_learnt: int,
    ) -> None:
        self.guide = cast(Encoder, settings.guide)
        self.random = np.random.default_rng(settings.seed)
        feature_table, trees = lexicon.encode(words), TrainingTrees(settings, sentences)
        tags = [name for name in TAG_SOURCES if name in lexicon.sources]
        own = bool(tags) and isinstance(settings.tagger, OwnTags)
        columns = () if own else _columns_of(lexicon, tags)
        table = None if self.guide.transformer else self.guide.table
        kinds = word_types(words.sources["form"], feature_table, columns)
        types = WordTypes(kinds, lexicon, table, recased=True)
        numbered = list(zip(trees.heads, trees.label_numbers))
        self.corpus = Corpus(types, words.offsets, feature_table, numbered)
        transformer = None
        if self.guide.transformer:
            transformer, self.corpus.contexts = read_treebank(self.guide.transformer, words)
            is_other = np.repeat(trees.silver & ~trees.silver.all(), np.diff(words.offsets))
            mark_as_other(self.corpus.contexts, is_other)
        learnt = Words(words.sources, words.offsets[: n_learnt + 1])
        sampler = _rehearsal_sampler(lexicon, learnt, feature_table, columns)
        new = untrained_encoder(self.guide, self.corpus, transformer, columns, sampler, self.random)
        stages: list[Stage] = [
            replace(encoder_of(start), tag_columns=columns, sampler=sampler) if start else new
        ]
        if own:
            rows = tag_rows(lexicon, words)
            stages.append(tagger := untrained_tagger(self.guide, lexicon, rows, self.random))
            self.corpus.tags = tag_targets(lexicon, tagger, rows)
        trainer = ParserTrainer(settings, trees, lexicon, feature_table)
        stages.append(untrained_parser(self.guide, trainer, self.random))
        self.learner = Learner(Model(lexicon, tuple(stages)), settings.seed)
        self.learner.weights |= head_weights(2 * self.guide.width, self.random)
        if start:
            self.learner.add_ngrams(new.inputs.fields["keys"])
            transfer(start, self.learner)
        self._counts = self.corpus.types.ngram_counts()
        self._plan(trees.silver[:n_learnt], np.diff(learnt.offsets), start is not None)

    def _plan(self, silver: np.ndarray, lengths: np.ndarray, has_start: bool) -> None:
        """Settles the passes over the sentences, the learning rate and the dropout."""
        passes = orders(silver, self.random)
        passes = (self._with_enough_gold(order, silver, lengths) for order in passes)
        self._orders = [next(passes)]
        epochs, self._rate, self._dropout = self.guide.suited_to(
            int(lengths[self._orders[0]].sum()), int(lengths[silver].sum()), has_start
        )
        self._orders += [next(passes) for _ in range(epochs - 1)]
        if silver.any() and not silver.all():
            # Training ends on gold trees alone.
            gold = np.flatnonzero(~silver)
            self._orders += [self.random.permutation(gold) for _ in range(_LAST_PASSES)]
        self.planned = sum(int(lengths[order].sum()) for order in self._orders)  # words
        self._done = 0

    def _with_enough_gold(
        self, order: np.ndarray, silver: np.ndarray, lengths: np.ndarray
    ) -> np.ndarray:
        """A small treebank comes several times in an epoch, or a teacher's trees would drown it."""
        gold = order[~silver[order]]
        repeats = int(_GOLD_SHARE * lengths[order].sum() / lengths[gold].sum()) if len(gold) else 0
        repeats = min(repeats, _MOST_REPEATS)
        return (
            self.random.permutation(np.append(order, np.tile(gold, repeats))) if repeats else order
        )

    def run(self) -> None:
        self._prepare(self.corpus)
        with self.learner.stepping(), report_count("Encoder", self.planned, "words") as advance:
            for order in self._orders:
                for run in self.corpus.runs(order, STEP_WORDS):
                    self._step(self.corpus, run)
                    advance(int(self.corpus.lengths(run).sum()))

    def learn(self, sentences: Sequence[Sentence]) -> float:
        """One pass over these sentences, at the rate that the run has come to."""
        self._prepare(corpus := corpus_of(self.learner, sentences, recased=True))
        order = self.random.permutation(len(corpus.trees))
        with self.learner.stepping():
            return sum(self._step(corpus, run) for run in corpus.runs(order, STEP_WORDS))

    def _prepare(self, corpus: Corpus) -> None:
        keys, counts = self._counts
        corpus.rows = self.learner.ngrams.find_all(corpus.types.keys)
        counts = counts[np.searchsorted(keys, corpus.types.keys) % len(keys)]
        corpus.chances = (counts / (counts + _RARITY + 1e-9)).astype(np.float32)

    def _step(self, corpus: Corpus, run: np.ndarray) -> float:
        self._done += int(corpus.lengths(run).sum())
        share = self._done / self.planned
        height = max(min(share / _WARM_UP, (1 - share) / (1 - _WARM_UP)), 0.01)
        noise = Noise(self._dropout, (self.guide.lower_case, *_CAPITALIZED))
        explore = self.guide.explore if share > _WARM_UP else 1e-9
        loss = self.learner.batch_loss
        jobs = [partial(loss, corpus, half, noise, explore) for half in corpus.halves(run)]
        return self.learner.step(jobs, self._rate * height, _ROW_RATE, _DECAY)


def _columns_of(lexicon: Lexicon, sources: Sequence[str]) -> tuple[int, ...]:
    return tuple(
        lexicon.first_column[name] + number
        for name in sources
        for number in range(len(lexicon.sources[name].columns))
    )


def _rehearsal_sampler(
    lexicon: Lexicon, words: Words, feature_table: np.ndarray, columns: tuple[int, ...]
) -> RehearsalSampler:
    offsets = words.offsets[: max(int(np.searchsorted(words.offsets, _SAMPLER_WORDS)), 2)]
    feature_table, source = feature_table[: offsets[-1]].astype(np.int32), lexicon.sources["form"]
    spelt = [
        source.respell(form) if source.respell else form
        for form in words.sources["form"][: len(feature_table)]
    ]
    forms = np.maximum(source.rows(spelt) - FIRST_VALUE, 0)
    lower, fine = feature_table[:, lexicon.lower_column], feature_table[:, lexicon.tag_column]
    frequent = FIRST_VALUE + _WORDS_AS_CLASSES
    classes = np.where((lower >= FIRST_VALUE) & (lower < frequent), lower, frequent + fine)
    return RehearsalSampler.of(classes, [forms, *feature_table[:, columns].T], offsets)
