"""Where the characters of a tidied text were, in the text as it was typed."""

import unicodedata

import numpy as np

from spacy_nivre.support.strings import normalized


def typed_places(typed: str, text: str) -> np.ndarray:
    """The place of each character of `text`, and of its end.

    `text` is `typed` in Unicode's form NFC, perhaps with some characters left out.
    """
    places, first = list[int](), 0
    for end, letter in enumerate(typed[1:] + " ", 1):
        # Some letters, such as U+0F73, are marks only once they are taken apart.
        if letter >= "\u0300" and unicodedata.combining(normalized("NFD", letter)[0]):
            continue
        cluster = normalized("NFC", typed[first:end])
        if letter < "\u0300" or not _composes(cluster, letter):
            if text.startswith(cluster, len(places)):
                places += [min(first + n, end - 1) for n in range(len(cluster))]
            first = end
    return np.array(places + [len(typed)] * (len(text) + 1 - len(places)))


def _composes(cluster: str, letter: str) -> bool:
    return normalized("NFC", cluster + letter) != cluster + normalized("NFC", letter)
