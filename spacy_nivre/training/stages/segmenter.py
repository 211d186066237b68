"""Trains the segmenter, on the treebank laid out in the ways that text is typed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from random import Random

import numpy as np

from spacy_nivre.decoding.word_classifier import WordClassifier, word_instances, word_templates
from spacy_nivre.features.feature_table import GOES_ON, SHAPES, STARTS
from spacy_nivre.features.language import Feature
from spacy_nivre.features.lexicon import FIRST_VALUE, UNKNOWN, Lexicon, Words
from spacy_nivre.features.scripts import FINAL_MARKS
from spacy_nivre.features.space import bind
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.segmentation import layout, segmenter
from spacy_nivre.segmentation.segmenter import Segmenter
from spacy_nivre.training.augmentation import typed_text
from spacy_nivre.training.augmentation.joined_paragraphs import ENOUGH_SENTENCES
from spacy_nivre.training.augmentation.typed_text import (
    Page,
    Written,
    as_written,
    in_other_case,
    paragraphs_of,
)
from spacy_nivre.treebank.sentence import BLANK, Sentence

_SURE_COUNT, _SURE_SHARE = 200, 0.004  # of a pair of shapes, and of the starts between them
_RECASED = 0.45  # of the paragraphs
_FEWEST_ENDS = 30
_FEWEST_LINES = 4000  # a small treebank is laid out several times
_GUIDE = Perceptron(epochs=6, margin=1.0, dropout=0.3, members=1, size=50_000)
_SMALL_SIZES = {"segmenter": 10_000, "lines": 3000}


def word_habits(lexicon: Lexicon, sentences: Sequence[Sentence]) -> np.ndarray:
    """For each lower-cased word, a number for its usual coarse tag and its usual case."""
    words = Words.of(sentences, ["form", "upos", "xpos"])
    forms = words.sources["form"]
    lower = lexicon.encode(Words.of_forms(forms))[:, lexicon.lower_column].astype(np.int64)
    given = words.sources["xpos" if set(words.sources["upos"]) == {BLANK} else "upos"]
    numbers = {tag: number for number, tag in enumerate(dict.fromkeys(given))}
    pairs, counts = np.unique(lower << 32 | list(map(numbers.get, given)), return_counts=True)
    pairs = pairs[np.argsort(counts, kind="stable")]
    tags = np.zeros(lexicon.n_lower, np.uint32)
    tags[pairs >> 32] = pairs & 0xFFFFFFFF
    votes = np.array([1 if form[0].isupper() else -1 for form in forms])
    votes[words.offsets[:-1]] = 0
    is_capital = np.bincount(lower, votes, lexicon.n_lower) > 0
    # A word that was seen once stands for those that will be new.
    is_known = np.bincount(lower, minlength=lexicon.n_lower) > 1
    habits = np.where(is_known, FIRST_VALUE + 2 * tags + is_capital, UNKNOWN).astype(np.uint32)
    habits[:FIRST_VALUE] = range(FIRST_VALUE)
    return habits


def train_segmenter(
    lexicon: Lexicon,
    sentences: Sequence[Sentence],
    habits: np.ndarray,
    seed: int,
    joins: Sequence[list[Written]] = (),
    is_small: bool = False,
) -> Segmenter:
    """`joins` are further paragraphs. One that `is_small` takes a fifth of the room."""
    random, written = Random(seed), as_written(sentences)
    column = lexicon.column_of(Feature("SHAPE"))

    def read(paragraphs: Iterable[list[Written]]) -> tuple[np.ndarray, ...]:
        page = Page.of(paragraphs)
        gaps = layout.token_gaps(page.text, page.starts, page.ends)
        feature_table = segmenter.with_layout(
            lexicon, lexicon.encode(Words.of_forms(page.forms)), habits, gaps
        )
        gold = np.full(len(feature_table), GOES_ON, np.uint32)
        gold[page.firsts] = STARTS
        return feature_table, segmenter.block_offsets(np.array([0, len(gold)]), gaps), gold, gaps

    def fit(
        section: str, table: np.ndarray, offsets: np.ndarray, gold: np.ndarray, asked: np.ndarray
    ) -> WordClassifier:
        space = bind(word_templates(section), lexicon)
        asked[offsets[:-1]] = False
        instances = word_instances(space, table, offsets, gold).take(np.flatnonzero(asked))
        guide = replace(_GUIDE, size=_SMALL_SIZES[section]) if is_small else _GUIDE
        return WordClassifier(space, guide.fit(instances, seed))

    # Where a teacher's sentences end inside a line, they only repeat a segmenter's guesses.
    sure = [each for each, own in zip(written, sentences) if not own.surroundings.silver]
    prose = sure if len(sure) >= ENOUGH_SENTENCES else written
    joins = [*joins, *_made_up_joins(written, random)]
    feature_table, offsets, gold, _ = read([*_as_prose(prose, random), *joins])
    pairs = segmenter.shape_pairs(feature_table[:, column])
    inner = np.delete(np.arange(len(feature_table)), offsets[:-1])
    counts = np.bincount(pairs[inner], minlength=SHAPES**2)
    starts = np.bincount(pairs[inner], gold[inner] == STARTS, SHAPES**2)
    goes_on = (counts >= _SURE_COUNT) & (starts <= _SURE_SHARE * counts)
    in_prose = fit("segmenter", feature_table, offsets, gold, ~goes_on[pairs])
    feature_table, offsets, gold, gaps = read(_in_lines(written, random))
    at_lines = fit("lines", feature_table, offsets, gold, segmenter.is_line_break(gaps))
    return Segmenter(in_prose, column, goes_on.astype(np.int8), at_lines, habits)


def _made_up_joins(written: list[Written], random: Random) -> Iterable[list[Written]]:
    """A few sentences show hardly any ends. So their ends meet pieces of them, with a capital."""
    ended = [x for x in written if len(x.forms) > 1 and not x.forms[-1].strip(FINAL_MARKS)]
    for _ in range(_FEWEST_ENDS - len(written)):
        first, second = random.choice(ended or written), random.choice(written)
        if not ended:
            forms, spaces = [*first.forms, "."], [*first.spaces[:-1], "", " "]
            first = Written(forms, spaces, [*first.inside, False], False)
        at = random.choice([n for n, x in enumerate(second.forms) if x[0].isalpha()] or [0])
        forms = [typed_text.title(second.forms[at]), *second.forms[at + 1 :]]
        yield [first, Written(forms, second.spaces[at:], [False, *second.inside[at + 1 :]], False)]


def _as_prose(written: list[Written], random: Random) -> Iterable[list[Written]]:
    yield from paragraphs_of(written)
    for paragraph in paragraphs_of(written, marked=False):
        if random.random() < 0.5:
            # As in a Doc that is made of words alone.
            yield [replace(each, spaces=[" "] * len(each.forms)) for each in paragraph]
    for paragraph in paragraphs_of(written):
        if random.random() < _RECASED:
            yield in_other_case(paragraph, random)


def _in_lines(written: list[Written], random: Random) -> Iterable[list[Written]]:
    for _ in range(min(1 + _FEWEST_LINES // len(written), 10)):
        for paragraph in paragraphs_of(written, marked=False):
            if random.random() < _RECASED:
                paragraph = in_other_case(paragraph, random)
            yield typed_text.as_lines(paragraph, random)
            if random.random() < 0.5:
                yield list(typed_text.wrapped(paragraph, random))
