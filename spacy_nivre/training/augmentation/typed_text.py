"""A treebank's sentences as people might have typed them: in other cases and other layouts."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple

import numpy as np

from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import opens_paragraph, surface_of

Recase = Callable[[str], str]
_MOST_SENTENCES = 60_000  # more teach nothing new about tokens and sentences
_LONGEST_PARAGRAPH = 12  # sentences, where a treebank marks no paragraphs


def title(word: str) -> str:
    return word[:1].upper() + word[1:].lower()


CASES: tuple[Recase, ...] = (str.lower, str.upper, title)


@dataclass(frozen=True)
class Written:
    """A sentence as the tokens that the tokenizer is to give, each with the whitespace after it."""

    forms: list[str]
    spaces: list[str]
    inside: list[bool]  # a multiword token goes on
    opens: bool  # a paragraph

    @classmethod
    def of(cls, sentence: Sentence) -> "Written":
        surface, rows = surface_of(sentence), []
        for token, first, end in surface.tokens:
            words = sentence.forms[first:end]
            if end - first > 1 and _can_be_split(token, words):
                rows += [(word, "", bool(number)) for number, word in enumerate(words[:-1])]
                rows.append((words[-1], " " * surface.spaces[end - 1], True))
            else:
                rows.append((token, " " * surface.spaces[end - 1], False))
        return cls(*map(list, zip(*rows)), opens_paragraph(sentence))  # type: ignore[arg-type,call-arg]

    @classmethod
    def unspaced(cls, forms: list[str]) -> "Written":
        return cls(forms, [*[""] * len(forms[1:]), " "], [False] * len(forms), False)

    def recased(self, case: Recase) -> "Written":
        forms = [
            form.lower() if inside and case is title else case(form)
            for form, inside in zip(self.forms, self.inside)
        ]
        return replace(self, forms=forms)

    def with_marks_attached(self) -> "Written":
        """With no space before a mark that closes, or after one that opens."""
        spaces, in_quotes = list(self.spaces), False
        for number, form in enumerate(self.forms):
            in_quotes ^= form == '"'
            category = unicodedata.category(form[0])
            if len(form) == 1 and (category in ("Ps", "Pi") or (form == '"' and in_quotes)):
                spaces[number] = ""
            elif (
                form in ".," and "".join(self.forms[max(number - 1, 0) : number + 2 : 2]).isdigit()
            ):
                continue
            elif number and not form.strip('.,;:!?…"”»)]'):
                spaces[number - 1] = ""
        return replace(self, spaces=[*spaces[:-1], self.spaces[-1]])

    def followed_by(self, space: str) -> "Written":
        return replace(self, spaces=[*self.spaces[:-1], space])

    def without_final_mark(self) -> "Written":
        if len(self.forms) == 1 or any(unicodedata.category(c) != "Po" for c in self.forms[-1]):
            return self
        spaces = [*self.spaces[:-2], self.spaces[-1]]
        return Written(self.forms[:-1], spaces, self.inside[:-1], self.opens)


def as_written(sentences: Sequence[Sentence]) -> list[Written]:
    """Where a treebank sets its marks apart, every other sentence gets them as people type them."""
    written = list(map(Written.of, sentences[:_MOST_SENTENCES]))
    if 5 * sum("" in each.spaces[:-1] for each in written) < len(written):
        written[::2] = [each.with_marks_attached() for each in written[::2]]
    return written


def _can_be_split(token: str, words: Sequence[str]) -> bool:
    starts = (unicodedata.category(word[0])[0] for word in words)
    return "".join(words) == token and "M" not in starts


class Page(NamedTuple):
    """Written sentences as one text."""

    text: str
    forms: list[str]
    starts: np.ndarray
    ends: np.ndarray
    inside: np.ndarray
    firsts: np.ndarray  # the first token of each sentence

    @classmethod
    def of(cls, paragraphs: Iterable[Sequence[Written]]) -> "Page":
        forms, spaces, inside, firsts = list[str](), list[str](), list[bool](), []
        for paragraph in paragraphs:
            for sentence in paragraph:
                firsts.append(len(forms))
                forms += sentence.forms
                spaces += sentence.spaces
                inside += sentence.inside
            spaces[-1] = "\n\n"
        sizes, gaps = (np.array(list(map(len, each)), np.int32) for each in (forms, spaces))
        ends = np.cumsum(sizes + gaps, dtype=np.int32) - gaps
        text = "".join(map(str.__add__, forms, spaces))
        return cls(text, forms, ends - sizes, ends, np.array(inside, bool), np.array(firsts, int))


def paragraphs_of(sentences: Sequence[Written], marked: bool = True) -> list[list[Written]]:
    """The treebank's own paragraphs if they are to be `marked`, and never very long ones."""
    paragraphs: list[list[Written]] = []
    for sentence in sentences:
        is_new = marked and sentence.opens
        if not paragraphs or is_new or len(paragraphs[-1]) >= _LONGEST_PARAGRAPH:
            paragraphs.append([])
        paragraphs[-1].append(sentence)
    return paragraphs


def in_other_case(paragraph: list[Written], random: Random) -> list[Written]:
    case = random.choice(CASES)
    return [sentence.recased(case) for sentence in paragraph]


def as_lines(paragraph: list[Written], random: Random) -> list[Written]:
    """Headings, notes or chat: a sentence a line, mostly with no final mark."""
    bare = 0.3 if random.random() < 0.2 else 1
    lines = [each.without_final_mark() if random.random() < bare else each for each in paragraph]
    return [sentence.followed_by("\n") for sentence in lines]


def wrapped(paragraph: list[Written], random: Random) -> Iterator[Written]:
    """Prose in lines of some width, which is ragged if it was wrapped by hand."""
    widest, slack = random.randint(24, 100), random.choice((0, 0, 0, 0.15, 0.3))
    width, column = widest, 0
    is_spaced = 3 * sum(map(len, paragraph[0].spaces)) >= len(paragraph[0].spaces)
    for sentence in paragraph:
        spaces = list(sentence.spaces)
        for number, (form, following) in enumerate(
            zip(sentence.forms, [*sentence.forms[1:], "The"])
        ):
            column += len(form) + len(spaces[number])
            if column + len(following) > width and (spaces[number] or not is_spaced):
                spaces[number], column = "\n", 0
                width = round(widest * (1 - slack * random.random()))
        yield replace(sentence, spaces=spaces)
