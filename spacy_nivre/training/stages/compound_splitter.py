"""Learns where a treebank marks the parts of its compounds' lemmas."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from spacy_nivre.morphology.compound_splitter import CompoundSplitter
from spacy_nivre.training.lexical_resources import frequency_class

_FEWEST_USES = 2  # of a word that may be a part
_FEWEST_SPLITS = 10  # for a tag
_MOST_PARTS = 12_000
_COST, _UNIT = 3.0, 0.1  # of the logistic regression, and of its rounded weights


def train_splitter(
    mark: str, lemmas: Sequence[tuple[str, str, int]], others: Mapping[tuple[str, int], float]
) -> CompoundSplitter:
    """`lemmas` are the treebank's: each without its marks, with them, and its tag's number.

    `others` has the frequency of lemmas from elsewhere, by the lemma and its tag.
    """
    from sklearn.feature_extraction import DictVectorizer
    from sklearn.linear_model import LogisticRegression

    # A part that only its own compound has shown must count as unknown, as a new word's would.
    uses = Counter((part, tag) for _, lemma, tag in lemmas for part in lemma.split(mark))
    uses.update({key: round(weight) for key, weight in others.items()})
    frequent = [(*key, n) for key, n in uses.most_common(_MOST_PARTS) if n >= _FEWEST_USES]
    parts = {part: 4 * tag + frequency_class(n) for part, tag, n in reversed(frequent)}
    untrained, examples = CompoundSplitter(mark, parts, {}), defaultdict(list)
    for plain, lemma, tag in lemmas:
        before, _, after = lemma.rpartition(mark)
        for first, last, features in untrained.splits(plain):
            is_right = (first, last) == (before.replace(mark, ""), after)
            # Of three parts, the first two may be joined, or the last two.
            if is_right or not lemma.startswith(first + mark) or lemma.count(mark) == 1:
                examples[tag].append((dict.fromkeys(features, 1), is_right))
    weights = {}
    for tag, own in sorted(examples.items()):
        features, outcomes = zip(*own)
        if _FEWEST_SPLITS <= sum(outcomes) < len(outcomes):
            columns = DictVectorizer()
            model = LogisticRegression(C=_COST, fit_intercept=False, max_iter=1000)
            model.fit(columns.fit_transform(features), outcomes)
            levels = np.rint(model.coef_[0] / _UNIT).astype(int).tolist()
            weights[tag] = {x: level for x, level in zip(columns.feature_names_, levels) if level}
    return CompoundSplitter(mark, dict(sorted(parts.items())), weights)
