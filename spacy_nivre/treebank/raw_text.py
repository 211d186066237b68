"""Raw text, a paragraph at a time."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from spacy_nivre.support.errors import InputError
from spacy_nivre.support.strings import INVISIBLE, normalized
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings, batches
from spacy_nivre.treebank.text import Input

_BOM = "\ufeff"  # at the start of a line, it is where two files were joined
_UNSEEN = re.compile(rf"[\s{INVISIBLE}]*")
LONGEST_LINE = 100_000_000
LONGEST_PARAGRAPH = 500_000  # characters; spaCy refuses texts of a million
_CHARACTERS_AT_ONCE = 100_000


class Paragraph(NamedTuple):
    """A stretch of raw text, with the whitespace after it. Together they are the whole file."""

    text: str
    opens: str  # "newdoc", "newpar", or empty for a later piece of a very long paragraph
    document: str = ""  # its id
    # Its start in its document or, if NFC has changed it, the place of each character and its end.
    places: int | np.ndarray | None = None


def no_text(file: object) -> InputError:
    return InputError(file, 1, "the file holds no text.")


def lines_of(source: Input, encoding: str | None) -> Iterator[str]:
    lines = chain.from_iterable(source.line_blocks(source.encoding(encoding), LONGEST_LINE))
    return chain(filter(None, [next(lines, "").removeprefix(_BOM)]), lines)


def paragraphs(
    source: Input, encoding: str | None, longest: int = LONGEST_PARAGRAPH
) -> Iterator[list[Paragraph]]:
    """Batches of a file's paragraphs."""
    found = in_batches(paragraphs_of(lines_of(source, encoding), longest=longest))
    if (first := next(found, None)) is None:
        raise no_text(source.name)
    yield from chain([first], found)


def in_batches(texts: Iterable[Paragraph]) -> Iterator[list[Paragraph]]:
    return batches(texts, _CHARACTERS_AT_ONCE + 1, lambda paragraph: len(paragraph.text))


def paragraphs_of(
    lines: Iterable[str],
    document: str = "",
    locates: bool = False,
    longest: int = LONGEST_PARAGRAPH,
) -> Iterator[Paragraph]:
    """In Unicode's form NFC. A blank line ends a paragraph."""
    pending, typed = list[str](), list[str]()
    opens, size, position, has_words, ended = "newdoc", 0, 0, False, False
    for line in chain(lines, [""]):
        text = line.lstrip(_BOM)
        blank = bool(line and not text[:1].isalnum() and _UNSEEN.fullmatch(text))
        if has_words and not blank and (ended or not line or size > longest):
            # The next line's indent is whitespace after this paragraph's last word.
            indent, rest = text[: len(text) - len(text.lstrip())], text.lstrip()
            whole, done = normalized("NFC", "".join(pending) + indent), 0
            original = "".join(typed) + line[: len(line) - len(rest)]
            places = _places(original, whole, position) if locates else None
            for piece in _cut(whole, longest):
                yield Paragraph(piece, opens, document, _part_of(places, done, len(piece)))
                opens, done = "", done + len(piece)
            opens, text, line = "newpar" * ended, rest, rest
            pending, typed, size, position = [], [], 0, position + len(original)
        pending.append(text)
        typed.append(line)
        size += len(text)
        has_words, ended = has_words or bool(line and not blank), blank


def _places(original: str, text: str, start: int) -> int | np.ndarray:
    """See `Paragraph`. `text` is the original in NFC, less some of its byte-order marks."""
    if original == text:
        return start
    places, first = list[int](), 0
    for end, letter in enumerate(original[1:] + " ", 1):
        cluster = "" if unicodedata.combining(letter) else normalized("NFC", original[first:end])
        is_last = end == len(original)
        if cluster and (is_last or letter < "\u0300" or not _composes(cluster, letter)):
            if text.startswith(cluster, len(places)):
                places += [min(first + n, end - 1) for n in range(len(cluster))]
            first = end
    places += [len(original)] * (len(text) + 1 - len(places))
    return start + np.array(places)


def _composes(cluster: str, letter: str) -> bool:
    return normalized("NFC", cluster + letter) != cluster + normalized("NFC", letter)


def _part_of(places: int | np.ndarray | None, start: int, size: int) -> int | np.ndarray | None:
    if isinstance(places, np.ndarray):
        return places[start : start + size + 1]
    return None if places is None else places + start


def sentences_of_lines(lines: Iterable[str], document: str, locates: bool) -> Iterator[Paragraph]:
    """From a text that has a sentence on each line."""
    opens, position = "newdoc", 0
    for line in lines:
        if _UNSEEN.fullmatch(line):
            opens = opens or "newpar"
        else:
            typed = line.lstrip(_BOM).strip()
            text, start = normalized("NFC", typed) + " ", position + line.index(typed)
            yield Paragraph(
                text, opens, document, _places(typed + " ", text, start) if locates else None
            )
            opens = ""
        position += len(line)


def word_lines(source: Input, encoding: str | None, document: str) -> Iterator[Sentence]:
    """The sentences of a file that has one word a line, and a blank line after each sentence."""
    forms, opens = list[str](), "newdoc"
    words = sentences_of_lines(lines_of(source, encoding), document, False)
    for word in chain(words, [Paragraph("", "newpar")]):
        if word.opens and forms:
            around = Surroundings(source.name, opens, document=document)
            yield Sentence(forms, *[[BLANK] * len(forms)] * 4, surroundings=around)  # type: ignore[misc,arg-type]
            forms, opens = [], ""
        forms.append(word.text[:-1])


def _cut(text: str, longest: int) -> Iterator[str]:
    """Pieces that spaCy accepts, cut after a full stop if there is one."""
    start, last = len(text) - len(text.lstrip()), len(text.rstrip())
    done = 0
    while last - start > longest:
        limit = start + longest
        end = max(text.rfind(stop, start, limit) for stop in (". ", ".\n", ".\r")) + 1
        end = end or max(text.rfind(space, start, limit) for space in " \n\r") + 1 or limit
        while text[end].isspace():
            end += 1
        yield text[done:end]
        start = done = end
    yield text[done:]
