"""From a text to its tokens: the learnt cuts, under rules for addresses and line breaks."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.support.errors import NivreError
from spacy_nivre.words import layout
from spacy_nivre.words.characters import ACTIONS
from spacy_nivre.words.cutter import Cutter
from spacy_nivre.words.scanning import may_have_address

JOIN, CUT, CUT_WORD, OPEN, SKIP_SPACE = ACTIONS.values()

# Addresses are too rare in treebanks to learn. Every repeat is bounded or cannot fail, for speed.
_URL = re.compile(
    r"(?<![a-z0-9])(?:(?:https?|s?ftp|file)://|www\.|mailto:)[^\s<>\"“”«»，。；！？（）、]+", re.I
)
_DOMAIN = re.compile(r"@[a-z0-9-]{1,63}(?:\.[a-z0-9-]{1,63}){1,8}", re.I)
_HANDLE = re.compile(r"[@#](?<![^\s(\[\"“].)[a-zA-Z]\w{2,40}", re.ASCII)
_SITE_OR_FILE = re.compile(r"\.(?:com|org|net|edu|gov|html?|pdf|docx?|xlsx?|jpg|png|txt)\b")
_MAILBOX = re.compile(r"[a-z0-9][a-z0-9._%+-]*$", re.I)
_LONGEST_MAILBOX = 64
_FROM_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F) if chr(code) not in ",;!?()"}
_IN_A_WORD = r"[^\W_\u0e00-\u0eff\u2e80-\u9fff]"  # a letter or a digit, of a script with spaces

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
    """Learnt cuts, and a user's special cases: for each string, its tokens and their norms."""

    cutter: Cutter | None = None  # None until it is trained
    rules: Mapping[str, Rule] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not isinstance(self.cutter, Cutter | None):
            raise ValueError("it is not a tokenizer")
        for string, rule in self.rules.items():
            forms = [form for form, _ in rule]
            if not (forms and all(forms)) or "".join(forms) != string:
                raise NivreError(f"the tokens {forms} do not spell the special case {string!r}.")

    @cached_property
    def _cases(self) -> re.Pattern[str]:
        strings = "|".join(map(re.escape, sorted(self.rules, key=len, reverse=True)))
        edge = f"(?:(?<!{_IN_A_WORD})|(?!{_IN_A_WORD}))"
        return re.compile(f"{edge}(?:{strings}){edge}")

    def special_cases(self, text: str) -> list[tuple[int, Rule]]:
        """Where each starts in the text, and its rule."""
        found = self._cases.finditer(text) if self.rules else ()
        return [(case.start(), self.rules[case[0]]) for case in found]

    def cut(self, text: str) -> Tokens:
        assert self.cutter is not None
        cases = self.special_cases(text) if self.rules else ()
        given = [(start, [len(form) for form, _ in rule]) for start, rule in cases]
        forms, table = self.cutter.cut(text, fixed_actions(text, given))
        return Tokens(forms, table[0], table[1], table[2])

    def saved(self) -> dict[str, Any]:
        """The arguments that make it again."""
        return {"cutter": self.cutter, "rules": self.rules}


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


def fixed_actions(text: str, given: Iterable[Stretch] = ()) -> np.ndarray | None:
    """For each character, what the rules say of the point before it. None if they say nothing."""
    stretches = [*(_addresses(text) if may_have_address(text) else ()), *given]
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


def _addresses(text: str) -> Iterator[Stretch]:
    if "＠" in text or "／" in text or "ｗ" in text:
        text = text.translate(_FROM_FULL_WIDTH)
    for handle in _HANDLE.finditer(text) if "@" in text or "#" in text else ():
        yield handle.start(), [len(handle[0])]
    for ending in _SITE_OR_FILE.finditer(text):
        if name := _MAILBOX.search(text, max(ending.start() - _LONGEST_MAILBOX, 0), ending.start()):
            yield name.start(), [ending.end() - name.start()]
    for domain in _DOMAIN.finditer(text) if "@" in text else ():
        at = domain.start()
        if mailbox := _MAILBOX.search(text, max(at - _LONGEST_MAILBOX, 0), at):
            yield mailbox.start(), [domain.end() - mailbox.start()]
    if "://" in text or "ww." in text or "WW." in text or "lto:" in text:
        for url in _URL.finditer(text):
            closed = ")" * ("(" not in url[0]) + "]" * ("[" not in url[0])
            yield url.start(), [len(url[0].rstrip(".,;:!?'’…*" + closed))]
