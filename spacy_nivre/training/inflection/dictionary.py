"""A dictionary of forms, their lemmas and perhaps their features."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from spacy_nivre.features.normal_forms import lowered, spelling
from spacy_nivre.formats.word_list import Inflection
from spacy_nivre.training.inflection.conjugation import Cell, Conjugation

_VERBS = {"V", "V.PTCP", "V.CVB"}  # in UniMorph's notation
MOST_NOUN_FORMS = 5  # a lemma with more is likely a verb
LIKELIER = 5  # times as frequent, for a lemma to take a form from the one that it is given under
_SHORTEST = 4  # letters, of a form that is guessed to be a verb's


class Dictionary:
    """Forms are looked up in lower case. Those of several words are left out."""

    def __init__(self, entries: Iterable[Inflection] = ()) -> None:
        self._typed: dict[str, tuple[str, ...]] = {}
        self.verbs: list[tuple[str, str, Cell]] = []  # those with features: lemma, form and cell
        for lemma, form, features in entries:
            if " " in form or " " in lemma or not (form := lowered(spelling(form))):
                continue
            if (lemma := spelling(lemma)) not in self._typed.get(form, ()):
                self._typed[form] = (*self._typed.get(form, ()), lemma)
            if features and _VERBS & (cell := frozenset(features.split(";"))):
                self.verbs.append((lowered(lemma), form, cell))

    def __len__(self) -> int:
        return len(self._typed)

    def __contains__(self, form: str) -> bool:
        return form in self._typed

    def typed_lemmas(self, form: str) -> tuple[str, ...]:
        return self._typed.get(form, ())

    def lemmas(self, form: str) -> list[str]:
        """In lower case."""
        return list(dict.fromkeys(map(lowered, self.typed_lemmas(form))))

    @cached_property
    def forms(self) -> dict[str, list[str]]:
        """By lemma, in lower case."""
        forms = defaultdict[str, list[str]](list)
        for form in self._typed:
            for lemma in self.lemmas(form):
                forms[lemma].append(form)
        return dict(forms)

    @cached_property
    def conjugation(self) -> Conjugation:
        return Conjugation(self.verbs, self.forms, self._typed)

    def frequency(self, lemma: str, counts: Mapping[str, int]) -> int:
        return sum(counts.get(form, 0) for form in self.forms.get(lemma, ()))

    def verbs_of(self, word: str) -> list[str]:
        """The likely verbs that it is a form of, or that have a letter more: `far` has `fare`."""
        lemmas = [*self.lemmas(word), *self.longer_lemmas(word, 1)]
        return [lemma for lemma in lemmas if len(self.forms[lemma]) > 2 * MOST_NOUN_FORMS]

    def is_only_of(self, form: str, lemma: str) -> bool:
        return self.lemmas(form) == [lemma] and form not in self.forms

    def hidden_forms(self, verb: str, frequency: Callable[[str], int]) -> list[str]:
        """Those that it gives only under another lemma, as Spanish `hablas` is a noun's.

        They are regular, or a letter short of another form, and that lemma is rare or no verb.
        """
        conjugation = self.conjugation
        regular = [form for cell in conjugation.cells for form in conjugation.regular(verb, cell)]
        shorter = (form[:-1] for form in self.forms[verb])

        def yields(form: str, lemma: str) -> bool:
            is_rarer = form in regular and LIKELIER * frequency(lemma) < frequency(verb)
            return is_rarer or len(self.forms[lemma]) <= MOST_NOUN_FORMS

        forms = (
            x for x in dict.fromkeys([*regular, *shorter]) if len(x) >= _SHORTEST and x in self
        )
        return [form for form in forms if all(yields(form, lemma) for lemma in self.lemmas(form))]

    def longer_lemmas(self, word: str, most_letters: int) -> list[str]:
        """Those that start with the word, and have up to so many more letters."""
        first, end = (bisect(self._sorted_lemmas, word + last) for last in ("", "\U0010ffff"))
        return [x for x in self._sorted_lemmas[first:end] if len(x) <= len(word) + most_letters]

    @cached_property
    def _sorted_lemmas(self) -> list[str]:
        return sorted(self.forms)
