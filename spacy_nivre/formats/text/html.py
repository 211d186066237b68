"""Web pages. Their text is read, and trees are written as displaCy's drawings."""

import re
from collections.abc import Iterable, Iterator
from html import escape
from unicodedata import bidirectional

from spacy_nivre.formats.contract import Document, Format, Output, Reading
from spacy_nivre.formats.streams import Input, open_output
from spacy_nivre.treebank.batch import Batch
from spacy_nivre.treebank.sentence import BLANK, Sentence
from spacy_nivre.treebank.surface import surface_of

_NOT_PROSE = (
    "script, style, template, noscript, iframe, svg, math, rt, rp, pre > code, [hidden], "
    "[style*='display:none'], [style*='display: none'], .footnote-ref, .footnote-backref"
)
_BLOCKS = (
    "address, article, aside, blockquote, button, caption, dd, details, div, dl, dt, fieldset, "
    "figcaption, figure, footer, form, h1, h2, h3, h4, h5, h6, header, hr, legend, li, main, nav, "
    "ol, option, p, pre, section, summary, table, td, textarea, th, ul"
)
_LINE, _PARAGRAPH = "\u2028", "\u2029"  # Unicode's own separators, which outlast the spaces
_SPACES = re.compile("[ \t\r\n\f]+")
_BREAKS = re.compile(rf" ?[{_LINE}{_PARAGRAPH}][ {_LINE}{_PARAGRAPH}]*")
_PAGE_START = """<!DOCTYPE html>
<html>
<head><meta charset="utf-8"><title>Parsed sentences</title></head>
<body style="font-family: sans-serif; margin: 2rem">
"""
_LOOK = {"compact": True, "distance": 110, "word_spacing": 30}


def read(source: Input, reading: Reading) -> Iterator[Document]:
    yield Document(source.id, [text_of(source.text())])


def text_of(page: str) -> str:
    """The prose that a browser shows, with a blank line after each block."""
    from selectolax.lexbor import LexborHTMLParser

    if (body := LexborHTMLParser(page).body) is None:
        return ""
    for node in reversed(body.css(_NOT_PROSE)):  # the inner before the outer
        node.decompose()
    for node in body.css("br"):
        node.insert_after(_LINE)
    for node in reversed(body.css("pre")):
        node.replace_with(_PARAGRAPH + node.text().replace("\n", _LINE) + _PARAGRAPH)
    for node in body.css(_BLOCKS):
        node.insert_before(_PARAGRAPH)
        node.insert_after(_PARAGRAPH)
    text = _SPACES.sub(" ", body.text())
    return _BREAKS.sub(lambda x: "\n" if x[0].strip(" ") == _LINE else "\n\n", text).strip() + "\n"


def write(batches: Iterable[Batch], output: Output) -> None:
    from spacy import displacy

    with open_output(output.path) as file:
        file.write(_PAGE_START.encode())
        for sentence in (each for batch in batches for each in batch.sentences()):
            text = surface_of(sentence).text
            tree = _for_displacy(sentence, text)
            drawing = displacy.render(tree, manual=True, jupyter=False, options=_LOOK)
            file.write(f'<p dir="auto">{escape(text)}</p>\n'.encode())
            file.write(f'<div style="overflow-x: auto">{drawing}</div>\n'.encode())
        file.write(b"</body>\n</html>\n")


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


FORMAT = Format("html", (".html", ".htm", ".xhtml"), read, write)
