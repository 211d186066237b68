"""Pairs a parse with its gold standard, also where the words or the sentences differ.

Words are then aligned as in the CoNLL 2018 shared task (Zeman et al. 2018): by the characters
that they cover, and inside multiword tokens by the longest common subsequence of their forms.
"""

import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from spacy_nivre.support.errors import InputError
from spacy_nivre.support.strings import normalized, shared_start
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

NO_HEAD = -1  # the word was not found, or its head is none of its gold sentence's words

Tags = tuple[str, str, str, str]  # a word's coarse tag, fine tag, features and lemma


class Pair(NamedTuple):
    """A gold sentence, with what the system says of each of its words."""

    gold: Sentence
    heads: list[int]
    labels: list[str]
    tags: list[Tags | None]  # None for a word that was not found
    # The system's words that match no gold word, as (form, label).
    spurious: tuple[tuple[str, str], ...] = ()
    same_bounds: bool = True  # whether a sentence of the system starts and ends as this one does
    system_sentences: int = 1  # where the bounds differ, a stretch's last pair counts them all


class _Word(NamedTuple):
    """A word, with the characters that its token covers."""

    start: int
    end: int
    in_multiword: bool
    form: str
    sentence: int
    number: int


@dataclass
class _Stretch:
    """One file's sentences, up to a point where both files end a sentence."""

    sentences: list[Sentence] = field(default_factory=list)
    words: list[_Word] = field(default_factory=list)
    text: str = ""

    def add(self, sentence: Sentence) -> None:
        pieces, position = [self.text], len(self.text)
        for token, first, last in surface_of(sentence).tokens:
            pieces.append(
                "".join(c for c in normalized("NFD", token) if unicodedata.category(c) != "Zs")
            )
            start, position = position, position + len(pieces[-1])
            for word in range(first, last):
                form, multiword = normalized("NFD", sentence.forms[word].lower()), last - first > 1
                self.words.append(
                    _Word(start, position, multiword, form, len(self.sentences), word)
                )
        self.sentences.append(sentence)
        self.text = "".join(pieces)

    def sentence_at(self, character: int) -> int:
        words = (word for word in self.words if word.end > character)
        return next(words, self.words[-1]).sentence


def pair_up(gold: Iterable[Sentence], system: Iterable[Sentence]) -> Iterator[Pair]:
    golds, systems, done = iter(gold), iter(system), 0
    for first in golds:
        other = next(systems, None)
        if other is not None and tuple(first.forms) == tuple(other.forms):
            pairs = [Pair(first, _heads_of(other), _spelt_as(first, other), [*tags_of(other)])]
        else:
            pairs = _align(*_stretches(first, other, golds, systems, done))
        done += len(pairs)
        yield from pairs
    if (extra := next(systems, None)) is not None:
        cause = f"the gold file ends after {done} sentences, but this one goes on: {_quote(extra)}."
        raise InputError(*extra.place(), cause)


def tags_of(sentence: Sentence) -> Iterator[Tags]:
    return zip(sentence.upos, sentence.xpos, sentence.feats, sentence.lemmas)


def _heads_of(sentence: Sentence) -> list[int]:
    if sentence.heads is None:
        raise InputError(*sentence.place(), "this sentence has no heads to score.")
    return list(sentence.heads)


def _spelt_as(gold: Sentence, system: Sentence) -> list[str]:
    """The system's labels. A Doc calls every root ROOT, which is no mistake for `root`."""
    labels = list(system.deprels)
    roots = [label for label in gold.deprels if label.lower() == "root"]
    if not roots or roots[0] in labels:
        return labels
    return [roots[0] if label.lower() == "root" else label for label in labels]


def _quote(sentence: Sentence) -> str:
    return repr(" ".join(sentence.forms[:12]) + " …" * (len(sentence) > 12))


def _stretches(
    first: Sentence,
    other: Sentence | None,
    golds: Iterator[Sentence],
    systems: Iterator[Sentence],
    done: int,
) -> tuple[_Stretch, _Stretch]:
    gold, system = _Stretch(), _Stretch()
    gold.add(first)
    if other is not None:
        system.add(other)
    while gold.text != system.text or not system.sentences:
        behind, rest = (gold, golds) if len(gold.text) < len(system.text) else (system, systems)
        ahead = system if behind is gold else gold
        if not ahead.text.startswith(behind.text) or (sentence := next(rest, None)) is None:
            same = shared_start(gold.text, system.text)
            number = gold.sentence_at(same)
            wanted, found = gold.sentences[number], "ends before it"
            if same < len(system.text):
                theirs = system.sentences[system.sentence_at(same)]
                file, line = theirs.place()
                found = f"has {_quote(theirs)} ({file}{f', line {line}' if line else ''})"
            cause = f"the files differ first in sentence {done + number + 1}, {_quote(wanted)}: "
            raise InputError(*wanted.place(), f"{cause}the system's file {found}.")
        behind.add(sentence)
    return gold, system


def _align(gold: _Stretch, system: _Stretch) -> list[Pair]:
    matches = {
        (theirs.sentence, theirs.number): ours
        for ours, theirs in _matches(gold.words, system.words)
    }
    same_bounds = len(gold.sentences) == len(system.sentences) == 1
    pairs = [
        Pair(each, [NO_HEAD] * len(each), [""] * len(each), [None] * len(each), (), same_bounds, 0)
        for each in gold.sentences
    ]
    spurious = []
    for number, sentence in enumerate(system.sentences):
        heads, labels = _heads_of(sentence), _spelt_as(gold.sentences[0], sentence)
        for word, (head, label, tags) in enumerate(zip(heads, labels, tags_of(sentence))):
            ours, our_head = matches.get((number, word)), matches.get((number, head - 1))
            if ours is None:
                spurious.append((sentence.forms[word], label))
                continue
            pair = pairs[ours.sentence]
            pair.labels[ours.number], pair.tags[ours.number] = label, tags
            if head == 0:
                pair.heads[ours.number] = 0
            elif our_head is not None and our_head.sentence == ours.sentence:
                pair.heads[ours.number] = our_head.number + 1
    pairs[-1] = pairs[-1]._replace(spurious=tuple(spurious), system_sentences=len(system.sentences))
    return pairs


def _matches(gold: list[_Word], system: list[_Word]) -> Iterator[tuple[_Word, _Word]]:
    g = s = 0
    while g < len(gold) and s < len(system):
        if gold[g].in_multiword or system[s].in_multiword:
            end = gold[g].end if gold[g].in_multiword else system[s].end
            # A plain word that starts before the multiword token is no part of its region.
            if not system[s].in_multiword and system[s].start < gold[g].start:
                s += 1
            elif not gold[g].in_multiword and gold[g].start < system[s].start:
                g += 1
            g_start, s_start = g, s
            while _reaches_in(gold, g, end) or _reaches_in(system, s, end):
                if g < len(gold) and (s == len(system) or gold[g].start <= system[s].start):
                    word, g = gold[g], g + 1
                else:
                    word, s = system[s], s + 1
                end = max(end, word.end) if word.in_multiword else end
            yield from _common_subsequence(gold[g_start:g], system[s_start:s])
        elif gold[g][:2] == system[s][:2]:
            yield gold[g], system[s]
            g, s = g + 1, s + 1
        elif gold[g].start <= system[s].start:
            g += 1
        else:
            s += 1


def _reaches_in(words: list[_Word], position: int, end: int) -> bool:
    if position == len(words):
        return False
    word = words[position]
    return word.start < end if word.in_multiword else word.end <= end


def _common_subsequence(gold: list[_Word], system: list[_Word]) -> Iterator[tuple[_Word, _Word]]:
    longest = [[0] * (len(system) + 1) for _ in range(len(gold) + 1)]
    for g in reversed(range(len(gold))):
        for s in reversed(range(len(system))):
            both = longest[g + 1][s + 1] + 1 if gold[g].form == system[s].form else 0
            longest[g][s] = max(both, longest[g + 1][s], longest[g][s + 1])
    g = s = 0
    while g < len(gold) and s < len(system):
        if gold[g].form == system[s].form:
            yield gold[g], system[s]
            g, s = g + 1, s + 1
        elif longest[g][s] == longest[g + 1][s]:
            g += 1
        else:
            s += 1
