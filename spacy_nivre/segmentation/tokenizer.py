"""From a text to its tokens: a classifier, under rules for addresses, abbreviations and lines."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.features.scripts import IN_A_WORD
from spacy_nivre.segmentation import layout
from spacy_nivre.segmentation.abbreviations import Abbreviations, word_start
from spacy_nivre.segmentation.boundary_classifier import BoundaryClassifier
from spacy_nivre.segmentation.characters import ACTIONS
from spacy_nivre.segmentation.scanning import lines_and_address, may_have_address
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.saved import fields_of, from_saved, to_saved
from spacy_nivre.treebank.batch import Tokens

JOIN, SPLIT, SPLIT_WORD, OPEN, SKIP_SPACE = ACTIONS.values()

_LONGEST_SHORT = 5  # letters, of a last word that may be an abbreviation
_MORE_TEXT = " a"
_SAVED_NAMES = {"classifier": "cutter"}

Rule = Sequence[tuple[str, str]]
# Where a stretch starts, and the length of each of its tokens.
Stretch = tuple[int, Sequence[int]]


@dataclass(frozen=True)
class Tokenizer:
    """A boundary classifier, and a user's special cases: `rules` has each one's tokens and norms.

    `common_words` are the language's most frequent, which end no address. `letters` has the
    treebank's spelling of the letters that it does not use, such as Traditional Chinese ones.
    """

    classifier: BoundaryClassifier | None = None  # None until it is trained
    rules: Mapping[str, Rule] = field(default_factory=dict)
    abbreviations: Abbreviations | None = None
    common_words: Sequence[str] = ()
    letters: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.classifier, BoundaryClassifier | None) or not isinstance(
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

    @cached_property
    def _dotted(self) -> frozenset[str]:
        """The listed abbreviations that look like a file's name, as Danish `bl.a.` does."""
        kinds = known.fields["kinds"] if (known := self.abbreviations) and known.attaches else {}
        return frozenset(f"{word.lower()}." for word in kinds if "." in word)

    @cached_property
    def _letters(self) -> dict[int, str]:
        """One letter for one, so that places in the text stay as they are."""
        return {ord(letter): usual[0] for letter, usual in self.letters.items()}

    def _addresses(self, text: str) -> list[Stretch]:
        if not may_have_address(text):
            return []
        from spacy_nivre.segmentation.addresses import addresses  # its patterns compile slowly

        spans = addresses(text, self._common)
        return [(x, [end - x]) for x, end in spans if text[x : end + 1].lower() not in self._dotted]

    def _abbreviations_in(self, text: str) -> list[Any]:
        if not ((known := self.abbreviations) and known.attaches):
            return []
        return known.stretches(text.translate(self._letters) if self.letters else text)

    def special_cases(self, text: str) -> list[tuple[int, Rule]]:
        """Where each starts in the text, and its rule. None lies inside an address."""
        found = list(self._cases.finditer(text)) if self.rules else []
        inside = set[int]()
        for start, (size,) in self._addresses(text) if found else ():
            inside.update(range(start + 1, start + size))
        return [(x.start(), self.rules[x[0]]) for x in found if inside.isdisjoint(x.span())]

    def stretches(self, text: str) -> dict[str, Sequence[Stretch]]:
        """What each kind of rule settles. A later kind overrules an earlier one."""
        cases = self.special_cases(text) if self.rules else ()
        return {
            "ABBREVIATION": self._abbreviations_in(text),
            "ADDRESS": self._addresses(text),
            "SPECIAL": [(start, [len(form) for form, _ in rule]) for start, rule in cases],
        }

    def fixed_actions(self, text: str) -> np.ndarray | None:
        """For each character, what the rules say of the point before it, if anything."""
        has_lines, maybe_address = lines_and_address(text)
        found = self._abbreviations_in(text)
        if maybe_address or self.rules:  # which is rare, and this runs for every text
            found = [each for kind in self.stretches(text).values() for each in kind]
        return _actions(text, found, has_lines) if found or has_lines else None

    def tokenize(self, *texts: str) -> Tokens:
        """Each text is a paragraph."""
        assert self.classifier is not None
        # A last abbreviation is tokenized as it is inside a sentence, so that a pattern matches.
        seen = [x + _MORE_TEXT if x.endswith(".") and self._may_end_short(x) else x for x in texts]
        fixed, sizes = list(map(self.fixed_actions, seen)), list(map(len, texts))
        arrays, overrun = self.classifier.tokenize(self._respelt(seen), fixed, sizes)
        if overrun:
            for number in overrun:
                seen[number], fixed[number] = texts[number], self.fixed_actions(texts[number])
            arrays, _ = self.classifier.tokenize(self._respelt(seen), fixed, sizes)
        return Tokens(" ".join([*texts, ""]), *arrays)

    def _respelt(self, texts: list[str]) -> list[str]:
        return [text.translate(self._letters) for text in texts] if self.letters else texts

    def _may_end_short(self, text: str) -> bool:
        word = text[word_start(text, len(text) - 1) : -1] if self.abbreviations else ""
        return 0 < len(word) <= _LONGEST_SHORT and word.lower() not in self._common

    def saved(self) -> dict[str, Any]:
        return to_saved(fields_of(self), _SAVED_NAMES)

    @staticmethod
    def from_saved(saved: dict[str, Any]) -> "Tokenizer":
        return Tokenizer(**from_saved(saved, _SAVED_NAMES))


def located(text: str, forms: Iterable[str]) -> list[tuple[int, int]]:
    """Where each token starts and ends in its text. Those with nothing visible are left out."""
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
    return list(zip(edges[::2], edges[1::2]))


def _actions(text: str, stretches: Sequence[Stretch], has_lines: bool) -> np.ndarray:
    fixed = bytearray([OPEN]) * (len(text) + 1)
    for place, gap in layout.line_gaps(text) if has_lines else ():
        if gap not in (layout.SPACE, layout.FULL_LINE):
            fixed[place] = SKIP_SPACE if gap == layout.GLUED else SPLIT
    for place, lengths in stretches:
        _split_at(text, place, fixed)
        for length in lengths:
            fixed[place + 1 : place + length] = bytes([JOIN]) * (length - 1)
            place += length
            _split_at(text, place, fixed)
    return np.frombuffer(fixed, np.uint8, len(text))


def _split_at(text: str, place: int, fixed: bytearray) -> None:
    while place < len(text) and text[place].isspace():
        place += 1
    fixed[place] = SPLIT
