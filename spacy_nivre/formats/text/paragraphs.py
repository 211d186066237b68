"""Raw text, a paragraph at a time."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from spacy_nivre.formats.contract import Document
from spacy_nivre.formats.streams import split_lines
from spacy_nivre.support.strings import INVISIBLE, normalized
from spacy_nivre.treebank.batch import LONGEST_PARAGRAPH, Paragraph

_BOM = "\ufeff"  # at the start of a line, it is where two files were joined
_UNSEEN = re.compile(rf"[\s{INVISIBLE}]*")
_LINE_END = re.compile(r"\r\n|\r(?!\n)|\n")
_BLANK_LINES = rf"(?:[^\S\r\n]|[{INVISIBLE}])*[\r\n]{_UNSEEN.pattern}"
# The first is for text with no CR. It starts with a plain character, which is far quicker to find.
_BREAK, _ANY_BREAK = (re.compile(x + _BLANK_LINES) for x in ("\n", f"(?:{_LINE_END.pattern})"))
_INDENT = re.compile(rf"{_BOM}*\s*")
_JOINS = re.compile(rf"(?<![^\r\n]){_BOM}+")
LONGEST_LINE = 100_000_000


def paragraphs_of(document: Document, longest: int = LONGEST_PARAGRAPH) -> Iterator[Paragraph]:
    """A blank line ends a paragraph."""
    opens, start = "newdoc", 0
    for whole, is_ended in _typed_paragraphs(document.blocks, longest):
        for typed in [whole] if len(whole) <= longest else _cut(whole, longest):
            yield _tidied(typed, opens, document.id, start)
            opens, start = "", start + len(typed)
        opens = "newpar" * is_ended


def _tidied(typed: str, opens: str, document: str, start: int) -> Paragraph:
    text = normalized("NFC", _JOINS.sub("", typed) if _BOM in typed else typed)
    return Paragraph(text, opens, document, start, "" if text == typed else typed)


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


def sentences_of_lines(document: Document) -> Iterator[Paragraph]:
    """From a text that has a sentence on each line."""
    opens, position = "newdoc", 0
    for line in chain.from_iterable(map(split_lines, document.blocks)):
        if _UNSEEN.fullmatch(line):
            opens = opens or "newpar"
        else:
            typed = line.lstrip(_BOM).strip()
            yield _tidied(typed + " ", opens, document.id, position + line.index(typed))
            opens = ""
        position += len(line)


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
