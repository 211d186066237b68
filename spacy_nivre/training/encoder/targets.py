"""Annotation in the terms of a model that has its tags and labels already."""

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, TAG_SOURCES, Lexicon
from spacy_nivre.words.tagger import coarse_source
from spacy_nivre.words.vector_tagger import VectorTagger


def tag_targets(lexicon: Lexicon, tagger: VectorTagger, rows: np.ndarray) -> np.ndarray:
    """Each word's coarse tag and bundle, as `BundleChoice.learn` takes them.

    `rows` has its row in each of TAG_SOURCES. Where the tagger has no such bundle, the only one
    with the same coarse tag and morphology serves, if there is one.
    """
    exact = {tuple(bundle): number for number, bundle in enumerate(tagger.bundles.T.tolist())}
    near: dict[tuple[int, int], int] = {}
    for (upos, _, feats), number in exact.items():
        if upos >= FIRST_VALUE and feats != NOT_SET:
            near[upos, feats] = -1 if (upos, feats) in near else number
    distinct, places = np.unique(rows, axis=1, return_inverse=True)
    numbers = [exact.get(x, near.get(x[::2], -1)) for x in map(tuple, distinct.T.tolist())]
    groups = tagger.groups(lexicon)[rows[TAG_SOURCES.index(coarse_source(lexicon))]]
    return np.stack([groups, np.array(numbers, np.int32)[places.ravel()]])
