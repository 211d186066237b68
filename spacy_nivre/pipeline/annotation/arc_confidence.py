"""`token._.arc_confidence`, kept in a Doc's user data under keys that spaCy moves with the text."""

from typing import Any

import numpy as np
from spacy.tokens import Doc, Token

from spacy_nivre.formats.docbin.docs import CONFIDENCE, CONFIDENCES_OF_FORMAT_1


def set_confidences(doc: Doc, values: np.ndarray) -> None:
    """Stores each with its arc (the head's distance and the label), to tell when that changes."""
    data: Any = doc.user_data
    for token, value in zip(doc, values.tolist()):
        arc = (token.head.idx - token.idx, token.dep_)
        data[(*CONFIDENCE, token.idx, None)] = (value, *arc)


def _arc_confidence(token: Token) -> float | None:
    """None once the token has another arc. A merged token has that of its highest part."""
    data: Any = token.doc.user_data
    head = token.head
    if CONFIDENCES_OF_FORMAT_1 in data:
        starts, values = data[CONFIDENCES_OF_FORMAT_1]
        return float(values[np.searchsorted(starts, np.uint64(token.idx), side="right") - 1])
    for start in range(token.idx, token.idx + len(token)):
        value, distance, label = data.get((*CONFIDENCE, start, None), (None, 0, None))
        if label == token.dep_ and 0 <= start + distance - head.idx < len(head):
            return value
    return None


Token.set_extension("arc_confidence", getter=_arc_confidence, force=True)
