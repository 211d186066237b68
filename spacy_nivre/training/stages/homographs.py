"""Learns to tell a homograph's lemmas apart by its context."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from spacy_nivre.decoding.word_classifier import WordClassifier, word_instances, word_templates
from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, TAG_SOURCES, Lexicon, Words
from spacy_nivre.features.space import bind
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.treebank.sentence import BLANK, Sentence

_MOST_HOMOGRAPHS = 6  # each costs a pass over the words
_FEWEST, _LEAST_SHARE = 4, 0.04  # occurrences of a lemma, for it to be a rival
_GUIDE = Perceptron(epochs=8, margin=1.0, dropout=0.2, members=1, size=10_000)


def train_homographs(
    lexicon: Lexicon, sentences: Sequence[Sentence], contexts: Sequence[Sentence], seed: int
) -> Iterator[tuple[int, int, WordClassifier, list[str]]]:
    """Each one's word, tag, classifier and lemmas.

    Other forms with the same lemma and tags are examples too: `has` and `is` teach `'s`.
    The `contexts` are further examples, and add no homograph.
    """
    n_own, sentences = sum(map(len, sentences)), [*sentences, *contexts]
    tags = [name for name in TAG_SOURCES if name in lexicon.sources]
    words = Words.of(sentences, ["form", *tags])
    feature_table, lemmas = lexicon.encode(words), Words.of(sentences, ["lemma"]).sources["lemma"]
    keys = list(zip(*feature_table[:, [lexicon.lower_column, lexicon.tag_column]].T.tolist()))
    readings = defaultdict[tuple[int, int], Counter[str]](Counter)
    for (key, lemma), count in Counter(zip(keys[:n_own], lemmas)).items():
        if lemma != BLANK and lemma.islower() and min(key) >= FIRST_VALUE:
            readings[key][lemma] = count
    rivals = {
        key: [
            x for x, n in counts.most_common() if n >= max(_FEWEST, _LEAST_SHARE * counts.total())
        ]
        for key, counts in readings.items()
    }
    analyses = list(zip(lemmas, *(words.sources[name] for name in tags)))
    everywhere, own = Counter(analyses), defaultdict[tuple[int, int], Counter[Any]](Counter)
    for key, analysis in zip(keys[:n_own], analyses):
        if rivals.get(key, [])[1:] and analysis[0] in rivals[key]:
            own[key][analysis] += 1
    doubtful = [key for key in own if _needs_context(own[key], everywhere)]
    space = bind(word_templates("homograph"), lexicon)
    for key in sorted(doubtful, key=lambda key: -own[key].total())[:_MOST_HOMOGRAPHS]:
        classes = {analysis: FIRST_VALUE + rivals[key].index(analysis[0]) for analysis in own[key]}
        gold = np.array([classes.get(analysis, NOT_SET) for analysis in analyses], np.uint32)
        instances = word_instances(space, feature_table, words.offsets, gold)
        scorer = _GUIDE.fit(instances.take(np.flatnonzero(gold != NOT_SET)), seed)
        yield *key, WordClassifier(space, scorer), rivals[key]


def _needs_context(own: Counter[Any], everywhere: Counter[Any]) -> bool:
    """Whether its tags leave a word's lemma open, or it is short for other forms of its lemmas.

    A tagger has too few examples of such a word to tell its readings apart.
    """
    best, elsewhere = Counter[Any](), Counter[str]()
    for (lemma, *tags), count in own.items():
        best[tuple(tags)] = max(best[tuple(tags)], count)
        elsewhere[lemma] += everywhere[(lemma, *tags)] - 5 * count
    return own.total() - best.total() >= 2 * _FEWEST or min(elsewhere.values()) > 0
