"""Learns a treebank's tokenization."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import Any

import numpy as np

from spacy_nivre.features.key_index import shortened
from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.guide import Instances
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.segmentation.boundary_classifier import FEATURES, UNLESS_CUED, BoundaryClassifier
from spacy_nivre.segmentation.characters import Characters
from spacy_nivre.segmentation.sentence_rules import SentenceRules
from spacy_nivre.segmentation.tokenizer import JOIN, OPEN, SPLIT, SPLIT_WORD, Tokenizer
from spacy_nivre.training.augmentation.marked_words import (
    in_sentences,
    inclusive_nouns,
    numbers_with_marks,
    pronouns_after_hyphens,
    words_against_marks,
)
from spacy_nivre.training.augmentation.rare_tokens import RareTokens
from spacy_nivre.training.augmentation.typed_text import (
    Page,
    Written,
    as_written,
    in_other_case,
    paragraphs_of,
)
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.training.stages.jackknife import folds
from spacy_nivre.training.stages.sentence_rules import train_sentence_rules
from spacy_nivre.treebank.sentence import Sentence

_TEMPLATES = """
    guess, c-2, c-1, c0, c1, c-2 c-1, c-1 c0, c0 c1, c-1 c1, c-3 c-2 c-1, c-2 c-1 c0, c-1 c0 c1,
    c0 c1 c2, c-2 c-1 c0 c1, k-1 k0, k-2 k-1 k0, k-1 k0 k1, k-2 k-1 k0 k1, k-1 k0 k1 k2,
    run-1, run0, run-1 run0, run-2 run-1, run0 run1, run-2 run-1 run0, run-1 run0 run1,
    run-2 c-1 k0, k-1 c0 run1, run-1 c0 k1, shape-1 shape0, shape-2 shape-1 shape0,
    shape-1 shape0 shape1, shape-2 shape-1 shape0 shape1, run-1 shape0 shape1,
    chunk-1 c0, chunk0 k-1, chunk-1 chunk0, chunk0 known spanning,
    spanning guess, ending starting guess, ending starting spanning, c-1 spanning, c0 spanning,
    word, word c0, word run0, length known guess, length known starting spanning, c0 length known
"""
_FOLDS = 10
_SPARE_BITS = 12
_HARD = 0.9  # points to classify for each token, as in a script with no spaces
_SIZES = (8000, 60_000)  # of the classifier, for an easy language and a hard one
_COMMON_WORDS = 100
_MANY_CLITICS = 0.1  # of the words, as in Hebrew. Lemmas then show where a clitic ends
_SURE_COUNT, _SURE_SHARE = 100, 0.03  # of a pair of kinds, and of the exceptions to its action
_WEAKEST_CUE = 0.01  # the share of a cue's occurrences that are exceptions
_RECASED, _UNFINISHED = 0.3, 0.1  # the shares of paragraphs that come again in another guise


def train_tokenizer(
    sentences: Sequence[Sentence], seed: int = 0, resources: LexicalResources | None = None
) -> Tokenizer:
    resources = resources or LexicalResources()
    rules = with_sentence_rules(Tokenizer(), train_sentence_rules(sentences, resources))
    # It learns from the known abbreviations too, so that it can find unknown ones.
    unaided, random = replace(rules, abbreviations=None), Random(seed)
    written = as_written(sentences)
    rare = RareTokens(sentences, (), resources)
    accented = rare.accented_tokens(random)
    cases = [
        *pronouns_after_hyphens(sentences, resources, random),
        *inclusive_nouns(sentences, resources, random),
        *([token] for token in accented),
        *numbers_with_marks(sentences, random),
    ]
    further = [*resources.joins, *([each] for each in in_sentences(cases, written, random))]
    # These stand alone: where words have spaces inside, chance neighbours would teach false cuts.
    further += ([Written.unspaced(tokens)] for tokens in words_against_marks(sentences, random))
    is_inside = [flag for each in written for flag in each.inside]
    hosts = resources.dictionary.forms if sum(is_inside) > _MANY_CLITICS * len(is_inside) else ()
    listed = [*resources.words, *hosts]
    classifier = _classifier(paragraphs_of(written), further, unaided, listed, seed)
    # A known word stays whole.
    mistaken = _cut_inside(replace(rules, classifier=classifier), rare.whole_words)
    words = np.union1d(classifier.fields["words"], _word_keys(mistaken))
    known: dict[str, Any] = {"words": np.unique(shortened(words, _SPARE_BITS))}
    classifier = BoundaryClassifier(**classifier.fields | known)
    return replace(rules, classifier=classifier, letters=dict(resources.letters))


def _cut_inside(tokenizer: Tokenizer, words: list[str]) -> list[str]:
    """Those that it takes for multiword tokens, in lower case or with a capital."""
    typed = [*words, *map(str.capitalize, words)]
    tokens, ends = tokenizer.tokenize(" ".join(typed)), np.cumsum([len(x) + 1 for x in typed])
    cuts = np.searchsorted(ends, tokens.starts[tokens.inside > 0], "right")
    return [typed[number] for number in np.unique(cuts)]


def with_sentence_rules(tokenizer: Tokenizer, sentence_rules: SentenceRules) -> Tokenizer:
    # Words of two letters are the endings of too many sites.
    common = [word for word in sentence_rules.lower_words[:_COMMON_WORDS] if len(word) != 2]
    return replace(tokenizer, abbreviations=sentence_rules.abbreviations, common_words=common)


def _classifier(
    paragraphs: list[list[Written]],
    further: list[list[Written]],
    rules: Tokenizer,
    dictionary: Sequence[str],
    seed: int,
) -> BoundaryClassifier:
    """It learns the points that the `rules` leave open. `further` paragraphs are made up."""
    random, parts = Random(seed), folds(len(paragraphs), _FOLDS)
    pages = [
        _page(paragraphs[x.start : x.stop], further[number :: len(parts)], random)
        for number, x in enumerate(parts)
    ]
    fixed = [rules.fixed_actions(page.text) for page in pages]
    gold = list(map(_gold_actions, pages))
    points, actions, vocabularies = [], [], []
    for page, given, right in zip(pages, fixed, gold):
        characters = Characters(page.text, given)
        points.append(characters.open_points())
        actions.append(right[points[-1][0]])
        vocabularies.append(np.unique(characters.word_keys(page.starts)))
    tables = _pair_tables(np.concatenate(points, axis=1), np.concatenate(actions))
    every = np.concatenate([*vocabularies, *[_word_keys(dictionary)] * _FOLDS])
    words, n_folds = np.unique(every, return_counts=True)
    examples = []
    for page, given, right, own in zip(pages, fixed, gold, vocabularies):
        # Each fold is read with the words of the others, so that some are new, as they will be.
        elsewhere = words[n_folds > np.isin(words, own)]
        untrained = BoundaryClassifier(*tables, elsewhere, None)
        examples.append(untrained.examples(page.text, given, right))
    values, classes = map(np.concatenate, zip(*examples))
    if not len(classes):
        return BoundaryClassifier(*tables, words, None)
    groups = [list(map(FEATURES.index, each.split())) for each in _TEMPLATES.split(",")]
    instances = Instances(values, classes, OPEN, Templates(groups, len(FEATURES)))
    is_hard = len(classes) > _HARD * sum(len(page.forms) for page in pages)
    guide = Perceptron(epochs=8, margin=1.0, dropout=0.3, members=1, size=_SIZES[is_hard])
    return BoundaryClassifier(*tables, words, guide.fit(instances, seed))


def _word_keys(words: Sequence[str]) -> np.ndarray:
    sizes = np.array(list(map(len, words)), np.int32) + 1
    return Characters(" ".join(words)).word_keys(np.cumsum(sizes, dtype=np.int32) - sizes)


def _page(paragraphs: list[list[Written]], further: list[list[Written]], random: Random) -> Page:
    recased = [in_other_case(each, random) for each in paragraphs if random.random() < _RECASED]
    unfinished = [
        [sentence.without_final_mark()]
        for paragraph in paragraphs
        for sentence in paragraph
        if random.random() < _UNFINISHED
    ]
    return Page.of([*paragraphs, *recased, *unfinished, *further])


def _gold_actions(page: Page) -> np.ndarray:
    gold = np.full(len(page.text), JOIN, np.uint8)
    gold[page.starts] = np.where(page.inside, SPLIT_WORD, SPLIT)
    return gold


def _pair_tables(
    points: np.ndarray, actions: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The first three arguments of a BoundaryClassifier, from `Characters.open_points`."""
    pairs, numbers = np.unique(points[1], return_inverse=True)
    counts = np.bincount(numbers * OPEN + actions, minlength=len(pairs) * OPEN).reshape(-1, OPEN)
    usual, totals = counts.argmax(axis=1), counts.sum(axis=1)
    exceptions = totals - counts.max(axis=1)
    is_sure = (totals >= _SURE_COUNT) & (exceptions <= _SURE_SHARE * totals)
    is_sure |= (exceptions == 0) & (usual == SPLIT)
    table = np.where(is_sure, usual + UNLESS_CUED * (exceptions > 0), OPEN).astype(np.int32)
    is_exception = is_sure[numbers] & (actions != usual[numbers])
    runs = points[4, is_exception]
    return pairs, table, np.union1d(_cues(points[2:4], is_exception), runs[runs > 0])


def _cues(sides: np.ndarray, is_exception: np.ndarray) -> np.ndarray:
    """The side of each exception that best predicts one; both, if each reaches _WEAKEST_CUE."""
    keys, numbers, counts = np.unique(sides.ravel(), return_inverse=True, return_counts=True)
    own = numbers.reshape(sides.shape)[:, is_exception]
    shares = (np.bincount(own.ravel(), minlength=len(keys)) / counts)[own]
    return keys[own[shares >= shares.max(axis=0).clip(max=_WEAKEST_CUE)]]
