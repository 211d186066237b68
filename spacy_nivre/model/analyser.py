"""The one way to run a model: from text, tokens or sentences to an Analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import cast

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE, Words
from spacy_nivre.features.stage import Analysis
from spacy_nivre.model.model import Model
from spacy_nivre.morphology.tagger import coarse_source
from spacy_nivre.segmentation.layout import paragraph_gaps
from spacy_nivre.segmentation.tokenizer import Tokenizer
from spacy_nivre.support.string_table import Strings
from spacy_nivre.treebank.batch import Batch, Paragraph, Tokens
from spacy_nivre.treebank.sentence import Sentence


@dataclass(frozen=True)
class Analyser:
    """A model with its tokenizer. It knows nothing of spaCy, or of files.

    `tokens`, `sentences` and `words` each give an Analysis, which is arrays of numbers.
    `columns`, `batch` and `trees` spell one out.
    """

    model: Model
    tokenizer: Tokenizer | None = None  # without one, the tokens must be given
    keep_paths: bool = False  # which confidences need

    def tokens(self, tokens: Tokens, segments: bool = True) -> Analysis:
        """Unless it `segments`, each paragraph is one sentence."""
        forms = self.model.lexicon.types.substrings(tokens.text, tokens.starts, tokens.ends)
        edges = tokens.firsts[np.diff(tokens.firsts, prepend=-1) > 0]
        marks = gaps = None
        if segments:
            marks, gaps = np.zeros(len(forms), np.int8), paragraph_gaps(tokens)
            marks[edges[:-1]] = 1
        words = Words({"form": forms}, edges)
        return self.model.analyse(words, marks, self.keep_paths, gaps=gaps, expands=True)

    def words(self, words: Words) -> Analysis:
        """The trees of given words and sentences, with no lemmas."""
        stages = [stage for stage in self.model.stages if stage is not self.model.lemmatizer]
        return self.model.analyse(words, None, self.keep_paths, stages)

    def sentences(self, sentences: Sequence[Sentence], fills: bool = False) -> Analysis:
        """As `words`. `fills` adds lemmas, and tags that agree with any coarse tags given."""
        model, words = self.model, Words.of(sentences, self.model.inputs)
        if not (fills and model.tagger):
            return self.words(words)
        earlier = takewhile(lambda stage: stage is not model.tagger, model.stages)
        untagged = model.analyse(words, None, self.keep_paths, list(earlier))
        result = tagged = untagged.after(model.tagger, model.parser)
        coarse = coarse_source(model.lexicon)
        given = model.lexicon.sources[coarse].rows(Words.of(sentences, [coarse]).sources[coarse])
        # The parser was trained on the tagger's own guesses, so its trees do not use these.
        if (given >= FIRST_VALUE).any():
            untagged.given_tags = given.view(np.uint32)
            tagged = untagged.after(model.tagger)
        tagged.run([model.lemmatizer] if model.lemmatizer else [])
        result.full_tags, result.lemmas = tagged.full_tags, tagged.lemmas
        if model.lemmatizer:
            model.lemmatizer.add_particles(result, model.parser.label_names)
        return result

    def columns(self, analysis: Analysis) -> dict[str, Strings]:
        """The words' forms, and those of their lemmas and tags that the analysis has."""
        tags, full_tags = self.model.tag_strings, cast(np.ndarray, analysis.full_tags)
        lemmas = {} if analysis.lemmas is None else {"lemma": analysis.lemmas}
        return {"form": analysis.forms, **lemmas} | {x: tags[x].take(full_tags) for x in tags}

    def batch(self, analysis: Analysis, paragraphs: Sequence[Paragraph], tokens: Tokens) -> Batch:
        """`tokens` are those that were analysed."""
        columns = self.columns(analysis) | {"label": self.model.parser.tree_labels(analysis)}
        owners = analysis.owners
        owners = np.arange(len(analysis.heads), dtype=np.int32) if owners is None else owners
        arrays = (analysis.heads, analysis.offsets, owners)
        return Batch(paragraphs, tokens, columns, *arrays, confidences=self.confidences(analysis))

    def confidences(self, analysis: Analysis) -> np.ndarray:
        """They are probabilities only if the model has a calibration."""
        return 1 - self.model.doubts(analysis) if self.keep_paths else np.zeros(0)

    def arcs(self, analysis: Analysis) -> tuple[np.ndarray, Strings]:
        """Heads and labels in the treebank's own terms."""
        parser = self.model.parser
        return parser.treebank_heads(analysis), parser.treebank_labels(analysis)

    def trees(self, analysis: Analysis, sentences: Sequence[Sentence]) -> list[Sentence]:
        """Copies of the sentences that were analysed, with the new trees."""
        numbers, labels = self.arcs(analysis)
        heads = numbers.tolist()
        return [
            sentence.with_tree(heads[start:end], labels[start:end])
            for sentence, (start, end) in zip(sentences, pairwise(analysis.offsets.tolist()))
        ]


def parse_with(model: Model, sentences: Sequence[Sentence]) -> list[Sentence]:
    """Copies of the sentences with the model's trees."""
    analyser = Analyser(model)
    return analyser.trees(analyser.sentences(sentences), sentences)
