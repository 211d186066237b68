"""What differs among writing systems: spaces between words, and the marks that end a sentence."""

from bisect import bisect

# Ranges for a pattern's character class, of the scripts that put no spaces between words.
UNSPACED = (
    "\u0e00-\u109f"  # Thai, Lao, Tibetan, Myanmar
    "\u1780-\u17ff\u1950-\u1aaf"  # Khmer, Tai Le, New Tai Lue, Buginese, Tai Tham
    "\u1b00-\u1b7f\ua980-\ua9ff"  # Balinese, Javanese, more Myanmar
    "\uaa60-\uaadf"  # more Myanmar, Tai Viet
    "\u2e80-\ua4cf"  # Han, kana, Yi
    "\uf900-\ufaff\uff61-\uff9f\U00020000-\U0003ffff"  # rare Han, half-width kana
)
IN_A_WORD = rf"[^\W_{UNSPACED}]"  # a letter or digit, with spaces round it
# Unlike `.`, these end no abbreviation.
UNSPACED_STOPS = (
    "。｡"
    "\u0e5a\u0e5b"  # Thai
    "\u0f0d\u0f0e\u0f0f\u0f10\u0f11\u0f12"  # Tibetan
    "\u104b\u17d4\u17d5"  # Myanmar, Khmer
    "\u1aa8\u1aa9\u1aaa\u1aab\u1b5f\ua9c9"  # Tai Tham, Balinese, Javanese
)
# With those of Armenian, Urdu, the Indic scripts, Ethiopic and Mongolian.
FULL_STOPS = f".{UNSPACED_STOPS}\u0589\u06d4\u0964\u0965\u1362\u1803"
FINAL_MARKS = f"{FULL_STOPS}?!…？！\u061f\u1367"  # and the Arabic and Ethiopic question marks

_EDGES = sorted([*UNSPACED[::3], *(chr(ord(last) + 1) for last in UNSPACED[2::3])])


def is_unspaced(character: str) -> bool:
    """Whether it is of a script with no spaces, whose lines may break inside a word."""
    return bisect(_EDGES, character) % 2 == 1
