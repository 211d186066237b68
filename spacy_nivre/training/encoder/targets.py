"""Annotation in the terms of a model that has its tags and labels already."""

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, TAG_SOURCES, Lexicon
from spacy_nivre.morphology.tagger import coarse_source
from spacy_nivre.morphology.vector_tagger import VectorTagger


def tag_targets(lexicon: Lexicon, tagger: VectorTagger, rows: np.ndarray) -> np.ndarray:
    """Each word's coarse tag and full tag, as `FullTagChoice.learn` takes them.

    `rows` has its row in each of TAG_SOURCES. Where the tagger has no such full tag, the only one
    with the same coarse tag and morphology serves, if there is one.
    """
    exact = {tuple(full_tag): number for number, full_tag in enumerate(tagger.full_tags.T.tolist())}
    near: dict[tuple[int, int], int] = {}
    for (upos, _, feats), number in exact.items():
        if upos >= FIRST_VALUE and feats != NOT_SET:
            near[upos, feats] = -1 if (upos, feats) in near else number
    distinct, places = np.unique(rows, axis=1, return_inverse=True)
    numbers = [exact.get(x, near.get(x[::2], -1)) for x in map(tuple, distinct.T.tolist())]
    groups = tagger.groups(lexicon)[rows[TAG_SOURCES.index(coarse_source(lexicon))]]
    return np.stack([groups, np.array(numbers, np.int32)[places.ravel()]])


def likeliest_targets(tagger: VectorTagger, vectors: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """As `tag_targets`, for words with only some of their tags, such as the fine one.

    Each gets the full tag that the tagger thinks best among those that have its tags.
    """
    choice, scores = tagger.choice.fields, tagger.scores(vectors)
    groups = np.repeat(np.arange(len(choice["groups"]) - 1), np.diff(choice["groups"]))
    parts = np.split(choice["parts"], choice["starts"][1:-1])
    targets = np.full((2, len(vectors)), -1, np.int32)
    for word, (own, tags) in enumerate(zip(scores, rows.T)):
        given = tags != NOT_SET
        fitting = np.flatnonzero((tags[given] == tagger.full_tags[given].T).all(axis=1))
        ranked = [(own[groups[x]], choice["biases"][x] + own[parts[x]].sum(), x) for x in fitting]
        if ranked:
            full_tag = max(ranked)[-1]
            targets[:, word] = groups[full_tag], full_tag
    return targets
