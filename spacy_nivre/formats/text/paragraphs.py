"""Raw text, a paragraph at a time."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from spacy_nivre.formats.streams import Input, split_lines
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.strings import INVISIBLE, normalized
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings, batches

_BOM = "\ufeff"  # at the start of a line, it is where two files were joined
_UNSEEN = re.compile(rf"[\s{INVISIBLE}]*")
_LINE_END = re.compile(r"\r\n|\r(?!\n)|\n")
_BLANK_LINES = rf"(?:[^\S\r\n]|[{INVISIBLE}])*[\r\n]{_UNSEEN.pattern}"
# The first is for text with no CR. It starts with a plain character, which is far quicker to find.
_BREAK, _ANY_BREAK = (re.compile(x + _BLANK_LINES) for x in ("\n", f"(?:{_LINE_END.pattern})"))
_INDENT = re.compile(rf"{_BOM}*\s*")
_JOINS = re.compile(rf"(?<![^\r\n]){_BOM}+")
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


def blocks_of(source: Input, encoding: str | None) -> Iterator[str]:
    """Runs of whole lines."""
    blocks = filter(None, source.blocks(source.encoding(encoding), LONGEST_LINE))
    return chain([next(blocks, "").removeprefix(_BOM)], blocks)


def paragraphs(
    source: Input, encoding: str | None, longest: int = LONGEST_PARAGRAPH
) -> Iterator[list[Paragraph]]:
    """Batches of a file's paragraphs."""
    found = in_batches(paragraphs_of(blocks_of(source, encoding), longest=longest))
    if (first := next(found, None)) is None:
        raise no_text(source.name)
    yield from chain([first], found)


def in_batches(texts: Iterable[Paragraph]) -> Iterator[list[Paragraph]]:
    return batches(texts, _CHARACTERS_AT_ONCE + 1, lambda paragraph: len(paragraph.text))


def paragraphs_of(
    blocks: Iterable[str],
    document: str = "",
    locates: bool = False,
    longest: int = LONGEST_PARAGRAPH,
) -> Iterator[Paragraph]:
    """In Unicode's form NFC. A blank line ends a paragraph. A block is whole lines."""
    opens, position = "newdoc", 0
    for typed, is_ended in _typed_paragraphs(blocks, longest):
        whole, done = normalized("NFC", _JOINS.sub("", typed) if _BOM in typed else typed), 0
        places = _places(typed, whole, position) if locates else None
        if len(whole) <= longest:
            yield Paragraph(whole, opens, document, places)
        else:
            for piece in _cut(whole, longest):
                yield Paragraph(piece, opens, document, _part_of(places, done, len(piece)))
                opens, done = "", done + len(piece)
        opens, position = "newpar" * is_ended, position + len(typed)


def _typed_paragraphs(blocks: Iterable[str], longest: int) -> Iterator[tuple[str, bool]]:
    """Each with the whitespace after it, and whether a blank line ends it, and not its length."""
    text, least = "", 0
    for block in blocks:
        if len(text := text + block) < least:
            continue
        start = 0
        for end, is_ended in _paragraph_ends(text, longest):
            yield text[start:end], is_ended
            start = end
        text = text[start:]
        least = 2 * len(text)  # or a long paragraph would take quadratic time
    start = 0
    for end, is_ended in _paragraph_ends(text, longest) if len(text) > least // 2 else ():
        yield text[start:end], is_ended
        start = end
    if not _UNSEEN.fullmatch(text, start):
        yield text[start:], True


def _paragraph_ends(text: str, longest: int) -> Iterator[tuple[int, bool]]:
    """Of those that are followed by words. The next line's indent belongs to the one before."""
    start, first = 0, _UNSEEN.match(text).end()  # type: ignore[union-attr]
    breaks = (_ANY_BREAK if "\r" in text else _BREAK).finditer(text, first)
    for stop, resumes in chain(map(re.Match.span, breaks), [(len(text), len(text))]):
        while stop - start > longest:
            line_end = _LINE_END.search(text, max(start + longest, first))
            if not line_end or line_end.end() >= stop:
                break
            start = first = _INDENT.match(text, line_end.end()).end()  # type: ignore[union-attr]
            yield start, False
        if resumes == len(text):
            return
        start = first = resumes
        if text[start - 1] != "\n":
            line = max(text.rfind(each, stop, resumes) for each in "\r\n") + 1
            start = _INDENT.match(text, line).end()  # type: ignore[union-attr]
        yield start, True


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


def sentences_of_lines(blocks: Iterable[str], document: str, locates: bool) -> Iterator[Paragraph]:
    """From a text that has a sentence on each line."""
    opens, position = "newdoc", 0
    for line in chain.from_iterable(map(split_lines, blocks)):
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
    words = sentences_of_lines(blocks_of(source, encoding), document, False)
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
