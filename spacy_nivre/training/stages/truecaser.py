"""Learns each word's usual case."""

from collections.abc import Sequence
from random import Random

import numpy as np

from spacy_nivre.features.language import Feature
from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, Lexicon, Words
from spacy_nivre.morphology.truecaser import LOWER, UNCASED, Truecaser, case_of
from spacy_nivre.training.augmentation.typed_text import CASES
from spacy_nivre.treebank.sentence import Sentence

_RECASED = 0.1  # of the sentences, so that later stages meet words whose case is hidden


def train_truecaser(
    lexicon: Lexicon, feature_table: np.ndarray, sentences: Sequence[Sentence], seed: int
) -> tuple[Truecaser | None, np.ndarray]:
    """The stage, and the feature table as it leaves it. A script with no case needs none."""
    with_capitals = sum(any(form[0].isupper() for form in each.forms) for each in sentences)
    if 5 * with_capitals < len(sentences):
        return None, feature_table
    column, random = lexicon.column_of(Feature("SHAPE")), Random(seed)
    cases = np.array([*[UNCASED] * FIRST_VALUE, *map(case_of, lexicon.values_of(column))], np.uint8)
    lower = feature_table[:, lexicon.lower_column].astype(np.int64)
    shapes = feature_table[:, column]
    offsets = np.cumsum([0, *map(len, sentences)], dtype=np.int32)
    is_inner = np.ones(len(feature_table), bool)
    is_inner[offsets[:-1]] = False
    usual = np.full((2, lexicon.n_lower), NOT_SET, np.uint32)
    for part in (~is_inner, is_inner):
        pairs, counts = np.unique(lower[part] << 32 | shapes[part], return_counts=True)
        pairs = pairs[np.argsort(counts, kind="stable")]
        usual[0, pairs >> 32] = pairs & 0xFFFFFFFF
    words = lexicon.values_of(lexicon.lower_column)
    initial = lexicon.encode(Words.of_forms([word.capitalize() for word in words]))[:, column]
    usual[1] = usual[0]
    is_lower = cases[usual[0, FIRST_VALUE:]] == LOWER
    usual[1, FIRST_VALUE:][is_lower] = initial[is_lower]
    # A word that was seen once stands for those that will be new.
    usual[:, np.bincount(lower, minlength=lexicon.n_lower) < 2] = NOT_SET
    usual[:, :FIRST_VALUE] = NOT_SET

    rows, forms = list[int](), list[str]()
    for sentence, start in zip(sentences, offsets.tolist()):
        if random.random() < _RECASED:
            rows += range(start, start + len(sentence))
            forms += map(random.choice(CASES), sentence.forms)
    feature_table[rows, column] = lexicon.encode(Words.of_forms(forms))[:, column]
    truecaser = Truecaser(column, cases, usual)
    return truecaser, truecaser.run(lexicon, feature_table, offsets)[0]
