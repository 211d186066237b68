"""Guesses the part of speech of a dictionary's lemma, which the dictionary does not give."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from math import log

from spacy_nivre.training.inflection.conjugation import ending_between
from spacy_nivre.training.inflection.dictionary import Dictionary

_SMOOTHING = 0.3


class LemmaTags:
    """Naive Bayes on the endings of a lemma's forms, learnt from some `tagged` lemmas."""

    def __init__(self, dictionary: Dictionary, tagged: Iterable[tuple[str, str]]) -> None:
        self._dictionary, self._totals = dictionary, Counter[str]()
        self._counts = defaultdict[object, Counter[str]](Counter)
        for lemma, tag in sorted(set(tagged)):
            if lemma in dictionary.forms:
                self._totals[tag] += 1
                for feature in self._features(lemma):
                    self._counts[feature][tag] += 1
        self.tag_of = cache(self._tag_of)

    def _features(self, lemma: str) -> list[object]:
        forms = self._dictionary.forms.get(lemma, [])
        is_lower = any(lemma in self._dictionary.typed_lemmas(form) for form in forms)
        endings = (ending_between(lemma, form) for form in forms)
        return [("lower", is_lower), ("size", len(forms).bit_length()), lemma[-2:], *endings]

    def _tag_of(self, lemma: str) -> str:
        """Empty if no lemma was tagged."""
        known = [self._counts[x] for x in self._features(lemma) if x in self._counts]

        def score(tag: str) -> float:
            total = self._totals[tag]
            return log(total) + sum(log((own[tag] + _SMOOTHING) / (total + 1)) for own in known)

        return max(self._totals, key=score, default="")
