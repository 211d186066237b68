"""The marks that some treebanks put between the parts of a lemma, as in Dutch `op_bellen`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.training.inflection.lemmas import COMPOUND_MARKS, INFLECTED
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.treebank.sentence import Sentence

_LEAST_MARKED = 0.02  # of the lemmas, for a treebank to have the habit
_SHORTEST_PART, _LONGEST_LINK = 3, 2
_FEWEST_USES = 2  # in raw text, of a lemma that may be a part
_LIKELY = 0.5
_FEWEST_PARTICLES = 10


class Compounds:
    """It learns from the treebank's `words`: their forms, lemmas and coarse tags.

    A lemma is cut where both parts are words. How likely that is depends on each part, and on
    the letters that link them: `regeringsleider` is `regering_leider`.
    """

    def __init__(self, words: Iterable[tuple[str, str, str]], resources: LexicalResources) -> None:
        known = {(lowered(x), lowered(y), tag) for x, y, tag in words if tag in INFLECTED}
        marks = Counter(x for _, lemma, _ in known for x in lemma[1:-1] if ord(x) in COMPOUND_MARKS)
        self._mark = (
            marks.most_common(1)[0][0] if marks.total() > _LEAST_MARKED * len(known) else ""
        )
        self._cuts, self._chances = Counter[object](), Counter[object]()
        self._known, self._parts = dict[tuple[str, str], str](), set[str]()
        self.marked = cache(self._marked)
        if not self._mark:
            return
        self._parts = {x for x in resources.dictionary.forms if resources.counts[x] >= _FEWEST_USES}
        self._parts |= {part for _, lemma, _ in known for part in lemma.split(self._mark)}
        for form, lemma, tag in sorted(known):
            for plain in resources.dictionary.lemmas(form) or [form]:
                if plain[-2:] == lemma[-2:]:
                    self._known.setdefault((plain, tag), lemma)
        for (plain, tag), lemma in self._known.items():
            for first, link, last in self._splits(plain):
                for key in _keys(first, link, last, tag):
                    self._chances[key] += 1
                    self._cuts[key] += lemma.endswith(self._mark + last) and (
                        lemma.replace(self._mark, "") == first.replace(self._mark, "") + last
                    )

    def _splits(self, lemma: str) -> Iterator[tuple[str, str, str]]:
        for start in range(2, len(lemma) - _SHORTEST_PART + 1):
            for end in range(start, max(start - _LONGEST_LINK, 2) - 1, -1):
                if lemma[start:] in self._parts and lemma[:end] in self._parts:
                    yield lemma[:end], lemma[end:start], lemma[start:]

    def _chance(self, first: str, link: str, last: str, tag: str) -> float:
        general, *own = _keys(first, link, last, tag)
        prior = (self._cuts[general] + 0.1) / (self._chances[general] + 1)
        odds = prior / (1 - prior)
        for key in own:
            chance = (self._cuts[key] + prior) / (self._chances[key] + 1)
            odds *= chance / (1 - chance) * (1 - prior) / prior
        return odds / (1 + odds)

    def _marked(self, lemma: str, tag: str) -> str:
        """A dictionary's lemma, as the treebank would write it."""
        if not self._mark or self._mark in lemma or (lemma, tag) in self._known:
            return self._known.get((lemma, tag), lemma)
        rated = ((self._chance(*split, tag), split) for split in self._splits(lemma))
        chance, (first, _, last) = max(rated, default=(0, ("", "", "")))
        if chance < _LIKELY:
            return lemma
        return self._mark.join([self.marked(first, tag), self.marked(last, tag)])


def _keys(first: str, link: str, last: str, tag: str) -> list[object]:
    """The split's kind, and then each of its parts."""
    sizes = min(len(first), 5), min(len(last), 5)
    return [(tag, link, *sizes), (tag, "first", first, link), (tag, "last", last)]


def _particles(sentence: Sentence) -> Iterator[tuple[int, str, str]]:
    """Each word whose lemma opens with a child's form and a mark: its row, the label, and those."""
    for form, head, label in zip(sentence.forms, sentence.heads or (), sentence.deprels):
        start = sentence.lemmas[head - 1][: len(form) + 1]
        opens = head and start[:-1] == lowered(form) and ord(start[-1]) in COMPOUND_MARKS
        if opens and not lowered(sentence.forms[head - 1]).startswith(start[:-1]):
            yield head - 1, label, start


def particles_of(sentences: Sequence[Sentence]) -> tuple[str, str] | None:
    """The label of the words that mostly open their head's lemma, and the mark after them."""
    seen = Counter((label, start[-1]) for x in sentences for _, label, start in _particles(x))
    for (label, mark), count in seen.most_common(1):
        total = sum(each.deprels.count(label) for each in sentences)
        if count >= max(_FEWEST_PARTICLES, _LIKELY * total):
            return label, mark
    return None


def without_particles(sentence: Sentence, label: str) -> Sentence:
    lemmas = list(sentence.lemmas)
    for row, own, start in _particles(sentence):
        lemmas[row] = lemmas[row].removeprefix(start * (own == label))
    return replace(sentence, lemmas=lemmas)
