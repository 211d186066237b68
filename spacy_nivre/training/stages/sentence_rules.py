"""Learns a language's abbreviations, and which rules for the ends of sentences it follows."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.segmentation import layout
from spacy_nivre.segmentation.abbreviations import KINDS, Abbreviations, word_start
from spacy_nivre.segmentation.chunks import Chunks
from spacy_nivre.segmentation.sentence_rules import RULES, STARTS, Conventions
from spacy_nivre.support.string_table import strings_of
from spacy_nivre.training.augmentation.typed_text import Page, as_written, paragraphs_of
from spacy_nivre.training.lexical_resources import Knowledge, Usage
from spacy_nivre.treebank.sentence import Sentence

PLAIN, DOUBTFUL, SURE, LEADING = KINDS
_MOST_LOWER_WORDS = 6000
_LONGEST_FOUND = 7  # letters, of an abbreviation that only raw text shows
_FEWEST_DOTTED, _DOTTED_SHARE = 3, 0.8
_FEWEST_ERRORS, _MOST_ERRORS = 3, 0.3  # a count and a share, from which a treebank overrules a rule
_BY_SHAPE = Abbreviations({}, True, True)


def train_conventions(sentences: Sequence[Sentence], knowledge: Knowledge) -> Conventions:
    page = Page.of(paragraphs_of(as_written(sentences)))
    usage = Usage.of([page.text]) + knowledge.usage
    lower_words = _lower_words(usage)
    lasts = {*(page.firsts - 1).tolist(), len(page.forms) - 1}
    attested = [form for row, form in enumerate(page.forms) if form[-1] == "." and row not in lasts]
    kinds = _kinds(usage, knowledge.usage, set(lower_words), [*attested, *knowledge.abbreviations])
    kinds |= {title[:-1]: LEADING for title in knowledge.titles}
    abbreviations = Abbreviations(kinds, True, _attaches(page, Abbreviations(kinds, True, True)))
    # A verb of speech is seen there far more often than chance would have it.
    verbs = [
        x
        for x, n in usage.speech.most_common()
        if x.islower() and (300 if n < 3 else 1500) * n > usage.bare[x]
    ]
    conventions = Conventions(abbreviations, tuple(lower_words), tuple(verbs), RULES)
    return replace(conventions, rules=_borne_out(conventions, page))


def _lower_words(usage: Usage) -> list[str]:
    """From the most frequent."""
    inner = usage.inner
    words = (x for x, n in inner.most_common() if x.islower() and n > 2 * inner[x.capitalize()])
    return [word for word, _ in zip(words, range(_MOST_LOWER_WORDS))]


def _followers(usage: Usage, lower_words: set[str]) -> dict[str, Counter[str]]:
    """What comes after each word's full stop: a sentence's start, a name, or something inner."""
    follows = defaultdict[str, Counter[str]](Counter)
    for (word, after), count in usage.followers.items():
        if after and not after[0].isupper():
            follows[word]["inner"] += count
        else:
            follows[word]["name" if after and lowered(after) not in lower_words else "start"] += (
                count
            )
    return follows


def _kinds(
    usage: Usage, raw: Usage, lower_words: set[str], listed: Sequence[str]
) -> dict[str, int]:
    """An abbreviation is listed, or nearly always has a full stop in `raw` text.

    That follows Kiss and Strunk (2006). `usage` is of that text and the treebank together.
    """
    follows = _followers(usage, lower_words)
    found = [
        word
        for word, count in raw.dotted.items()
        if len(word) <= _LONGEST_FOUND
        and count >= max(_FEWEST_DOTTED, _DOTTED_SHARE * (count + usage.bare[word]))
        and follows[word]["inner"] + follows[word]["name"] > max(2 * follows[word]["start"], 2)
    ]
    given = [x[:-1] for x in listed if x[1:] and x[-1] == "." and word_start(x, len(x) - 1) == 0]
    kinds = {}
    for word in dict.fromkeys([*given, *found]):
        after, dotted = follows[word], usage.dotted[word]
        is_word = usage.bare[word] > 2 * dotted + 1 or (
            word in lower_words and after["start"] > after["inner"]
        )
        is_title = (
            after["name"] >= 3 and 2 * after["name"] > dotted and 10 * after["start"] < dotted
        )
        is_title |= dotted >= 30 and 50 * after["start"] < dotted
        kinds[word] = (
            DOUBTFUL if len(word) == 1 else LEADING if is_title else DOUBTFUL if is_word else SURE
        )
    for word, count in (usage.bare + usage.dotted).items():
        # What looks like an abbreviation, or is one in another case, may be a plain word.
        kind = kinds.get(word.lower()) or _BY_SHAPE.kind(word)
        if (
            word not in kinds
            and kind >= SURE
            and "." not in word
            and count > 3 * usage.dotted[word] + 1
        ):
            kinds[word] = DOUBTFUL if word.istitle() and word.lower() in kinds else PLAIN
    return kinds


def _attaches(page: Page, abbreviations: Abbreviations) -> bool:
    """Whether, inside a sentence, an abbreviation's full stop is mostly a part of its token."""
    ends, starts = set(page.ends[page.firsts[1:] - 1].tolist()), set(page.starts.tolist())
    stops = [start + sizes[0] for start, sizes in abbreviations.stretches(page.text)]
    apart = [end - 1 in starts for end in stops if end not in ends]
    return 2 * sum(apart) <= len(apart)


def _borne_out(conventions: Conventions, page: Page) -> tuple[str, ...]:
    gaps, firsts = layout.token_gaps(page.text, page.starts, page.ends), set(page.firsts.tolist())
    marks = np.zeros(len(gaps), np.int8)
    marks[0] = STARTS
    totals, errors, seen = Counter[str](), Counter[str](), set[int]()
    for rule, token, mark in conventions.verdicts(Chunks(strings_of(page.forms), marks, gaps)):
        if token not in seen and token < len(gaps) and gaps[token] != layout.BLOCK:
            seen.add(token)
            totals[rule] += 1
            errors[rule] += (token in firsts) != (mark == STARTS)
    return tuple(x for x in RULES if errors[x] < max(_FEWEST_ERRORS, _MOST_ERRORS * totals[x]))
