"""Noun chunks from Universal Dependencies labels.

spaCy's English and German rules look for the labels of its own models, such as `dobj` and
`pobj`, so on UD trees they miss objects. Those of its other languages miss names or objects too.
The rules here replace them on one Vocab only.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from spacy.errors import Errors
from spacy.tokens import Doc, Span, Token
from spacy.vocab import Vocab

from spacy_nivre.treebank.sentence import are_universal

Chunks = Iterator[tuple[int, int, int]]
_NOMINAL_TAGS = {"NOUN", "PROPN", "PRON"}
_NOMINAL_RELATIONS = {"nsubj", "obj", "iobj", "obl", "nmod", "appos"}
_BEFORE_THE_NOUN = {"det", "amod", "nummod", "compound", "nmod", "clf", "acl", "flat", "goeswith"}
_REST_OF_THE_NAME = {"flat", "fixed", "goeswith"}


@dataclass(frozen=True)
class UniversalChunks:
    """A Vocab's rules for noun chunks. `other` serves a Doc that is labelled in another scheme."""

    other: Callable[[Doc | Span], Chunks] | None

    def __call__(self, doclike: Doc | Span) -> Chunks:
        if not doclike.doc.has_annotation("DEP"):
            raise ValueError(Errors.E029)
        if self.other and not are_universal({token.dep_ or "dep" for token in doclike}):
            return self.other(doclike)
        return _chunks(doclike)


def use_universal_chunks(vocab: Vocab) -> None:
    rules: Any = vocab.get_noun_chunks
    if not isinstance(rules, UniversalChunks):
        vocab.get_noun_chunks = UniversalChunks(rules)  # type: ignore[assignment]


def _relation(token: Token) -> str:
    return token.dep_.partition(":")[0]


def _is_separator(token: Token) -> bool:
    return token.is_space or (_relation(token) == "punct" and not token.is_left_punct)


def _chunks(doclike: Doc | Span) -> Chunks:
    """From right to left, so that "the chef's cake" swallows "the chef" as spaCy's rules do."""
    label = doclike.doc.vocab.strings.add("NP", allow_transient=False)  # type: ignore[call-arg]
    spans = []
    first, free = (doclike.start, doclike.end) if isinstance(doclike, Span) else (0, len(doclike))
    for noun in reversed(list(doclike)):
        relation = _relation(noun)
        nominal = noun.pos_ in _NOMINAL_TAGS if noun.pos else relation in _NOMINAL_RELATIONS
        if noun.i >= free or not nominal or relation in (*_REST_OF_THE_NAME, "expl"):
            continue
        start, end = noun.i, noun.i + 1
        for child in reversed(list(noun.lefts)):
            if _relation(child) in _BEFORE_THE_NOUN:
                start = min(start, child.left_edge.i)
            elif _relation(child) not in ("punct", "dep"):
                break
        while start < noun.i and _is_separator(doclike.doc[start]):
            start += 1
        for child in noun.rights:
            if _relation(child) in _REST_OF_THE_NAME and child.i < free:
                end = child.i + 1
            elif not (child.is_space or child.is_punct):
                break
        free = max(start, first)
        spans.append((free, end, label))
    return reversed(spans)
