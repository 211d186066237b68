"""One spelling for the many ways in which a word is typed. Only lookups use it.

Saved models depend on these rules.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property, lru_cache
from unicodedata import is_normalized

from spacy_nivre.features.scripts import FULL_STOPS, is_unspaced
from spacy_nivre.support.strings import INVISIBLE, normalized

DOTTED_I = "İ".lower()  # an `i` and a combining dot
_INVISIBLE = re.compile(f"[{INVISIBLE}]")
_MARKS = str.maketrans(
    dict.fromkeys("‘’‚‛ʼ`´′‹›＇｀", "'")
    | dict.fromkeys("“”„‟«»″＂〝〞", '"')
    | dict.fromkeys("‐‑", "-")
)
_SIGNS = re.compile("([™℠№])")  # which compatibility would turn into letters
_LINE_BREAK = re.compile(r"(?<=\S)\s*[\r\n]\s*(?=\S)")
# In Persian, the Indic scripts and their kin the two joiners are a part of the spelling: inside
# a word, and at its end after Malayalam's virama.
_JOINING = "[\u0600-\u0dff\u1000-\u109f\u1780-\u18af\ufb50-\ufdff\ufe70-\ufefc]"
_JOINERS = re.compile(
    rf"(?<=[^\s\u200c\u200d])([\u200c\u200d])"
    rf"(?:(?<={_JOINING}.)[\u200c\u200d]*(?=\w|{_JOINING})|[\u200c\u200d]*(?={_JOINING})"
    r"|(?<=\u0d4d\u200d)$)"
)
_SPELT_APART = re.compile("[\u200c\u200dİ\u0307]")  # where `lexicon_form` is not the normal form
_LONGEST_CACHED = 50

# Known marks that may serve for an unknown one: by a word of its Unicode name, or its category.
_STAND_INS = {
    "QUESTION": "? .", "EXCLAMATION": "! .", "STOP": ". 。", "DANDA": ".", "COMMA": ",",
    "SEMICOLON": "; ,", "COLON": ": ,", "INVERTED": '" (', "Ps": '( "', "Pe": ') "', "Pi": '" (',
    "Pf": '" )', "Pd": "- – — --", "Sc": "$ € £ %", "Sm": "+ = / -", "So": ":) - – —",
}  # fmt: skip
_OTHER_STAND_INS = "- – — , ."


def normal_form(text: str) -> str:
    """Unicode's NFKC, with one apostrophe, one quote, plain spaces and nothing invisible."""
    if text.isalnum() and (text.isascii() or ("ʼ" not in text and is_normalized("NFKC", text))):
        return text
    return _cached_form(text) if len(text) <= _LONGEST_CACHED else _normal_form(text)


def _normal_form(text: str) -> str:
    parts = _SIGNS.split(_INVISIBLE.sub("", text).translate(_MARKS))
    parts[::2] = [normalized("NFKC", part) for part in parts[::2]]
    text = "".join(parts).translate(_MARKS)
    if is_unspaced(text[:1]):
        text = _LINE_BREAK.sub("", text)
    return '"' if text == "''" else " ".join(text.split())


_cached_form = lru_cache(maxsize=1 << 13)(_normal_form)


def spelling(text: str) -> str:
    """The normal form, but with those invisible marks that are a part of a word's spelling."""
    if "\u200c" not in text and "\u200d" not in text:
        return normal_form(text)
    parts = _JOINERS.split(text)
    parts[::2] = map(normal_form, parts[::2])
    return "".join(parts) if parts[0] else normal_form(text)


def lexicon_form(text: str) -> str:
    """The spelling, with a plain `I` for `İ`, so that `İki` in lower case is `iki`."""
    return spelling(text).replace("İ", "I").replace(DOTTED_I, "i")


def lowered(text: str) -> str:
    """Lower case, letter for letter. `str.lower` makes two characters of `İ`, and of no other."""
    return text.replace("İ", "i").lower()


def without_joiners(text: str) -> str:
    return text.replace("\u200c", "").replace("\u200d", "")


class Respeller:
    """Gives the string under which a word is looked up among `known` ones.

    That is its normal form. A mark or symbol that training never saw gets a known one of its kind.
    If the known words are `spelt`, it is the `lexicon_form`, or a known word that differs from that
    only in zero-width joiners. `known` has the most frequent words first. `letters` is a table
    for `str.translate`, from those of another spelling of the language.
    """

    def __init__(
        self, known: Sequence[str], spelt: bool = False, letters: dict[int, str] | None = None
    ) -> None:
        self._known, self._spelt, self._letters = known, spelt, letters

    @cached_property
    def _joined(self) -> dict[str, str]:
        """The known words that have joiners, by their other letters."""
        return {bare: word for word in self._known if (bare := without_joiners(word)) != word}

    @cached_property
    def _words(self) -> set[str]:
        return set(self._known)

    @cached_property
    def _full_stop(self) -> str | None:
        return next(filter(set(FULL_STOPS).__contains__, self._known), None)

    def _known_spelling(self, text: str) -> str:
        if not _SPELT_APART.search(text):
            form = normal_form(text)
            return self._joined.get(form, form)
        form = lexicon_form(text)
        bare = without_joiners(form)
        return self._joined.get(bare) or (bare if bare != form and bare in self._words else form)

    @cached_property
    def _marks(self) -> set[str]:
        return {word for word in self._known if len(word) < 3 and not word.isalnum()}

    @cached_property
    def _characters(self) -> set[str]:
        return set("".join(self._known))

    def __call__(self, text: str) -> str:
        text = text.translate(self._letters) if self._letters else text
        form = self._known_spelling(text) if self._spelt else normal_form(text)
        if form[:1].isalnum() or self._characters.issuperset(form) or not _is_symbolic(form):
            return form
        if form[0] in FULL_STOPS and self._full_stop:
            return self._full_stop
        words = unicodedata.name(form[0], "").split()
        category = unicodedata.category(form[0])
        named = [word for word in words if word in _STAND_INS and category == "Po"]
        choices = f"{_STAND_INS.get([*named, category][0], '')} {_OTHER_STAND_INS}".split()
        return next((choice for choice in choices if choice in self._marks), form)


def _is_symbolic(form: str) -> bool:
    # Emoji that are newer than Python's tables have no category yet.
    categories = map(unicodedata.category, form)
    return all(each[0] in "PSM" or each in ("Cn", "Co", "Cc") for each in categories)
