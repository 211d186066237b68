"""Joins the words that a hyphen at the end of a line has broken, as in `govern-` and `ment`."""

import re

from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon, Words
from spacy_nivre.treebank.batch import Paragraph

_BREAK = r"([-\xad\u2010])[ \t]*(?:\r\n?|\n)[ \t]*"
_BROKEN = re.compile(rf"(?<![^\W\d_])([^\W\d_]{{2,}}){_BREAK}([^\W\d_]{{2,}})")
_SIGNS = ("-\n", "-\r", "- \n", "- \r", "\xad", "\u2010")  # far quicker to look for


def mended(paragraph: Paragraph, lexicon: Lexicon) -> Paragraph:
    """The halves are one word if the lexicon knows that word, or does not know the second half.

    So `well-` and `known` stay as they are, and so do German `Ein-` and `und`.
    """

    def joined(found: re.Match[str]) -> str:
        first, hyphen, second = found.groups()
        if not second[0].islower() and not (first + second).isupper():
            return found[0]
        forms = Words.of_forms([f"{first}-{second}", first + second, second])
        compound, whole, half = lexicon.encode(forms)[:, lexicon.lower_column] >= FIRST_VALUE
        if hyphen == "\xad" or whole or not (compound or half):
            return first + second
        return first + hyphen + second if compound else found[0]

    text, body = paragraph.text, paragraph.text.rstrip()
    may_be_broken = ("\n" in body or "\r" in body) and any(map(body.__contains__, _SIGNS))
    if not may_be_broken or (new := _BROKEN.sub(joined, text)) == text:
        return paragraph
    return paragraph._replace(text=new, typed=paragraph.typed or text)
