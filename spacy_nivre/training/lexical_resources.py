"""What is known of a language from outside its treebank."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.training.alphabet import MARKS, WORD
from spacy_nivre.training.augmentation.typed_text import Written
from spacy_nivre.training.inflection.dictionary import Dictionary
from spacy_nivre.treebank.sentence import Sentence

# A word that stands free, its full stop if it has one, and a look at what follows the space after.
_IN_TEXT = re.compile(
    rf"(?<![\w{MARKS}.'’@/-])({WORD}(?:\.{WORD})*)(?![\w{MARKS}'’@/-])(\.(?![.\w]))?"
    rf"(?=([,;:])| ?({WORD}|\(?\d)|)"
)
_SPEECH = re.compile(rf"\w,[\"”»’'] (?:{WORD}\. )?({WORD}) ({WORD})[.,]")
_MOST_CHARACTERS = 40_000_000  # more text teaches little, and takes minutes
_MOST_WORDS = 30_000  # that a lemmatizer knows of
_STRAY = 10  # times rarer than its other spelling, for a letter in a treebank to be a slip


@dataclass
class CorpusStatistics:
    """How a text writes its words. Each count is by the word as it is typed."""

    bare: Counter[str] = field(default_factory=Counter)  # with no full stop after it
    inner: Counter[str] = field(default_factory=Counter)  # straight after another word
    dotted: Counter[str] = field(default_factory=Counter)
    followers: Counter[tuple[str, str]] = field(default_factory=Counter)  # after its full stop
    speech: Counter[str] = field(default_factory=Counter)  # as in `," she said.`

    @classmethod
    def of(cls, texts: Iterable[str]) -> "CorpusStatistics":
        statistics, size = cls(), 0
        for text in texts:
            found = _IN_TEXT.findall(text := " ".join(text.split()))
            statistics.bare.update([word for word, stop, _, _ in found if not stop])
            statistics.inner.update([after for _, stop, _, after in found if after and not stop])
            dotted = [(word, mark or after) for word, stop, mark, after in found if stop]
            statistics.dotted.update([word for word, _ in dotted])
            statistics.followers.update(dotted)
            statistics.speech.update([verb for _, verb in _SPEECH.findall(text)])
            if (size := size + len(text)) > _MOST_CHARACTERS:
                break
        return statistics

    def __add__(self, other: "CorpusStatistics") -> "CorpusStatistics":
        return CorpusStatistics(
            *(own + others for own, others in zip(vars(self).values(), vars(other).values()))
        )


@dataclass(frozen=True)
class LexicalResources:
    """All of it is optional.

    `abbreviations` have their full stops. `titles` are those that lead up to the next word.
    `lemmas` has the coarse tags of each word in a dictionary, and `irregular` the lemma of a form
    with a coarse tag, where no rule gives it. `words` are a dictionary, for the tokenizer of a
    script with no spaces. `paragraphs` are raw text, and `joins` the ends of sentences that
    they show. `letters` has the treebank's spelling of each letter that it does not use.
    """

    abbreviations: Sequence[str] = ()
    titles: Sequence[str] = ()
    statistics: CorpusStatistics = field(default_factory=CorpusStatistics)
    lemmas: Mapping[str, frozenset[str]] = field(default_factory=dict)
    irregular: Mapping[tuple[str, str], str] = field(default_factory=dict)
    words: Sequence[str] = ()
    dictionary: Dictionary = field(default_factory=Dictionary)
    paragraphs: Sequence[str] = ()
    joins: Sequence[list[Written]] = ()
    letters: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def counts(self) -> Counter[str]:
        """Of the words of the raw text, in lower case."""
        counts = Counter[str]()
        for word, count in (self.statistics.bare + self.statistics.dotted).items():
            counts[lowered(word)] += count
        return counts

    def digest(self) -> str:
        """Of what the user's files gave."""
        given: list[object] = [self.words, self.dictionary.forms, self.paragraphs, self.letters]
        given.append([(*words, sorted(cell)) for *words, cell in self.dictionary.verbs])
        given += self.abbreviations
        return sha256(json.dumps(given).encode()).hexdigest()

    def word_classes(self) -> dict[str, int]:
        """For the words that the language is known to have, a number that like words share."""
        counts, forms = self.counts, self.dictionary.forms
        of_lemmas = Counter({x: self.dictionary.frequency(x, counts) for x in forms})
        others = Counter({x: n for x, n in counts.items() if n > 1 and x not in self.dictionary})
        classes = {
            word: frequency_class(count) + 250 * (word in forms)
            for word, count in (of_lemmas + others).most_common(_MOST_WORDS)
        }
        numbers: dict[frozenset[str], int] = {}
        for lemma, tags in self.lemmas.items():
            classes[lemma] = 4 + 2 * numbers.setdefault(tags, len(numbers)) + (counts[lemma] > 1)
        return classes


def frequency_class(count: int) -> int:
    """1 for a rare word, to 3 for a common one."""
    return 1 + (count > 4) + (count > 40)


def letters_for(gold: Iterable[Sentence], spellings: Mapping[str, Sequence[str]]) -> dict[str, str]:
    """For each letter that the treebank does not use, the spelling that it uses most."""
    counts = Counter("".join(form for each in gold for form in each.forms) if spellings else "")
    usual = {x: max(own, key=lambda other: counts[other[0]]) for x, own in spellings.items()}
    return {x: y for x, y in usual.items() if x != y and _STRAY * counts[x] <= counts[y[0]]}
