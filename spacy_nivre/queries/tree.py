"""One sentence's tree, as the named patterns read it. It knows UD's labels and spaCy's."""

from collections.abc import Container
from functools import cached_property

from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import Surface, surface_of

_IN_A_NOUN_PHRASE = frozenset(
    "det amod nummod compound nmod clf acl flat fixed goeswith appos "
    "poss prep predet relcl quantmod".split()
)
_PAIRS = {")": "(", "]": "[", "”": "“", "»": "«", "」": "「", "）": "（"}


class Tree:
    """Words count from 0, and a root's head is -1."""

    def __init__(self, sentence: Sentence) -> None:
        self.sentence, self.labels = sentence, sentence.deprels
        self.heads = [head - 1 for head in sentence.heads or ()]
        self.relations = [label.partition(":")[0] for label in self.labels]
        self.children: list[list[int]] = [[] for _ in range(len(sentence) + 1)]
        for word, head in enumerate(self.heads):
            self.children[head].append(word)

    def under(self, word: int, labels: Container[str]) -> list[int]:
        """Its children with one of these labels, or with a subtype of one."""
        own = self.children[word]
        return [x for x in own if self.relations[x] in labels or self.labels[x] in labels]

    def has(self, word: int, *features: str) -> bool:
        return not set(features).isdisjoint(self.sentence.feats[word].split("|"))

    def with_conjuncts(self, words: list[int]) -> list[int]:
        found = list(words)
        for word in found:
            found += [x for x in self.under(word, ["conj"]) if not self._is_clause(x)]
        return sorted(found)

    def _is_clause(self, word: int) -> bool:
        return self.sentence.upos[word] in ("VERB", "AUX") or bool(self.under(word, ["cop"]))

    def phrase(self, noun: int) -> tuple[int, int]:
        """Its first and last word, without its own preposition, conjuncts or clause."""
        words = self.under(noun, _IN_A_NOUN_PHRASE)
        for word in words:
            words += self.children[word]
        solid = [noun, *(word for word in words if self.relations[word] != "punct")]
        first, last, forms = min(solid), max(solid), self.sentence.forms
        if last + 1 < len(forms):
            inside, mark = forms[first:last], forms[last + 1]
            last += inside.count(_PAIRS.get(mark)) > inside.count(mark)
            last += mark == '"' and inside.count(mark) % 2
        return first, last

    @cached_property
    def _surface(self) -> Surface:
        return surface_of(self.sentence)

    def text(self, first: int, last: int, marks: dict[int, tuple[str, str]] | None = None) -> str:
        """As it was written, with `marks` round some words. A multiword token that is cut or
        marked gives its words."""
        pieces, marks, spaces = [], marks or {}, self._surface.spaces
        for token, start, end in self._surface.tokens:
            if first <= start and end <= last + 1 and marks.keys().isdisjoint(range(start, end)):
                pieces.append(token + " " * spaces[end - 1])
                continue
            for word in range(max(start, first), min(end, last + 1)):
                before, after = marks.get(word, ("", ""))
                pieces.append(before + self.sentence.forms[word] + after + " " * spaces[word])
        return "".join(pieces).strip()
