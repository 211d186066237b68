"""The one way to run a model: from text, tokens or sentences to an Analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, takewhile

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE, Words
from spacy_nivre.model.model import Model
from spacy_nivre.treebank.raw_text import Paragraph
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.word_table import WordTable
from spacy_nivre.words.layout import token_gaps
from spacy_nivre.words.stage import Analysis
from spacy_nivre.words.tagger import coarse_source
from spacy_nivre.words.tokenizer import Tokenizer, Tokens


@dataclass(frozen=True)
class Analyser:
    """A model with its tokenizer. It knows nothing of spaCy, or of files.

    `text`, `tokens`, `sentences` and `words` each give an Analysis, which is arrays of numbers.
    `columns`, `table` and `trees` spell one out.
    """

    model: Model
    tokenizer: Tokenizer | None = None  # without one, the tokens must be given

    def text(self, texts: Sequence[str], segments: bool = True) -> Analysis:
        """Each text has something visible. Unless it `segments`, each is one sentence."""
        assert self.tokenizer is not None
        return self.tokens(texts, list(map(self.tokenizer.cut, texts)), segments)

    def tokens(self, texts: Sequence[str], cuts: Sequence[Tokens], segments: bool) -> Analysis:
        """As `text`, with each text's tokens given."""
        forms = list[str]()
        for each in cuts:
            forms += each.forms
        edges = np.cumsum([0, *(len(each.forms) for each in cuts)], dtype=np.int32)
        marks = gaps = None
        if segments:
            gaps = np.concatenate(
                [token_gaps(text, each.starts, each.ends) for text, each in zip(texts, cuts)]
            )
            marks = np.zeros(len(forms), np.int8)
            marks[edges[:-1]] = 1
        words = Words({"form": forms}, edges)
        return self.model.analyse(words, marks, gaps=gaps, expands=True, cuts=cuts)

    def words(self, words: Words) -> Analysis:
        """The trees of given words and sentences, with no lemmas."""
        stages = [stage for stage in self.model.stages if stage is not self.model.lemmatizer]
        return self.model.analyse(words, stages=stages)

    def sentences(self, sentences: Sequence[Sentence], fills: bool = False) -> Analysis:
        """As `words`. If it `fills`, there are lemmas, and tags that fit the coarse ones given."""
        model, words = self.model, Words.of(sentences, self.model.inputs)
        if not (fills and model.tagger):
            return self.words(words)
        earlier = takewhile(lambda stage: stage is not model.tagger, model.stages)
        untagged = model.analyse(words, stages=list(earlier))
        result = tagged = untagged.after(model.tagger, model.parser)
        coarse = coarse_source(model.lexicon)
        given = model.lexicon.sources[coarse].rows(Words.of(sentences, [coarse]).sources[coarse])
        # The parser was trained on the tagger's own guesses, so its trees do not use these.
        if (given >= FIRST_VALUE).any():
            untagged.given_tags = given.view(np.uint32)
            tagged = untagged.after(model.tagger)
        tagged.run([model.lemmatizer] if model.lemmatizer else [])
        result.bundles, result.lemmas = tagged.bundles, tagged.lemmas
        return result

    def columns(self, analysis: Analysis) -> dict[str, list[str]]:
        """The words' forms, and those of their lemmas and tags that the analysis has."""
        forms, tags = analysis.forms, self.model.tag_strings
        lemmas = {"lemma": analysis.lemmas.strings(forms)} if analysis.lemmas else {}
        return {"form": forms, **lemmas} | {x: tags[x][analysis.bundles].tolist() for x in tags}

    def table(self, analysis: Analysis, paragraphs: Sequence[Paragraph]) -> WordTable:
        """`paragraphs` are those whose texts were analysed."""
        labels = self.model.parser.tree_labels(analysis).tolist()
        owners = np.arange(len(labels)) if analysis.owners is None else analysis.owners
        words = (self.columns(analysis), analysis.heads, labels, analysis.offsets, owners)
        return WordTable.in_text(paragraphs, analysis.cuts, *words)

    def arcs(self, analysis: Analysis) -> tuple[np.ndarray, list[str]]:
        """Heads and labels in the treebank's own terms."""
        parser = self.model.parser
        return parser.treebank_heads(analysis), parser.label_names[analysis.labels].tolist()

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
