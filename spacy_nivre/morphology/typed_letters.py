"""Gives a lemma back the letters of its word: those of a second script, and those that the normal
form splits or replaces.

NFKC makes two letters of Thai `ำ` and of Armenian `և`, and `o` of the `º` in `nº`. The lemmatizer's
rules read words so, as XLM-R does, but no dictionary has those spellings.
"""

import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache

from spacy_nivre.features.normal_forms import lowered, normal_form, spelling

# A typesetter's shapes of plain letters, which a lemma is better without.
_SHAPES = ("<wide>", "<narrow>", "<font>", "<small>", "<vertical>", "<noBreak>")
_PRESENTATION_FORMS = range(0xFB00, 0xFF00)  # ligatures, and the joined shapes of Arabic
_LARGEST_ALPHABET = 200  # letters. A larger table has several for one of the treebank's
_LONGEST = 100  # letters; aligning takes quadratic time


@lru_cache(maxsize=1 << 12)
def _is_changed_letter(character: str) -> bool:
    changed = unicodedata.normalize("NFKC", character)
    return (
        changed not in (character, "")
        and changed == normal_form(character)
        and unicodedata.category(character)[0] in "LMNS"
        and ord(character) not in _PRESENTATION_FORMS
        and not unicodedata.decomposition(character).startswith(_SHAPES)
    )


def in_script_of(lemma: str, form: str, letters: dict[int, str]) -> str:
    """`letters` has the treebank's spelling of those of a second script. The lemma is spelt so.

    A word that is all in an alphabet gets all its lemma in it: Serbian `људи` has `човек`. A few
    letters among others, as in Traditional Chinese, change only where the word has them.
    """
    own = {letters[code]: chr(code) for code in map(ord, form) if code in letters}
    if not own:
        return lemma
    if len(letters) <= _LARGEST_ALPHABET and all(ord(x) in letters for x in form if x.isalpha()):
        typed = form.translate(letters).lower()
        # Two letters that the word has side by side are not one: `нј` is not `њ`.
        whole = {x: chr(code) for code, x in letters.items() if not x[1:] or x.lower() not in typed}
        own = whole | {x.lower(): y.lower() for x, y in own.items()} | own
    for usual in sorted(own, key=len, reverse=True):
        lemma = lemma.replace(usual, own[usual])
    return lemma


def with_typed_letters(lemma: str, word: str, form: str) -> str:
    """`word` is the `spelling` of the typed `form`, and `lemma` was made from it."""
    places = [place for place, character in enumerate(form) if _is_changed_letter(character)]
    if not places:
        return lemma
    if max(len(form), len(word)) > _LONGEST:
        return form if lowered(lemma) == lowered(word) else lemma
    blocks = SequenceMatcher(None, lowered(word), lowered(lemma), False).get_matching_blocks()
    for place in reversed(places):
        letter, end = form[place], len(spelling(form[: place + 1]))
        start = end - len(normal_form(letter))
        if word[start:end] != normal_form(letter):
            continue  # it has merged with an accent
        for old, new, size in blocks:
            if old <= start and end <= old + size:
                first, last = start - old + new, end - old + new
                lemma = lemma[:first] + _cased_as(lemma[first:last], letter) + lemma[last:]
    return lemma


def _cased_as(letters: str, letter: str) -> str:
    """`ĳ` or `Ĳ`, by the case that the lemma has there."""
    cases = (each for each in (letter, letter.lower(), letter.title()) if len(each) == 1)
    return next((each for each in cases if normal_form(each) == letters), letter)
