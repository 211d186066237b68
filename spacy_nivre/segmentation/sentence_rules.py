"""Rules for where sentences end, which a treebank has too few examples to teach.

A *chunk* is a run of tokens with no space among them. The rules look at a chunk that ends in a
mark, and at the chunks beside it. Training keeps only the rules that its treebank bears out.
In a rule's example, `|` is the start of a sentence, and `~` a place where the sentence goes on.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from string import digits
from unicodedata import category

import numpy as np

from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.features.scripts import FINAL_MARKS
from spacy_nivre.features.stage import Stage
from spacy_nivre.segmentation.abbreviations import KINDS, Abbreviations, word_start
from spacy_nivre.segmentation.chunks import Chunks
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings

PLAIN, DOUBTFUL, SURE, LEADING = KINDS
STARTS, GOES_ON = 1, -1  # as spaCy marks them
RULES = (  # as they are saved; each is the function of that name
    "closers", "footnote", "loose footnote", "quoted end", "speaker", "quotation goes on",
    "section", "section starts", "title", "initial", "abbreviation", "abbreviation ends",
    "reference", "unknown abbreviation", "letter ends", "small letter", "question goes on",
    "ordinal",
)  # fmt: skip
_YIELDING = ("letter ends",)  # where it is not in use, the later rules decide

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
_QUOTATIVES = ("と", "って", "など", "を")  # Japanese particles that tie a quotation to its verb
_WORD = re.compile(r"[^\W\d_]+")
_NUMBER = re.compile(r"[(\[§#]?\d")
_REFERENCE = re.compile(r"\d{1,3}(?:[-–.:(]\w{1,3}\)?){0,3}[a-z]?[.,;:)]{0,2}")
_REST_OF_DATE = re.compile(r"(?:\d{1,2}\. ?)?[12]\d{3}\b")
_COMMONEST, _COMMON = 25, 400  # ranks among the words in lower case
_OPENING_QUOTES = "\"'“‘«»„‚"
_OPENERS = _OPENING_QUOTES + "([¿¡"
_LONGEST_GUESS = 6  # letters, of an unknown abbreviation
_LONGEST_CLIPPED = 4  # letters, of one in lower case
_LONGEST_NAME = 4  # words, of a speaker

Verdict = tuple[str, int, int]  # a rule, a token, and STARTS or GOES_ON


@dataclass(slots=True)
class Ending:
    """A mark that may end a sentence. `etc.”[3]` is a word, the mark, a closer and a note."""

    word: str
    kind: int  # of the word, as an abbreviation
    mark: str
    closers: str
    notes: str
    following: list[str]  # the next chunks, at least one
    is_careful: bool = False  # a small letter follows the mark, in a text that has capitals
    number: str = ""  # the digits before the mark


@saved_as("conventions")
@dataclass(frozen=True)
class SentenceRules(Stage):
    """The stage that settles some starts of sentences, before the segmenter decides the rest.

    `lower_words` are usually written in lower case, so with a capital they start a sentence. The
    most frequent come first. `speech_verbs` are such as `said`. `rules` are those of RULES in use.
    """

    needs, gives = ("lexicon", "forms", "offsets", "marks", "gaps"), ("marks",)
    abbreviations: Abbreviations
    lower_words: tuple[str, ...]
    speech_verbs: tuple[str, ...]
    rules: tuple[str, ...]

    @cached_property
    def ranks(self) -> dict[str, int]:
        return {word: rank for rank, word in enumerate(self.lower_words)}

    def check(self, lexicon: Lexicon) -> None:
        if not isinstance(self.abbreviations, Abbreviations) or not set(RULES) >= set(self.rules):
            raise ValueError("the sentence rules are not known ones")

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
        for rule, token, mark in self.verdicts(Chunks(forms, marks, gaps, lexicon.letters)):
            if rule in self.rules and not marks[token]:
                marks = marks.copy() if marks is given else marks
                marks[token] = mark
        return (marks,)

    def verdicts(self, chunks: Chunks) -> Iterator[Verdict]:
        """What all the rules say. Of two verdicts about one token, the first counts."""
        for token, quote, form in chunks.unspaced_quotes():
            yield from _at_unspaced_quote(token, quote, form)
        for first, end in chunks.telling(self.abbreviations):
            text = chunks.text(first, end)
            following = chunks.after(end, 2 if "." in text[-2:] else _LONGEST_NAME + 2)
            if section(text, following) and section_starts(self, chunks.before(first), text):
                yield from (("section", token, GOES_ON) for token in range(first + 1, end + 1))
                yield "section starts", first, STARTS
            elif found := _END.search(text, len(text) - (1 if text[-1] == "." else 60)):
                for token in closers(chunks, first, end, found[0]):
                    yield "footnote" if found[3] else "closers", token, GOES_ON
                if following and _LOOSE_CLOSER.fullmatch(following[0]):
                    yield from self._at_loose_closer(chunks, end, found[1])
                elif following:
                    yield from self._after(chunks, end, self._ending(found, following, chunks, end))

    def _ending(
        self, found: re.Match[str], following: list[str], chunks: Chunks, end: int
    ) -> Ending:
        word, mark = _word_before(found), found[1]
        kind = self.abbreviations.kind_before(word, following[0][0]) if mark == "." else PLAIN
        is_careful = following[0][0].islower() and chunks.has_capital_before(end)
        before = found.string[: found.start()]
        number = before[len(before.rstrip(digits)) :]
        return Ending(word, kind, mark, found[2], found[3], following, is_careful, number)

    def _after(self, chunks: Chunks, end: int, at: Ending) -> list[Verdict]:
        """The verdicts on the token `end`, which follows a mark."""
        if loose_footnote(at):
            after = chunks.end_of(end)
            inside = [("loose footnote", token, GOES_ON) for token in range(end, after)]
            return [*inside, ("loose footnote", after, STARTS)]
        if at.notes:
            return self._first(_AFTER_NOTE, at, end)
        if at.closers:
            return self._first(_AFTER_QUOTE, at, end) if at.closers.strip(")]") else []
        return self._first(_AFTER_WORD if at.mark == "." and at.word else _AFTER_MARK, at, end)

    def _at_loose_closer(self, chunks: Chunks, end: int, mark: str) -> Iterator[Verdict]:
        """A closing quotation mark that a space sets apart, as in French: `Viens ! »`."""
        yield "closers", end, GOES_ON
        after = chunks.end_of(end)
        following = [x for x in chunks.after(after, _LONGEST_NAME + 2) if x not in ("«", "‹")]
        if following and len(quote := chunks.text(end, after)) == 1:
            yield from self._first(
                _AFTER_QUOTE, Ending("", PLAIN, mark, quote, "", following), after
            )

    def _first(self, rules: "list[Rule]", at: Ending, token: int) -> list[Verdict]:
        for name, fires, mark in rules:
            if (name in self.rules or name not in _YIELDING) and fires(self, at):
                return [(name, token, mark)]
        return []

    def may_be_short(self, word: str) -> bool:
        """Whether a word could be an abbreviation that training never saw."""
        return (
            0 < len(word) < _LONGEST_GUESS
            and (word.istitle() or word not in self.ranks)
            and word != word.upper()
        )

    def starts_sentence(self, chunk: str) -> bool:
        """Whether it starts with a capital that its word does not usually have."""
        word = _WORD.match(chunk.lstrip(_OPENERS))
        is_initial = word and chunk[len(word[0]) :] == "." and self.abbreviations.kind(word[0])
        return bool(
            word and word[0][0].isupper() and lowered(word[0]) in self.ranks and not is_initial
        )


def closers(chunks: Chunks, first: int, end: int, ending: str) -> range:
    """The tokens after a chunk's final mark stay with it: `(He said “Go.~”~)`."""
    return chunks.within(first, end, len(ending) - 1)


def footnote(known: SentenceRules, at: Ending) -> bool:
    """A capital after a footnote starts a sentence: `It rained.[3] |We left.`"""
    chunk = at.following[0]
    return _has_capital(chunk) and (at.kind < SURE or known.starts_sentence(chunk))


def loose_footnote(at: Ending) -> bool:
    """So does one after a footnote that is set apart: `It rained. ~[3] |We left.`"""
    return bool(at.kind < SURE and _NOTES.fullmatch(at.following[0]) and _next_start(at).isupper())


def quoted_end(known: SentenceRules, at: Ending) -> bool:
    """A capital starts a sentence beside a quotation mark: `“Go.” |We left. |“Why?”`"""
    chunk = at.following[0]
    if not at.closers:
        return chunk[0] in _OPENING_QUOTES and _has_capital(chunk) and at.kind < SURE
    return known.starts_sentence(chunk) or (
        at.mark == "." and at.kind < SURE and chunk.lstrip(_OPENING_QUOTES)[:1].isupper()
    )


def speaker(known: SentenceRules, at: Ending) -> bool:
    """A name and a verb of speech, or one last word, go with a quotation: `“Why?” ~Ann asked.`"""
    size = next((n for n, chunk in enumerate(at.following) if not chunk[0].isupper()), 0)
    names, verb = at.following[:size], at.following[size]
    if at.mark == "." or not names:
        return False
    if not all(x[-1].isalpha() or known.abbreviations.kind(x[:-1]) for x in names):
        return False
    is_speech = verb.rstrip(".,;:") in known.speech_verbs
    if known.starts_sentence(names[0]):
        return is_speech and size > 1
    return is_speech or (verb[:-1].isalpha() and verb[-1] in ".,;")


def quotation_goes_on(known: SentenceRules, at: Ending) -> bool:
    """A small letter after a quotation goes on with its sentence: `“Why?” ~she asked.`"""
    return at.following[0][0].islower() and (at.mark != "." or at.kind >= SURE)


def section(text: str, following: list[str]) -> bool:
    """A section's number or letter is no sentence by itself: `2.1. ~Results`."""
    return bool(following and _SECTION.fullmatch(text) and _has_capital(following[0]))


def section_starts(known: SentenceRules, before: str, text: str) -> bool:
    """It is one only where a sentence may start: `It ends. |2. Results`, but `See Fig. 2. It`."""
    if not before:
        return True
    if not (found := _END.search(before, len(before) - 60)) or text[0].isupper():
        return False
    word = _word_before(found)
    return found[0] != "." or not (known.abbreviations.kind(word) or known.may_be_short(word))


def title(known: SentenceRules, at: Ending) -> bool:
    """A title ends no sentence: `Dr. ~Who`."""
    return at.kind == LEADING


def initial(known: SentenceRules, at: Ending) -> bool:
    """Nor does an initial, or a capitalized abbreviation, before a name: `J. ~Smith`."""
    word, chunk = at.word, at.following[0]
    if category(word[0]) == category(chunk[0]) == "Lo":  # with no capitals, any word may be a name
        return at.kind >= (DOUBTFUL if len(word) == 1 else SURE)
    is_initial = (at.kind == SURE and word[0].isupper()) or (len(word) == 1 and word != "I")
    is_name = is_initial and chunk[0].isupper() and chunk[1:2] not in "'’,"
    return is_name and not known.starts_sentence(chunk)


def abbreviation(known: SentenceRules, at: Ending) -> bool:
    """Nor does an abbreviation before a small letter or a number: `approx. ~20`."""
    start = at.following[0][0]
    return at.kind == SURE and (start.islower() or start in "(&§" or _is_before_number(at))


def abbreviation_ends(known: SentenceRules, at: Ending) -> bool:
    """An abbreviation does end one before a common word with a capital: `etc. |The rest`."""
    if at.kind != SURE or not known.starts_sentence(chunk := at.following[0]):
        return False
    rank = known.ranks[lowered(_WORD.findall(chunk)[0])]
    # A less common word may also start a name, as in "U.S. State Department".
    return rank < _COMMONEST or (
        not _next_start(at).isupper() and (at.word.islower() or rank < _COMMON)
    )


def reference(known: SentenceRules, at: Ending) -> bool:
    """A short word before a number is taken for an abbreviation: `see Thm. ~3 for more`."""
    return bool(
        _REFERENCE.fullmatch(chunk := at.following[0])
        and (_next_start(at).islower() or not chunk[-1].isalnum())
        and known.may_be_short(at.word)
        and _is_before_number(at)
    )


def unknown_abbreviation(known: SentenceRules, at: Ending) -> bool:
    """So is a short name before a very common word in lower case: `the Univ. ~of York`."""
    is_common = known.ranks.get(at.following[0], _COMMON) < _COMMONEST
    return is_common and (at.word.istitle() or at.kind == DOUBTFUL) and known.may_be_short(at.word)


def letter_ends(known: SentenceRules, at: Ending) -> bool:
    """One letter ends a sentence before a common word with a capital: `vitamin C. |Doctors`."""
    return (
        len(at.word) == 1
        and known.starts_sentence(at.following[0])
        and not _next_start(at).isupper()
    )


def small_letter(known: SentenceRules, at: Ending) -> bool:
    """Among capitals, a small letter goes on after a rare short word: `a reg. ~number`."""
    is_short = len(at.word) <= _LONGEST_CLIPPED and known.may_be_short(at.word)
    return at.is_careful and at.word.islower() and (is_short or at.kind == DOUBTFUL)


def question_goes_on(known: SentenceRules, at: Ending) -> bool:
    """Among capitals, a small letter goes on after a question or a cry: `Why? ~she asked.`"""
    return at.is_careful and at.mark in "?!"


def ordinal(known: SentenceRules, at: Ending) -> bool:
    """A number's full stop is no end before a small letter, or inside a date: `am 3. ~4. ~1975`."""
    is_date = len(at.number) <= 2 and _REST_OF_DATE.match(" ".join(at.following))
    return bool(at.number and at.mark == "." and not at.closers and (at.is_careful or is_date))


# The rules for each kind of ending. The first that fires decides.
Rule = tuple[str, Callable[[SentenceRules, Ending], bool], int]
_AFTER_NOTE: list[Rule] = [("footnote", footnote, STARTS)]
_AFTER_MARK: list[Rule] = [
    ("quoted end", quoted_end, STARTS),
    ("question goes on", question_goes_on, GOES_ON),
    ("ordinal", ordinal, GOES_ON),
]
_AFTER_QUOTE: list[Rule] = [
    ("quotation goes on", quotation_goes_on, GOES_ON),
    ("speaker", speaker, GOES_ON),
    *_AFTER_MARK,
]
_AFTER_WORD: list[Rule] = [
    *_AFTER_MARK,
    ("title", title, GOES_ON),
    ("letter ends", letter_ends, STARTS),
    ("abbreviation", abbreviation, GOES_ON),
    ("abbreviation ends", abbreviation_ends, STARTS),
    ("initial", initial, GOES_ON),
    ("reference", reference, GOES_ON),
    ("unknown abbreviation", unknown_abbreviation, GOES_ON),
    ("small letter", small_letter, GOES_ON),
]


def _at_unspaced_quote(token: int, quote: str, following: str) -> list[Verdict]:
    """`closers` and `quoted_end` in a script with no spaces: `好。~”|他走了。|“好`."""
    if quote in "“「『":
        return [("quoted end", token, STARTS), *[("closers", token + 1, GOES_ON)] * bool(following)]
    if following.startswith(_QUOTATIVES):
        return [("closers", token, GOES_ON), ("closers", token + 1, GOES_ON)]
    starts = [("quoted end", token + 1, STARTS)] if _UNSPACED_START.match(following) else []
    return [("closers", token, GOES_ON), *starts]


def _word_before(found: re.Match[str]) -> str:
    return found.string[word_start(found.string, found.start()) : found.start()]


def _has_capital(chunk: str) -> bool:
    return chunk.lstrip(_OPENERS)[:1].isupper()


def _next_start(at: Ending) -> str:
    """The first character of the second chunk after the mark, if there is one."""
    return at.following[1][0] if at.following[1:] else ""


def _is_before_number(at: Ending) -> bool:
    """Not before a section's number, as in `etc. 2. Results`."""
    chunk = at.following[0]
    return bool(_NUMBER.match(chunk)) and not (
        _next_start(at).isupper() and _SECTION.fullmatch(chunk)
    )
