"""Writes parsed sentences for a person to look at."""

from collections.abc import Iterable, Iterator
from html import escape
from pathlib import Path
from unicodedata import bidirectional

from spacy_nivre.evaluation.text_tree import text_tree
from spacy_nivre.formats.conll.writing import open_output
from spacy_nivre.formats.streams import plain_suffix
from spacy_nivre.treebank.sentence import BLANK, Sentence
from spacy_nivre.treebank.surface import surface_of

VIEWS = TREE, DISPLACY = ("tree", "displacy")
_PAGE_START = """<!DOCTYPE html>
<html>
<head><meta charset="utf-8"><title>Parsed sentences</title></head>
<body style="font-family: sans-serif; margin: 2rem">
"""
_LOOK = {"compact": True, "distance": 110, "word_spacing": 30}


def is_page(output: str | Path) -> bool:
    return plain_suffix(output) in (".html", ".htm")


def show(sentences: Iterable[Sentence], view: str, output: str | Path) -> None:
    with open_output(output) as file:
        for piece in _trees(sentences) if view == TREE else _page(sentences):
            file.write(piece.encode())


def _trees(sentences: Iterable[Sentence]) -> Iterator[str]:
    for number, sentence in enumerate(sentences):
        yield "\n" * (number > 0) + text_tree(sentence)


def _page(sentences: Iterable[Sentence]) -> Iterator[str]:
    from spacy import displacy

    yield _PAGE_START
    for sentence in sentences:
        text = surface_of(sentence).text
        drawing = displacy.render(
            _for_displacy(sentence, text), manual=True, jupyter=False, options=_LOOK
        )
        yield f'<p dir="auto">{escape(text)}</p>\n<div style="overflow-x: auto">{drawing}</div>\n'
    yield "</body>\n</html>\n"


def _for_displacy(sentence: Sentence, text: str) -> dict[str, object]:
    """displaCy escapes the words, but neither their tags nor the labels."""
    tags = [escape(tag) if tag != BLANK else "" for tag in sentence.upos]
    arcs = [
        {
            "start": min(word, head) - 1,
            "end": max(word, head) - 1,
            "label": escape(label),
            "dir": "left" if word < head else "right",
        }
        for word, (head, label) in enumerate(zip(sentence.heads or (), sentence.deprels), 1)
        if head
    ]
    strong = (kind for kind in map(bidirectional, text) if kind in ("L", "R", "AL"))
    return {
        "words": [{"text": form, "tag": tag} for form, tag in zip(sentence.forms, tags)],
        "arcs": arcs,
        "settings": {"direction": "ltr" if next(strong, "L") == "L" else "rtl"},
    }
