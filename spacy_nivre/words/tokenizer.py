"""From a text to its tokens: learnt cuts, under rules for addresses, abbreviations and lines."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.support.errors import NivreError
from spacy_nivre.words import layout
from spacy_nivre.words.abbreviations import Abbreviations, word_start
from spacy_nivre.words.addresses import IN_A_WORD, addresses
from spacy_nivre.words.characters import ACTIONS
from spacy_nivre.words.cutter import Cutter
from spacy_nivre.words.scanning import may_have_address

JOIN, CUT, CUT_WORD, OPEN, SKIP_SPACE = ACTIONS.values()

_LONGEST_SHORT = 5  # letters, of a last word that may be an abbreviation
_MORE_TEXT = " a"

Rule = Sequence[tuple[str, str]]
# Where a stretch starts, and the length of each of its tokens.
Stretch = tuple[int, Sequence[int]]


class Tokens(NamedTuple):
    """The tokens of a text, without whitespace. A multiword token that its words spell is cut."""

    forms: list[str]
    starts: np.ndarray
    ends: np.ndarray
    inside: np.ndarray  # 1 where a multiword token goes on


@dataclass(frozen=True)
class Tokenizer:
    """Learnt cuts, and a user's special cases: for each string, its tokens and their norms.

    `common_words` are the language's most frequent, which end no address.
    """

    cutter: Cutter | None = None  # None until it is trained
    rules: Mapping[str, Rule] = field(default_factory=dict)
    abbreviations: Abbreviations | None = None
    common_words: Sequence[str] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.cutter, Cutter | None) or not isinstance(
            self.abbreviations, Abbreviations | None
        ):
            raise ValueError("it is not a tokenizer")
        for string, rule in self.rules.items():
            forms = [form for form, _ in rule]
            if not (forms and all(forms)) or "".join(forms) != string:
                raise NivreError(f"the tokens {forms} do not spell the special case {string!r}.")

    @cached_property
    def _cases(self) -> re.Pattern[str]:
        strings = "|".join(map(re.escape, sorted(self.rules, key=len, reverse=True)))
        edge = f"(?:(?<!{IN_A_WORD})|(?!{IN_A_WORD}))"
        return re.compile(f"{edge}(?:{strings}){edge}")

    @cached_property
    def _common(self) -> frozenset[str]:
        return frozenset(self.common_words)

    def _addresses(self, text: str) -> list[Stretch]:
        if not may_have_address(text):
            return []
        return [(start, [end - start]) for start, end in addresses(text, self._common)]

    def special_cases(self, text: str) -> list[tuple[int, Rule]]:
        """Where each starts in the text, and its rule. None lies inside an address."""
        found = list(self._cases.finditer(text)) if self.rules else []
        inside = set[int]()
        for start, (size,) in self._addresses(text) if found else ():
            inside.update(range(start + 1, start + size))
        return [(x.start(), self.rules[x[0]]) for x in found if inside.isdisjoint(x.span())]

    def stretches(self, text: str) -> dict[str, Sequence[Stretch]]:
        """What each kind of rule settles. A later kind overrules an earlier one."""
        known = self.abbreviations
        cases = self.special_cases(text) if self.rules else ()
        return {
            "ABBREVIATION": known.stretches(text) if known and known.attaches else [],
            "ADDRESS": self._addresses(text),
            "SPECIAL": [(start, [len(form) for form, _ in rule]) for start, rule in cases],
        }

    def fixed_actions(self, text: str) -> np.ndarray | None:
        """For each character, what the rules say of the point before it, if anything."""
        return _actions(text, [each for found in self.stretches(text).values() for each in found])

    def cut(self, text: str) -> Tokens:
        assert self.cutter is not None
        if self.abbreviations and text.endswith(".") and self._may_end_short(text):
            # As it is cut inside a sentence, so that a pattern matches there.
            longer = text + _MORE_TEXT
            forms, table = self.cutter.cut(longer, self.fixed_actions(longer))
            if table[0, -1] > len(text):
                return Tokens(forms[:-1], *table[:, :-1])
        forms, table = self.cutter.cut(text, self.fixed_actions(text))
        return Tokens(forms, table[0], table[1], table[2])

    def _may_end_short(self, text: str) -> bool:
        word = text[word_start(text, len(text) - 1) : -1]
        return 0 < len(word) <= _LONGEST_SHORT and word.lower() not in self._common

    def saved(self) -> dict[str, Any]:
        """The arguments that make it again."""
        return {each.name: getattr(self, each.name) for each in fields(self)}


def located(text: str, forms: Iterable[str]) -> Tokens:
    """Finds tokens in their text. Those with nothing visible are left out."""
    edges, position = [], 0
    for form in filter(normal_form, forms):
        for number, piece in enumerate(form.split()):
            position = text.find(piece, position)
            if position < 0:
                raise NivreError(f"the tokenizer changes the text: there is no {form!r} in it.")
            if not number:
                edges.append(position)
            position += len(piece)
        edges.append(position)
    found = [text[start:end] for start, end in zip(edges[::2], edges[1::2])]
    starts, ends = np.array(edges, np.int32).reshape(-1, 2).T.copy()
    return Tokens(found, starts, ends, np.zeros(len(found), np.int32))


def _actions(text: str, stretches: Sequence[Stretch]) -> np.ndarray | None:
    has_lines = layout.has_lines(text)
    if not stretches and not has_lines:
        return None
    fixed = np.full(len(text) + 1, OPEN, np.uint8)
    for place, gap in layout.line_gaps(text) if has_lines else ():
        if gap not in (layout.SPACE, layout.FULL_LINE):
            fixed[place] = SKIP_SPACE if gap == layout.GLUED else CUT
    for place, lengths in stretches:
        _cut_at(text, place, fixed)
        for length in lengths:
            fixed[place + 1 : place + length] = JOIN
            place += length
            _cut_at(text, place, fixed)
    return fixed[:-1]


def _cut_at(text: str, place: int, fixed: np.ndarray) -> None:
    while place < len(text) and text[place].isspace():
        place += 1
    fixed[place] = CUT
