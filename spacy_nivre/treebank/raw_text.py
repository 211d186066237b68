"""Raw text, a paragraph at a time."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from spacy_nivre.support.errors import InputError
from spacy_nivre.support.strings import INVISIBLE, normalized
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings
from spacy_nivre.treebank.text import Input

_BOM = "\ufeff"  # at the start of a line, it is where two files were joined
_UNSEEN = re.compile(rf"[\s{INVISIBLE}]*")
_LONGEST_LINE = 100_000_000
LONGEST_PARAGRAPH = 500_000  # characters; spaCy refuses texts of a million
_CHARACTERS_AT_ONCE = 100_000


class Paragraph(NamedTuple):
    """A stretch of raw text, with the whitespace after it. Together they are the whole file."""

    text: str
    opens: str  # "newdoc", "newpar", or empty for a later piece of a very long paragraph


def paragraphs(
    source: Input, encoding: str | None, longest: int = LONGEST_PARAGRAPH
) -> Iterator[list[Paragraph]]:
    """Batches of paragraphs, in Unicode's form NFC. A blank line ends a paragraph."""
    lines = chain.from_iterable(source.line_blocks(source.encoding(encoding), _LONGEST_LINE))
    batch: list[Paragraph] = []
    pending: list[str] = []
    opens, size, batch_size, has_words, ended = "newdoc", 0, 0, False, False
    for line in chain(lines, [""]):
        text = line.lstrip(_BOM)
        blank = bool(line and not text[:1].isalnum() and _UNSEEN.fullmatch(text))
        if has_words and not blank and (ended or not line or size > longest):
            # The next line's indent is whitespace after this paragraph's last word.
            indent = len(text) - len(text.lstrip())
            whole = normalized("NFC", "".join(pending) + text[:indent])
            for piece in _cut(whole, longest):
                batch.append(Paragraph(piece, opens))
                opens, batch_size = "", batch_size + len(piece)
                if batch_size > _CHARACTERS_AT_ONCE:
                    yield batch
                    batch, batch_size = [], 0
            opens, text = "newpar" * ended, text[indent:]
            pending, size = [], 0
        pending.append(text)
        size += len(text)
        has_words, ended = has_words or bool(line and not blank), blank
    if batch:
        yield batch
    if not has_words:
        raise InputError(source.name, 1, "the file holds no text.")


def _filled_lines(source: Input, encoding: str | None) -> Iterator[tuple[str, bool]]:
    """Each line that is not blank, with whether it is the first or follows a blank one."""
    after_blank, has_words = True, False
    for block in source.line_blocks(source.encoding(encoding), _LONGEST_LINE):
        for line in block:
            if (
                text := ""
                if _UNSEEN.fullmatch(line)
                else normalized("NFC", line.lstrip(_BOM)).strip()
            ):
                yield text, after_blank
                has_words = True
            after_blank = not text
    if not has_words:
        raise InputError(source.name, 1, "the file holds no text.")


def sentence_lines(source: Input, encoding: str | None) -> Iterator[list[Paragraph]]:
    """Batches of sentences, from a file that has one a line."""
    batch, size, opening = [], 0, "newdoc"
    for text, after_blank in _filled_lines(source, encoding):
        batch.append(Paragraph(text + " ", opening * after_blank))
        size, opening = size + len(text), "newpar"
        if size > _CHARACTERS_AT_ONCE:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def word_lines(source: Input, encoding: str | None) -> Iterator[Sentence]:
    """The sentences of a file that has one word a line, and a blank line after each sentence."""
    forms, opens = list[str](), "newdoc"
    for text, after_blank in chain(_filled_lines(source, encoding), [("", True)]):
        if after_blank and forms:
            blanks = [BLANK] * len(forms)
            yield Sentence(
                forms, blanks, blanks, blanks, blanks, surroundings=Surroundings(source.name, opens)
            )
            forms, opens = [], ""
        forms.append(text)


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
