from typing import Any

import numpy as np
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_nivre.support.string_table import Strings
from spacy_nivre.treebank.batch import Tokens

class SpacyKeys:
    strings: Any
    def __init__(self, strings: Any) -> None: ...
    def of(self, words: Strings, in_zone: bool) -> np.ndarray: ...

class DocMaker:
    def __init__(self, vocab: Vocab, norms: dict[tuple[str, ...], Any] | None = None) -> None: ...
    def docs(self, tokens: Tokens) -> list[Doc]: ...
