"""What counts as a letter of a word. To Python, a vowel sign of Hindi or Tamil is none."""

import re
from unicodedata import category

# Combining marks, with the two joiners that Persian and the Indic scripts spell with.
MARKS = "".join(x for x in map(chr, range(0x300, 0x2000)) if category(x)[0] == "M") + "\u200c\u200d"
WORD = rf"[^\W\d_]+(?:[{MARKS}][^\W\d_]*)*"  # a pattern
_MARK = re.compile(f"[{MARKS}]")


def is_alphabetic(word: str) -> bool:
    return word.isalpha() or (word[:1].isalpha() and _MARK.sub("", word).isalpha())
