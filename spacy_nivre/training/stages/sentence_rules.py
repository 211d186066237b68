"""Learns a language's abbreviations, and which rules for the ends of sentences it follows."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.segmentation import layout
from spacy_nivre.segmentation.abbreviations import KINDS, Abbreviations, word_start
from spacy_nivre.segmentation.chunks import Chunks
from spacy_nivre.segmentation.sentence_rules import RULES, STARTS, SentenceRules
from spacy_nivre.support.string_table import strings_of
from spacy_nivre.training.augmentation.typed_text import Page, as_written, paragraphs_of
from spacy_nivre.training.lexical_resources import CorpusStatistics, LexicalResources
from spacy_nivre.treebank.sentence import Sentence

PLAIN, DOUBTFUL, SURE, LEADING = KINDS
_MOST_LOWER_WORDS, _MOST_FURTHER_WORDS = 6000, 5000
_FEWEST_FURTHER = 4
_LONGEST_FOUND = 7  # letters, of an abbreviation that only raw text shows
_FEWEST_DOTTED, _DOTTED_SHARE = 3, 0.8
_FEWEST_ERRORS, _MOST_ERRORS = 3, 0.3  # a count and a share, from which a treebank overrules a rule
_ALWAYS = ("closers", "section", "small letter")  # only a slip, a tweet or verse goes against these
_BY_SHAPE = Abbreviations({}, True, True)


def train_sentence_rules(gold: Sequence[Sentence], resources: LexicalResources) -> SentenceRules:
    page = Page.of(paragraphs_of(as_written(gold)))
    counts = CorpusStatistics.of([page.text]) + resources.statistics
    lower_words = _lower_words(counts)
    lower_words += _further_words(resources.statistics, set(lower_words))
    lasts = {*(page.firsts - 1).tolist(), len(page.forms) - 1}
    listed = [*_attested(page, lasts), *resources.abbreviations]
    kinds = _kinds(counts, resources.statistics, set(lower_words), listed)
    kinds |= {title[:-1]: LEADING for title in resources.titles}
    attaches = _attaches(page, Abbreviations(kinds, True, True, caseless=True))
    abbreviations = Abbreviations(kinds, True, attaches, caseless=True)
    # A verb of speech is seen there far more often than chance would have it.
    verbs = [
        x
        for x, n in counts.speech.most_common()
        if x.islower() and (300 if n < 3 else 1500) * n > counts.bare[x]
    ]
    sentence_rules = SentenceRules(abbreviations, tuple(lower_words), tuple(verbs), RULES)
    return replace(sentence_rules, rules=_borne_out(sentence_rules, page))


def _attested(page: Page, lasts: set[int]) -> Iterator[str]:
    """Words with a full stop inside a sentence. Some treebanks make that a token of its own."""
    for row, form in enumerate(page.forms):
        if form[-1] == "." and row not in lasts:
            is_apart = form == "." and row and page.ends[row - 1] == page.starts[row]
            following = page.forms[row + 1][0]
            if not is_apart:
                yield form
            elif following.islower() or following.isdigit() or following == ",":
                yield page.forms[row - 1] + form


def _lower_words(counts: CorpusStatistics) -> list[str]:
    """From the most frequent."""
    inner = counts.inner
    words = (x for x, n in inner.most_common() if x.islower() and n > 2 * inner[x.capitalize()])
    return [word for word, _ in zip(words, range(_MOST_LOWER_WORDS))]


def _further_words(counts: CorpusStatistics, known: set[str]) -> list[str]:
    """More words in lower case, from raw text. Those that start its sentences come first."""
    inner, bare = counts.inner, counts.bare
    words = [x for x in inner if x.islower() and x not in known and not inner[x.capitalize()]]
    weights = Counter({x: inner[x] + _FEWEST_FURTHER * bare[x.capitalize()] for x in words})
    return [x for x, n in weights.most_common(_MOST_FURTHER_WORDS) if n >= _FEWEST_FURTHER]


def _followers(counts: CorpusStatistics, lower_words: set[str]) -> dict[str, Counter[str]]:
    """What comes after each word's full stop: a sentence's start, a name, or something inner."""
    follows = defaultdict[str, Counter[str]](Counter)
    for (word, after), count in counts.followers.items():
        if after and not after[0].isupper():
            follows[word]["inner"] += count
        else:
            is_name = after and lowered(after) not in lower_words
            follows[word]["name" if is_name else "start"] += count
    return follows


def _kinds(
    counts: CorpusStatistics, raw: CorpusStatistics, lower_words: set[str], listed: Sequence[str]
) -> dict[str, int]:
    """An abbreviation is listed, or nearly always has a full stop in `raw` text.

    That follows Kiss and Strunk (2006). `counts` are of that text and the treebank together.
    """
    follows = _followers(counts, lower_words)
    found = [
        word
        for word, count in raw.dotted.items()
        if len(word) <= _LONGEST_FOUND
        and word.lower() != word.upper()  # or nothing shows that a sentence goes on after it
        and count >= max(_FEWEST_DOTTED, _DOTTED_SHARE * (count + counts.bare[word]))
        and follows[word]["inner"] + follows[word]["name"] > max(2 * follows[word]["start"], 2)
    ]
    given = [x[:-1] for x in listed if x[1:] and x[-1] == "." and word_start(x, len(x) - 1) == 0]
    kinds = {}
    for word in dict.fromkeys([*given, *found]):
        after, dotted = follows[word], counts.dotted[word]
        is_word = counts.bare[word] > 2 * dotted + 1 or (
            word in lower_words and after["start"] > after["inner"]
        )
        is_title = (
            after["name"] >= 3 and 2 * after["name"] > dotted and 10 * after["start"] < dotted
        )
        is_title |= dotted >= 30 and 50 * after["start"] < dotted
        kinds[word] = (
            DOUBTFUL if len(word) == 1 else LEADING if is_title else DOUBTFUL if is_word else SURE
        )
    for word, count in (counts.bare + counts.dotted).items():
        # What looks like an abbreviation, or is one in another case, may be a plain word.
        kind = kinds.get(word.lower()) or _BY_SHAPE.kind(word)
        is_mostly_bare = count > 3 * counts.dotted[word] + 1
        if word not in kinds and kind >= SURE and "." not in word and is_mostly_bare:
            kinds[word] = DOUBTFUL if word.istitle() and word.lower() in kinds else PLAIN
    return kinds


def _attaches(page: Page, abbreviations: Abbreviations) -> bool:
    """Whether, inside a sentence, an abbreviation's full stop is mostly a part of its token."""
    ends, starts = set(page.ends[page.firsts[1:] - 1].tolist()), set(page.starts.tolist())
    stops = [start + sizes[0] for start, sizes in abbreviations.stretches(page.text)]
    apart = [end - 1 in starts for end in stops if end not in ends]
    return 2 * sum(apart) <= len(apart)


def _borne_out(sentence_rules: SentenceRules, page: Page) -> tuple[str, ...]:
    gaps, firsts = layout.token_gaps(page.text, page.starts, page.ends), set(page.firsts.tolist())
    marks = np.zeros(len(gaps), np.int8)
    marks[0] = STARTS
    totals, errors, seen = Counter[str](), Counter[str](), set[int]()
    for rule, token, mark in sentence_rules.verdicts(Chunks(strings_of(page.forms), marks, gaps)):
        if token not in seen and token < len(gaps) and gaps[token] != layout.BLOCK:
            seen.add(token)
            totals[rule] += 1
            errors[rule] += (token in firsts) != (mark == STARTS)
    overruled = {x for x in RULES if errors[x] >= max(_FEWEST_ERRORS, _MOST_ERRORS * totals[x])}
    return tuple(x for x in RULES if x in _ALWAYS or x not in overruled)
