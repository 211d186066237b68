"""Takes from a dictionary the accents that ordinary spelling lacks.

Dictionaries mark Slovenian tones and Arabic vowels, so that `lípa` would never meet `lipa`.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from unicodedata import combining

from spacy_nivre.formats.word_list import Inflection
from spacy_nivre.support.strings import normalized
from spacy_nivre.treebank.sentence import Sentence

Accent = tuple[str, str]  # a letter, and a mark on it or else ""
_RARER = 30  # times as rare in text as in the dictionary, for an accent to be the dictionary's own
_FEWEST = 10  # times that the text should have had it, to tell by
_FEWEST_ALONE = 100  # for the treebank to overrule the raw text, which may have verse or scripture
_MOST_CHARACTERS = 1_000_000  # that are counted


def as_spelt(
    entries: Sequence[Inflection], gold: Sequence[Sentence], paragraphs: Iterable[str]
) -> Sequence[Inflection]:
    """Forms are spelt as in the treebank and the raw text. Lemmas keep what the treebank's have."""
    own = _accents(each.form for each in entries)
    in_gold = _accents(form for each in gold for form in each.forms)
    of_forms = _lacking(own, in_gold + _accents(paragraphs))
    if not (of_forms := of_forms | _lacking(own, in_gold, _FEWEST_ALONE)):
        return entries
    of_lemmas = of_forms & _lacking(own, _accents(x for each in gold for x in each.lemmas))
    return [
        Inflection(_without(of_lemmas, lemma), _without(of_forms, form), features)
        for lemma, form, features in entries
    ]


def _letters(text: str) -> list[Accent]:
    """Each letter, and after it each of its accents."""
    found, letter = [], ""
    for character in normalized("NFD", text):
        letter = letter if combining(character) else character
        found.append((letter, "" if character == letter else character))
    return found


def _accents(texts: Iterable[str]) -> Counter[Accent]:
    words = " ".join(texts).lower().split()
    step = 1 + sum(map(len, words)) // _MOST_CHARACTERS
    return Counter(accent for word in map(cache(_letters), words[::step]) for accent in word)


def _lacking(own: Counter[Accent], written: Counter[Accent], fewest: int = _FEWEST) -> set[Accent]:
    expected = {
        (letter, mark): count / max(own[letter, ""], 1) * written[letter, ""]
        for (letter, mark), count in own.items()
        if mark
    }

    def are_lacking(accents: list[Accent]) -> bool:
        found = sum(written[each] for each in accents)
        return sum(expected[each] for each in accents) >= max(fewest, _RARER * found)

    marks = {mark for _, mark in expected}
    everywhere = {mark for mark in marks if are_lacking([x for x in expected if x[1] == mark])}
    return {each for each in expected if each[1] in everywhere or are_lacking([each])}


def _without(accents: set[Accent], word: str) -> str:
    kept = (mark or x for x, mark in _letters(word) if (x.lower(), mark) not in accents)
    return normalized("NFC", "".join(kept))
