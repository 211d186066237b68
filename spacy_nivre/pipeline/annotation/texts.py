"""From a user's text to a Doc, in linear time whatever the text."""

import re

from spacy.language import Language
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from spacy_nivre.support.errors import NivreError

# spaCy's tokenizer takes quadratic time on a long run with no space, which it peels mark by mark.
_LONG_RUN = re.compile(r"(?<!\S)\S{200,}")
_PIECE = re.compile(r"(?:[^\W_]{0,200}.){1,50}")


def tokenized(nlp: Language, text: str) -> Doc:
    try:
        text.encode()
    except UnicodeEncodeError:
        raise NivreError("the text is not valid in this system's encoding.") from None
    runs = _LONG_RUN.finditer(text) if isinstance(nlp.tokenizer, Tokenizer) else ()
    cuts = [
        run.start() + piece.start()
        for run in runs
        for piece in _PIECE.finditer(run[0])
        if piece.start()
    ]
    if not cuts:
        return nlp.tokenizer(text)
    pieces = [nlp.tokenizer(text[start:end]) for start, end in zip([0, *cuts], [*cuts, len(text)])]
    tokens = [token for piece in pieces for token in piece]
    return Doc(nlp.vocab, [t.text for t in tokens], [bool(t.whitespace_) for t in tokens])
