"""The text of a sentence: its spaces, and the multiword tokens that its words come from."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from spacy_nivre.treebank.sentence import Sentence

_NEW_PARAGRAPH = re.compile(r"\ufeff?#\s*new(par|doc)\b")


class Surface(NamedTuple):
    """A sentence as it was written."""

    text: str
    spaces: list[bool]  # after each word, as a Doc should have them
    tokens: list[tuple[str, int, int]]  # each token, with its first word and the one after its last


def surface_of(sentence: Sentence) -> Surface:
    forms, origin = sentence.forms, sentence.origin
    spaces = list(map(bool, sentence.gaps or " " * len(forms)))
    multiword = dict(sentence.multiword or {})
    if origin is not None and {"ID", "MISC"} <= set(origin.layout.columns):
        layout = origin.layout
        id_, form, misc = (layout.columns.index(name) for name in ("ID", "FORM", "MISC"))
        word_at = {number: word for word, number in enumerate(origin.word_lines)}
        for number, line in enumerate(origin.lines):
            if number in word_at and "SpaceAfter=No" not in line:
                continue
            cells = layout.split(line)
            joined = len(cells) > misc and "SpaceAfter=No" in cells[misc].split("|")
            if number in word_at:
                spaces[word_at[number]] &= not joined
            elif len(cells) > max(id_, form) and cells[id_].replace("-", "", 1).isdecimal():
                first, _, last = cells[id_].partition("-")
                start, end = int(first[:9] or 0) - 1, int(last[:9] or 0)
                if 0 <= start < end <= len(forms):
                    multiword[start] = (cells[form], end)
                    # "do" + "n't" spell their token and are glued; "de" + "le" do not spell "du".
                    if "".join(forms[start:end]) == cells[form]:
                        spaces[start : end - 1] = [False] * (end - 1 - start)
                    spaces[end - 1] = not joined
    tokens, word = [], 0
    while word < len(forms):
        token, end = multiword.get(word, (forms[word], word + 1))
        tokens.append((token, word, end))
        word = end
    text = "".join(token + " " * spaces[end - 1] for token, _, end in tokens)
    return Surface(text.rstrip(" "), spaces, tokens)


def opens_paragraph(sentence: Sentence) -> bool:
    if (origin := sentence.origin) is None:
        return bool(sentence.surroundings.opens)
    return any(map(_NEW_PARAGRAPH.match, origin.lines[: origin.word_lines[0]]))


def running_text(sentences: Iterable[Sentence]) -> list[str]:
    """The paragraphs that a treebank's sentences were taken from."""
    paragraphs: list[list[str]] = []
    for sentence in sentences:
        if not paragraphs or opens_paragraph(sentence):
            paragraphs.append([])
        surface = surface_of(sentence)
        paragraphs[-1].append(surface.text + " " * surface.spaces[-1])
    return list(map("".join, paragraphs))


def records_spaces(sentences: Sequence[Sentence]) -> bool:
    """Whether the treebank says where no space parts two tokens, or has many words with spaces."""
    surfaces = map(surface_of, sentences)
    if any(not each.spaces[end - 1] for each in surfaces for *_, end in each.tokens[:-1]):
        return True
    spaced = sum(" " in form for sentence in sentences for form in sentence.forms)
    return 100 * spaced > sum(map(len, sentences))
