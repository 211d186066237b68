"""What writers' conventions say of where sentences end, beyond what a treebank can teach.

A *chunk* is a run of tokens with no space among them. The rules look at a chunk that ends in a
mark, and at the chunks beside it. Training keeps only the rules that its treebank bears out.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.features.scripts import FINAL_MARKS
from spacy_nivre.features.stage import Stage
from spacy_nivre.segmentation.abbreviations import KINDS, Abbreviations, word_start
from spacy_nivre.segmentation.chunks import Chunks
from spacy_nivre.support.saved import pickled, saved_as
from spacy_nivre.support.string_table import Strings

PLAIN, DOUBTFUL, SURE, LEADING = KINDS
STARTS, GOES_ON = 1, -1  # as spaCy marks them
RULES = (
    "closers", "footnote", "loose footnote", "quoted end", "speaker", "quotation goes on",
    "section", "section starts", "title", "initial", "abbreviation", "abbreviation ends",
    "reference", "unknown abbreviation",
)  # fmt: skip

_QUOTES = "\"'”’»«“›‹」』"
_NOTE = r"(?:\[(?:\d{1,3}(?:[,–-] ?\d{1,3})*|[a-z]{1,2})\]|[⁰¹²³⁴-⁹†‡]{1,3})"
_END = re.compile(rf"([{FINAL_MARKS}])([{_QUOTES})\]]{{0,3}}?)({_NOTE}{{0,12}})$")
_NOTES = re.compile(f"{_NOTE}{{1,12}}")
_SECTION = re.compile(
    r"(?:\d{1,2}\.){1,5}|(?:[a-zA-Z]|[ivx]{2,4}|[IVX]{2,4})\.|\(?(?:\d{1,2}|[a-z]|[ivx]{2,4})\)|\d{1,2}(?:\.\d{1,2}){1,4}"
)
_LOOSE_CLOSER = re.compile("[»›][.,)]{0,2}")
# Not hiragana, in which a particle would tie the quotation to its verb.
_UNSPACED_START = re.compile(r"[“「『]|(?![ぁ-ゟ])\w")
_WORD = re.compile(r"[^\W\d_]+")
_NUMBER = re.compile(r"[(\[§#]?\d")
_REFERENCE = re.compile(r"\d{1,3}(?:[-–.:(]\w{1,3}\)?){0,3}[a-z]?[.,;:)]{0,2}")
_COMMONEST, _COMMON = 25, 400  # ranks among the words in lower case
_OPENING_QUOTES = "\"'“‘«»„‚"
_OPENERS = _OPENING_QUOTES + "([¿¡"
_LONGEST_GUESS = 6  # letters, of an unknown abbreviation
_LONGEST_NAME = 4  # words, of a speaker

Verdict = tuple[str, int, int]  # a rule, a token, and its mark


@saved_as("conventions")
@dataclass(frozen=True)
class SentenceRules(Stage):
    """The stage that settles some starts of sentences, before the segmenter decides the rest.

    `lower_words` are usually written in lower case, so with a capital they start a sentence. The
    most frequent come first.
    `speech_verbs` follow a quotation and its speaker. `rules` are those of RULES that hold.
    """

    __reduce__ = pickled
    needs, gives = ("lexicon", "forms", "offsets", "marks", "gaps"), ("marks",)
    abbreviations: Abbreviations
    lower_words: tuple[str, ...]
    speech_verbs: tuple[str, ...]
    rules: tuple[str, ...]

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {word: rank for rank, word in enumerate(self.lower_words)}

    def check(self, lexicon: Lexicon) -> None:
        if not isinstance(self.abbreviations, Abbreviations) or not set(RULES) >= set(self.rules):
            raise ValueError("the conventions of writing are not known ones")

    def run(
        self,
        lexicon: Lexicon,
        forms: Strings,
        offsets: np.ndarray,
        marks: np.ndarray | None,
        gaps: np.ndarray | None,
    ) -> tuple[np.ndarray | None]:
        """Marks that are set already stay as they are."""
        if marks is None or gaps is None:
            return (marks,)
        given = marks
        for rule, token, mark in self.verdicts(Chunks(forms, marks, gaps)):
            if rule in self.rules and not marks[token]:
                marks = marks.copy() if marks is given else marks
                marks[token] = mark
        return (marks,)

    def verdicts(self, chunks: Chunks) -> Iterator[Verdict]:
        """Of two about one token, the first counts."""
        for token, quote, form in chunks.unspaced_quotes():
            if quote in "“「『":
                yield "quoted end", token, STARTS
                continue
            yield "closers", token, GOES_ON
            if _UNSPACED_START.match(form):
                yield "quoted end", token + 1, STARTS
        for first, end in chunks.telling(self.abbreviations):
            text = chunks.text(first, end)
            following = chunks.after(end, 2 if "." in text[-2:] else _LONGEST_NAME + 2)
            if following and (rule := self._section(chunks, first, text, following[0])):
                yield from ((rule, token, GOES_ON) for token in range(first + 1, end + 1))
                yield "section starts", first, STARTS
            elif ending := _END.search(text, len(text) - (1 if text[-1] == "." else 60)):
                inner = chunks.within(first, end, len(ending[0]) - 1)
                yield from (("footnote" if ending[3] else "closers", x, GOES_ON) for x in inner)
                if following and _LOOSE_CLOSER.fullmatch(following[0]):
                    yield from self._loose_closer(chunks, end, ending[1])
                elif following:
                    yield from self._after(chunks, end, text[: -len(ending[0])], ending, following)

    def _loose_closer(self, chunks: Chunks, end: int, mark: str) -> Iterator[Verdict]:
        """A closing quotation mark that a space sets apart, as in French."""
        yield "closers", end, GOES_ON
        after = chunks.end_of(end)
        following = [x for x in chunks.after(after, _LONGEST_NAME + 2) if x not in ("«", "‹")]
        if following and len(chunks.text(end, after)) == 1:
            yield from self._after_quotation(after, mark, PLAIN, following)

    def _section(self, chunks: Chunks, first: int, text: str, following: str) -> str | None:
        """A number or a letter, where a sentence may start and before a capital."""
        if not (_SECTION.fullmatch(text) and following.lstrip(_OPENERS)[:1].isupper()):
            return None
        if not (before := chunks.before(first)):
            return "section"
        if not (ending := _END.search(before[-60:])) or text[0].isupper():
            return None
        stem = before[: -len(ending[0])]
        kind = self.abbreviations.kind(word := stem[word_start(stem, len(stem)) :])
        is_reference = kind != PLAIN or self._may_be_short(word)
        return None if ending[0] == "." and is_reference else "section"

    def _after(
        self, chunks: Chunks, end: int, stem: str, ending: re.Match[str], following: list[str]
    ) -> Iterator[Verdict]:
        """What follows a mark that may end a sentence."""
        mark, closers, notes = ending.groups()
        word, start = stem[word_start(stem, len(stem)) :], following[0].lstrip(_OPENERS)[:1] or " "
        kind = self.abbreviations.kind_before(word, following[0][0]) if mark == "." else PLAIN
        if (
            kind < SURE
            and _NOTES.fullmatch(following[0])
            and following[1:2]
            and following[1][0].isupper()
        ):
            after = chunks.end_of(end)
            yield from (("loose footnote", token, GOES_ON) for token in range(end, after))
            yield "loose footnote", after, STARTS
        elif notes:
            if start.isupper() and (kind < SURE or self._starts_sentence(following[0])):
                yield "footnote", end, STARTS
        elif closers:
            if not set(closers).isdisjoint(_QUOTES):
                yield from self._after_quotation(end, mark, kind, following)
        elif following[0][0] in _OPENING_QUOTES and start.isupper() and kind < SURE:
            yield "quoted end", end, STARTS
        elif mark == "." and word and (verdict := self._after_word(word, kind, following)):
            yield verdict[0], end, verdict[1]

    def _after_quotation(
        self, end: int, mark: str, kind: int, following: list[str]
    ) -> Iterator[Verdict]:
        if following[0][0].islower():
            if mark != "." or kind >= SURE:
                yield "quotation goes on", end, GOES_ON
        elif mark != "." and self._names_speaker(following):
            yield "speaker", end, GOES_ON
        elif self._starts_sentence(following[0]) or (
            mark == "." and kind < SURE and following[0].lstrip(_OPENING_QUOTES)[:1].isupper()
        ):
            yield "quoted end", end, STARTS

    def _names_speaker(self, following: list[str]) -> bool:
        """Whether a name comes next, and then a verb of speech or one last word."""
        size = next((n for n, chunk in enumerate(following) if not chunk[0].isupper()), 0)
        names = following[:size]
        if not names or (self._starts_sentence(names[0]) and not names[1:]):
            return False
        if not all(x[-1].isalpha() or self.abbreviations.kind(x[:-1]) for x in names):
            return False
        if following[size].rstrip(".,;:") in self.speech_verbs:
            return True
        return (
            not self._starts_sentence(names[0])
            and following[size][:-1].isalpha()
            and following[size][-1] in ".,;"
        )

    def _after_word(self, word: str, kind: int, following: list[str]) -> tuple[str, int] | None:
        """What follows a word and its full stop."""
        chunk, then = following[0], "".join(following[1:2])[:1]
        is_number = _NUMBER.match(chunk) and not (then.isupper() and _SECTION.fullmatch(chunk))
        if kind == LEADING:
            return "title", GOES_ON
        if kind == SURE and (is_number or chunk[0].islower() or chunk[0] in "(&§"):
            return "abbreviation", GOES_ON
        if self._starts_sentence(chunk):
            # A common word may also start a name, as in "U.S. State Department".
            rank = self._ranks[lowered(_WORD.search(chunk)[0])]  # type: ignore[index]
            is_clear = rank < _COMMONEST or (
                not then.isupper() and (word.islower() or rank < _COMMON)
            )
            return ("abbreviation ends", STARTS) if kind == SURE and is_clear else None
        if chunk[0].isupper() and chunk[1:2] not in "'’,":
            # An initial, or a title that is known only by its shape.
            is_initial = (kind == SURE and word[0].isupper()) or (len(word) == 1 and word != "I")
            return ("initial", GOES_ON) if is_initial else None
        if not self._may_be_short(word):
            return None
        if (
            is_number
            and _REFERENCE.fullmatch(chunk)
            and (then.islower() or not chunk[-1].isalnum())
        ):
            return "reference", GOES_ON
        if self._ranks.get(chunk, _COMMON) < _COMMONEST and (word.istitle() or kind == DOUBTFUL):
            return "unknown abbreviation", GOES_ON
        return None

    def _may_be_short(self, word: str) -> bool:
        return (
            0 < len(word) < _LONGEST_GUESS
            and (word.istitle() or word not in self._ranks)
            and not word.isupper()
        )

    def _starts_sentence(self, chunk: str) -> bool:
        """Whether it starts with a capital that its word does not usually have."""
        word = _WORD.match(chunk.lstrip(_OPENERS))
        is_initial = word and chunk[len(word[0]) :] == "." and self.abbreviations.kind(word[0])
        return bool(
            word and word[0][0].isupper() and lowered(word[0]) in self._ranks and not is_initial
        )
