"""Keeps a model from forgetting: on made-up text, it is held to the answers that it gave at first.

They are soft targets (Hinton et al. 2015), so the gradient is zero until its probabilities change.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.random import Generator

from spacy_nivre.encoding.encoder import word_types
from spacy_nivre.features.lexicon import Words
from spacy_nivre.model.model import Model
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.morphology.vector_tagger import VectorTagger
from spacy_nivre.training.encoder.batches import Batch, Corpus, WordTypes
from spacy_nivre.training.encoder.learner import Job, Learner
from spacy_nivre.training.encoder.losses import SoftTargets
from spacy_nivre.training.encoder.network import Noise, Pass
from spacy_nivre.training.encoder.weights import classifiers_with, encoder_of, thaw
from spacy_nivre.transitions.deprojectivize import Deprojectivizer
from spacy_nivre.transitions.projectivize import Label

_SENTENCES_AT_ONCE = 300
_ARCS_SHOWN, _FREE_SHARES = (1, 20), (0.3, 0.8)


class Rehearsal:
    """Gives a learner that began as `model` its jobs of rehearsal."""

    def __init__(self, model: Model, learner: Learner, random: Generator) -> None:
        self._model, self._learner, self._random = model, learner, random
        self._weights, self._rows = thaw(model)
        self.arcs_shown = Counter[str]()  # by label, in the distinct examples
        self._corpus: Corpus
        self._waiting: Iterator[int] = iter(())

    def job(self, n_words: int, weight: float) -> Job:
        chosen: list[int] = []
        while n_words > 0:
            if (sentence := next(self._waiting, None)) is None:
                if chosen:
                    break
                self._corpus = self._sample()
                self._waiting = iter(range(_SENTENCES_AT_ONCE))
                continue
            chosen.append(sentence)
            n_words -= len(self._corpus.trees[sentence][0])
        chosen.sort(key=lambda sentence: -len(self._corpus.trees[sentence][0]))
        return partial(self._rehearse, self._corpus, np.array(chosen), weight)

    def _sample(self) -> Corpus:
        model, encoder = self._model, encoder_of(self._model)
        lexicon, parser = model.lexicon, model.parser
        (numbers, *tags), offsets = encoder.sampler.sentences(_SENTENCES_AT_ONCE, self._random)
        strings = lexicon.sources["form"].strings
        words = Words({"form": [strings[number] for number in numbers.tolist()]}, offsets)
        feature_table, forms = lexicon.read(words)
        for column, values in zip(encoder.tag_columns, tags):
            feature_table[:, column] = values
        stages = [encoder, *filter(None, [model.tagger])]
        analysis = model.analyse(words, stages=stages, feature_table=feature_table, forms=forms)
        # The trees as the system built them, with no arc put back where it was lifted from.
        unlifted = Deprojectivizer([Label(label.name) for label in parser.labels])
        search = parser.decoder.search(parser.engine_for(analysis))
        heads, labels = search.parse(parser.workspace(analysis), unlifted)
        trees = []
        for start, end in zip(offsets[:-1].tolist(), offsets[1:].tolist()):
            own = heads[start:end] - start
            numbered = end - start - own if parser.mirrored else own + 1
            tree = np.stack([np.where(own == np.arange(len(own)), 0, numbered), labels[start:end]])
            trees.append(tuple((tree[:, ::-1] if parser.mirrored else tree).tolist()))
        kinds = word_types(forms, feature_table, encoder.tag_columns)
        types = WordTypes(kinds, lexicon, encoder.inputs.fields["table"])
        corpus = Corpus(types, offsets, feature_table, trees)
        corpus.contexts = encoder.contexts(lexicon, forms, offsets)
        corpus.rows = self._learner.ngrams.find_all(corpus.types.keys)
        if isinstance(model.tagger, VectorTagger) and analysis.full_tags is not None:
            groups = np.searchsorted(
                model.tagger.choice.fields["groups"], analysis.full_tags, "right"
            )
            corpus.tags = np.stack([groups - 1, analysis.full_tags]).astype(np.int32)
        return corpus

    def _free_shares(self) -> dict[str, list[float]]:
        """One arc with a new label is an exception. Many show a rule, and rehearsal gives way."""
        parser, shares = self._learner.model.parser, {}
        for part, parents in self._learner.parents.items():
            labels = parser.classifiers[part].classes[1].tolist()
            newer = labels[len(labels) - len(parents) :]
            counts = [self.arcs_shown[parser.labels[label].name] for label in newer]
            shares[part] = np.interp(counts, _ARCS_SHOWN, _FREE_SHARES).tolist()
        return shares

    def _rehearse(
        self, corpus: Corpus, sentences: np.ndarray, weight: float, random: Generator
    ) -> tuple[float, Pass]:
        assert corpus.rows is not None
        at_first = replace(corpus, rows=np.where(corpus.rows < len(self._rows), corpus.rows, -1))
        old = Pass(self._weights, self._rows, Batch(at_first, sentences), Noise(), random)
        products = old.apply("products", old.vectors[:, self._rows.shape[1] :])
        scorers: Any = classifiers_with(cast(VectorParser, self._model.parser), self._weights)
        targets = SoftTargets(
            {part: each.scorer.reading(products) for part, each in scorers.items()},
            self._learner.parents,
            self._free_shares(),
        )
        if isinstance(tagger := self._model.tagger, VectorTagger):
            targets = targets._replace(tags=(tagger.choice, old.apply("tagger", old.vectors)))
        _, run = self._learner.batch_loss(corpus, sentences, Noise(), 0, random, targets)
        for gradients in (*run.gradients.values(), run.of_sums):
            gradients *= weight
        return 0, run
