"""Scores of tags, features and lemmas, as the CoNLL 2018 scorer has them (Zeman et al. 2018)."""

from collections import Counter
from functools import lru_cache
from operator import eq

from spacy_nivre.evaluation.alignment import Pair, tags_of
from spacy_nivre.treebank.sentence import BLANK

# The scorer disregards a language's own features, and those that UD has added since.
_SCORED_FEATURES = frozenset(
    "Abbr Animacy Aspect Case Definite Degree Evident Foreign Gender Mood NumType Number Person "
    "Polarity Polite Poss PronType Reflex Tense VerbForm Voice".split()
)


@lru_cache(maxsize=1 << 14)
def _scored_features(feats: str) -> str:
    pairs = (pair for pair in feats.split("|") if pair.partition("=")[0] in _SCORED_FEATURES)
    return "|".join(sorted(pairs)) or BLANK


class TagTally:
    """The running counts behind those scores. Every word counts, under either convention."""

    def __init__(self) -> None:
        self._right, self._n_words = Counter[str](), 0  # the words of both files
        self._annotated = set[str]()  # the scores whose column the gold file fills

    def add(self, pair: Pair) -> None:
        matched = [(x, y) for x, y in zip(tags_of(pair.gold), pair.tags) if y]
        self._n_words += len(pair.gold) + len(matched) + len(pair.spurious)
        if not matched:
            return
        gold, system = (
            {"upos": upos, "xpos": xpos, "ufeats": [*map(_scored_features, feats)], "lemmas": lemma}
            for upos, xpos, feats, lemma in (zip(*side) for side in zip(*matched))
        )
        right = {name: list(map(eq, gold[name], system[name])) for name in gold}
        # Where the gold file has no lemma, any is right.
        right["lemmas"] = [x or own == BLANK for x, own in zip(right["lemmas"], gold["lemmas"])]
        right["all_tags"] = list(map(all, zip(right["upos"], right["xpos"], right["ufeats"])))
        self._right.update({name: sum(own) for name, own in right.items()})
        self._annotated.update(name for name, own in gold.items() if own.count(BLANK) < len(own))

    def scores(self) -> dict[str, float | None]:
        """Each is an F1, or None if the gold file has nothing to compare with."""
        has_tags = bool(self._annotated - {"lemmas"})
        scored = self._annotated | {"all_tags"} if has_tags else self._annotated
        return {
            name: 200 * self._right[name] / self._n_words if name in scored else None
            for name in ("upos", "xpos", "ufeats", "all_tags", "lemmas")
        }
