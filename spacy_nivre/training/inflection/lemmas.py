"""A dictionary's lemmas, as far as they follow a treebank's habits."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial

from spacy_nivre.features.normal_forms import lowered, spelling
from spacy_nivre.support.strings import unaccented
from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.training.inflection.compounds import unmarked
from spacy_nivre.training.inflection.dictionary import LIKELIER, Dictionary
from spacy_nivre.training.inflection.lemma_tags import LemmaTags
from spacy_nivre.treebank.sentence import BLANK, Sentence, feats_of

INFLECTED = ("NOUN", "VERB", "AUX", "ADJ")
_TRUSTED = 0.55  # the share of like words on which the dictionary must agree with the treebank
_SURE = 0.85  # the same share, for it to overrule the treebank
_SHORTEST = 5  # letters, of a word that is no abbreviation
_PRIOR_WORDS, _PRIORS = 4, (0.25, 0.75)  # for a lemma of another tag, and of the word's own


class DictionaryLemmas:
    """A dictionary seldom says which part of speech it means, and its lemma for a participle or a
    feminine noun may not be the treebank's. So it is trusted only where it agrees with the `gold`
    words that have the same tag and a lemma of the same kind.

    `counts` are those of the words in raw text. Forms and lemmas are in lower case.
    """

    def __init__(
        self, dictionary: Dictionary, gold: Iterable[Sentence], counts: Mapping[str, int]
    ) -> None:
        self.dictionary, self.counts = dictionary, counts
        words = {
            (lowered(spelling(form)), lowered(unmarked(form, lemma, tag)), _kind(tag, feats))
            for each in gold
            for form, lemma, tag, feats in zip(each.forms, each.lemmas, each.upos, each.feats)
            if tag in INFLECTED and lemma != BLANK
        }
        tagged = ((lemma, kind) for _, lemma, kind in words if " " not in kind)
        self.tag_of = LemmaTags(dictionary, tagged).tag_of
        self._votes = defaultdict[tuple[object, ...], list[bool]](list)
        for form, right, kind in words:
            for lemma in dictionary.lemmas(form):
                for key in self._keys(form, lemma, kind):
                    self._votes[key].append(right == lemma)
        self.trust = cache(self._trust)
        self.frequency = cache(partial(dictionary.frequency, counts=counts))

    def _keys(self, form: str, lemma: str, kind: str) -> list[tuple[object, ...]]:
        """From the widest class of like words to the narrowest."""
        widest = (kind, form != lemma, self.tag_of(lemma))
        return [widest, (*widest, lemma[-2:])]

    def _trust(self, *keys: tuple[object, ...]) -> float:
        kind, _, tag = keys[0]
        share = _PRIORS[str(kind).partition(" ")[0] == tag]
        for votes in (self._votes.get(key, ()) for key in keys):
            share = (sum(votes) + _PRIOR_WORDS * share) / (len(votes) + _PRIOR_WORDS)
        return share

    def trusts(self, form: str, lemma: str, tag: str, feats: str, least: float = _TRUSTED) -> bool:
        return self.trust(*self._keys(form, lemma, _kind(tag, feats))) >= least

    def lemma(self, form: str, guess: str, tag: str, feats: str) -> str | None:
        """The lemma that the dictionary gives or bears out, if any."""
        listed = self.dictionary.lemmas(form)
        trusted = [lemma for lemma in listed if self.trusts(form, lemma, tag, feats)]
        if guess in trusted:
            return guess
        best = max(trusted, key=self.frequency, default=None)
        if guess not in self.dictionary.forms or not self.trusts(form, guess, tag, feats):
            return best
        others = best and max(self.frequency(best) - self.counts.get(form, 0), 1)
        is_likelier = self.frequency(guess) > LIKELIER * (others or 0) and guess != form
        return guess if is_likelier else best

    def corrected(self, silver: Sequence[Sentence]) -> Iterator[Sentence]:
        """With the lemmas that the dictionary gives or bears out. The others are blank."""

        @cache
        def lemma(form: str, guess: str, tag: str, feats: str) -> str:
            if tag not in INFLECTED:
                return BLANK
            plain = lowered(unmarked(form, guess, tag))
            return self.lemma(lowered(spelling(form)), plain, tag, feats) or BLANK

        return (_with_lemmas(each, lemma) for each in silver)

    def without_slips(self, gold: Sequence[Sentence]) -> Iterator[Sentence]:
        """Lemmas that a program made have slips, which rules would learn: `obtuvir` for `obtener`.

        A slip is no lemma of the dictionary's, and is the form itself or a word that no text has.
        """

        @cache
        def lemma(typed: str, own: str, tag: str, feats: str) -> str:
            form, word = lowered(spelling(typed)), lowered(own)
            is_word = word in self.dictionary.forms or (word != form and self.counts.get(word))
            if tag not in INFLECTED or is_word or not is_alphabetic(word):
                return own
            sure = [
                x for x in self.dictionary.lemmas(form) if self.trusts(form, x, tag, feats, _SURE)
            ]
            best = max(sure, key=self.frequency, default=word)
            is_short_for = word == form and len(form) < max(_SHORTEST, len(best) - 2)  # as `km` is
            if is_short_for or best[0] != form[0] or unaccented(best) == unaccented(word):
                return own
            return best.capitalize() if own.istitle() else best

        return (_with_lemmas(each, lemma) for each in gold)


def _with_lemmas(sentence: Sentence, lemma: Callable[[str, str, str, str], str]) -> Sentence:
    columns = (sentence.forms, sentence.lemmas, sentence.upos, sentence.feats)
    return replace(sentence, lemmas=tuple(map(lemma, *columns)))


def _kind(tag: str, feats: str) -> str:
    """An auxiliary counts as a verb, since a treebank has too few to tell by."""
    is_participle = feats_of(feats).get("VerbForm") == "Part"
    return ("VERB" if tag == "AUX" else tag) + " Part" * is_participle
