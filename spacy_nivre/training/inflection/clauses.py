"""A sentence's main clause, as far as it must be known to change its subject and its verb."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.treebank.sentence import Sentence, Surroundings
from spacy_nivre.treebank.surface import surface_of

_LONGEST = 25  # words, of a sentence to vary
_TIED = ("conj", "expl", "csubj", "parataxis", "dislocated")  # they would have to change too
_HELPERS = ("aux", "cop")


class Word(NamedTuple):
    """A row of a sentence, without its arc."""

    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str


def words_of(sentence: Sentence) -> Iterator[Word]:
    return map(Word, sentence.forms, sentence.lemmas, sentence.upos, sentence.xpos, sentence.feats)


@dataclass
class Clause:
    """Rows count from 0. The verb is the finite one: the root, or its auxiliary."""

    sentence: Sentence
    root: int
    verb_row: int
    children: dict[int, str]  # of the root, with their relations

    @cached_property
    def words(self) -> list[Word]:
        return list(words_of(self.sentence))

    @property
    def verb(self) -> Word:
        return self.words[self.verb_row]

    @property
    def is_simple(self) -> bool:
        return self.verb_row == self.root and "xcomp" not in self.children.values()

    @property
    def commands(self) -> bool:
        return "Mood=Imp" in self.verb.feats

    @property
    def is_verb_final(self) -> bool:
        return all(row < self.root or x in ("punct", "conj") for row, x in self.children.items())

    @cached_property
    def subject(self) -> list[int]:
        """Its rows, from its head."""
        rows = [row for row, relation in self.children.items() if relation == "nsubj"]
        for row in rows:
            rows += [n for n, head in enumerate(self.sentence.heads or ()) if head == row + 1]
        return rows

    @property
    def pronoun_rows(self) -> list[int]:
        """The subject, if it is one pronoun."""
        return [x for x in self.subject if not self.subject[1:] and self.words[x].upos == "PRON"]

    @property
    def can_vary(self) -> bool:
        if len(self.words) > _LONGEST or self.commands or not is_alphabetic(self.verb.form):
            return False
        subject, surface = self.subject, surface_of(self.sentence)
        is_tied = any(
            relation in _TIED or "Reflex=Yes" in self.words[row].feats
            for row, relation in self.children.items()
        )
        edges = {start for _, start, _ in surface.tokens} | {len(self.words)}
        first, last = min(subject, default=0), max(subject, default=-1)
        return (
            not is_tied
            and len(subject) == last + 1 - first
            and edges >= {first, last + 1, self.verb_row, self.verb_row + 1}
            and all(self._stands_free(row, surface.spaces) for row in (first, self.verb_row))
            and not any("PronType=Int" in self.words[row].feats for row in subject)
        )

    def _stands_free(self, row: int, spaces: list[bool]) -> bool:
        return not row or spaces[row - 1] or self.words[row - 1].upos == "PUNCT"

    def can_command(self, is_verb_final: bool) -> bool:
        """Whether it is a plain statement, which opens with its subject and perhaps its verb."""
        return (
            self.verb_row == self.root
            and self.verb.upos == "VERB"
            and self.words[-1].form != "?"
            and sorted(self.subject) == list(range(len(self.subject)))
            and (is_verb_final or self.root == len(self.subject))
        )

    def changed(self, verb: Word, pronoun: Word | None, mark: str | None = None) -> Sentence:
        """With another verb, the `pronoun` or nothing as its subject, and another final mark."""
        sentence, surface, words = self.sentence, surface_of(self.sentence), list(self.words)
        words[self.verb_row], spaces, dropped = verb, list(surface.spaces), set(self.subject)
        if pronoun and dropped:
            words[self.subject[0]], spaces[self.subject[0]] = pronoun, spaces[max(dropped)]
            spaces[self.subject[0]] |= words[min(max(dropped) + 1, len(words) - 1)].upos != "PUNCT"
            dropped.remove(self.subject[0])
        elif (before := min(dropped, default=0) - 1) >= 0 and spaces[before]:
            spaces[before] = spaces[max(dropped)]
        if mark and words[-1].form == ".":
            words[-1] = words[-1]._replace(form=mark, lemma=mark)
        rows = [row for row in range(len(words)) if row not in dropped]
        places = [0, *accumulate(row not in dropped for row in range(len(words)))]
        tokens = {x: (form, end) for form, x, end in surface.tokens if x in rows and end - x > 1}
        first = next(row for row in rows if words[row].upos != "PUNCT")
        if next((x.form for x in self.words if x.upos != "PUNCT"), "")[:1].isupper():
            words[first] = words[first]._replace(form=_capitalized(words[first].form))
            if first in tokens:
                tokens[first] = _capitalized(tokens[first][0]), tokens[first][1]
        heads, labels = sentence.heads or (), sentence.deprels
        forms, lemmas, upos, xpos, feats = zip(*(words[row] for row in rows))
        return Sentence(
            *(forms, lemmas, upos, xpos, feats),
            heads=[places[heads[row]] for row in rows],
            labels=[labels[row] for row in rows],
            gaps=[" " * spaces[row] for row in rows],
            surroundings=Surroundings(silver=sentence.surroundings.silver),
            multiword={places[x]: (form, places[end]) for x, (form, end) in tokens.items()},
        )


def main_clause(sentence: Sentence) -> Clause | None:
    """None if it has no finite verb, or several roots or subjects."""
    heads = list(sentence.heads or ())
    if heads.count(0) != 1:
        return None
    root, labels = heads.index(0), sentence.deprels
    children = {n: labels[n].partition(":")[0] for n, head in enumerate(heads) if head == root + 1}
    verbs = [root, *(row for row, relation in children.items() if relation in _HELPERS)]
    finite = [row for row in verbs if "Mood=" in sentence.feats[row]]
    if len(finite) != 1 or list(children.values()).count("nsubj") > 1:
        return None
    return Clause(sentence, root, finite[0], children)


def _capitalized(form: str) -> str:
    return form[:1].upper() + form[1:]
