"""Conjugates any verb, by the endings of those that a dictionary gives with their features.

A *cell* is a place in a verb's paradigm: a set of UniMorph's features, such as V;IND;PRS;2;SG.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

from spacy_nivre.support.strings import shared_start

Cell = frozenset[str]
Ending = tuple[str, str]  # what goes from a lemma, and what comes in its place
AGREEING = frozenset({"1", "2", "3", "SG", "PL"})  # a cell without these is a tense and mood
_LONGEST_CLASS = 3  # letters, of the lemmas' ending that names a class of verbs
_FEWEST_VERBS, _LEAST_SHARE = 5, 0.15  # in a class, and of its verbs for an ending to be regular
_WHOLE_PARADIGM = 6  # forms, from which a dictionary is taken to have all those of a verb


class Conjugation:
    """`verbs` are examples. The dictionary has `forms` for each lemma, and all of them `known`."""

    def __init__(
        self,
        verbs: Iterable[tuple[str, str, Cell]],
        forms: Mapping[str, Sequence[str]],
        known: Container[str],
    ) -> None:
        self._forms, self._known = forms, known
        self._listed: dict[tuple[str, Cell], str] = {}
        votes = defaultdict[tuple[Cell, str], Counter[Ending]](Counter)
        for lemma, form, cell in verbs:
            self._listed[lemma, cell] = form
            ending = ending_between(lemma, form)
            for size in range(max(len(ending[0]), 1), min(_LONGEST_CLASS, len(lemma)) + 1):
                votes[cell, lemma[-size:]][ending] += 1
        self._endings = {
            key: [x for x, n in counts.most_common() if n >= _LEAST_SHARE * counts.total()]
            for key, counts in votes.items()
            if counts.total() >= _FEWEST_VERBS
        }
        self.cells = sorted({cell for cell, _ in self._endings}, key=sorted)

    def regular(self, lemma: str, cell: Cell) -> list[str]:
        """The forms that a regular verb would have, from the likeliest."""
        classes = ((cell, lemma[-size:]) for size in range(_LONGEST_CLASS, 0, -1))
        endings = next(filter(None, map(self._endings.get, classes)), [])
        return [lemma[: len(lemma) - len(old)] + new for old, new in endings]

    def cells_of(self, lemma: str, form: str) -> list[Cell]:
        return [cell for cell in self.cells if form in self.regular(lemma, cell)]

    def forms_in(self, cell: Cell, lemma: str, seen: str, seen_cell: Cell) -> list[str]:
        """A verb's forms in a cell, given one that was `seen` in another. It may find none."""
        own, regular = self._forms.get(lemma, ()), self.regular(lemma, cell)
        listed = [self._listed[lemma, cell]] if (lemma, cell) in self._listed else []
        if not shared_start(seen, lemma):  # as `ist` is of `sein`: no ending is a guide then
            return listed
        alike = list(self._by_analogy(regular, lemma, seen, seen_cell))
        if found := listed or [x for x in alike if x in own] or [x for x in regular if x in own]:
            return found
        # A dictionary may give a form only under another lemma, such as a noun's.
        if len(own) >= _WHOLE_PARADIGM:
            return [form for form in alike if form in self._known and form != seen][:1] or [
                form for form in alike if form == seen
            ]
        return regular[:1] if seen in self.regular(lemma, seen_cell) else []

    def _by_analogy(
        self, regular: list[str], lemma: str, seen: str, seen_cell: Cell
    ) -> Iterator[str]:
        """German `spricht` is to `sprichst` as the regular `sprecht` would be to `sprechst`."""
        for model in self.regular(lemma, seen_cell)[:1]:
            for old, new in (ending_between(model, form) for form in regular):
                yield seen.removesuffix(old) + new


def ending_between(word: str, other: str) -> Ending:
    size = shared_start(word, other)
    return word[size:], other[size:]
