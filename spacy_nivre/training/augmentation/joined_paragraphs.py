"""Ends of sentences that raw text labels by itself.

The end of a paragraph is the end of a sentence, so joining two gives an example (Minixhofer et al.
2023). Endings are told apart by their shape, such as `0000.` or `X.`, and rare shapes get as many
examples as common ones.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from random import Random

from spacy_nivre.features.scripts import FINAL_MARKS, is_unspaced
from spacy_nivre.segmentation.tokenizer import Tokenizer
from spacy_nivre.training.alphabet import MARKS
from spacy_nivre.training.augmentation.typed_text import Written

ENOUGH_SENTENCES = 10_000  # for a treebank to show by itself where one ends with no mark
_MOST_SHAPES, _JOINS_A_SHAPE, _JOINS_AN_ENDING = 40, 150, 10
_INNER_A_SHAPE = 400
_TOKENS = 6  # on each side
_CHARACTERS = 60  # that are tokenized to find them
_SHORTEST = 15  # characters, of a paragraph that is no heading or number
_COMMON_STARTS, _FEWEST_STARTS = 50, 3
_MOSTLY_INNER = 0.4  # as many common first words follow such a shape as follow a plain end
_ENDING = re.compile(rf"(\S{{1,12}}?)([{FINAL_MARKS}]+[\"'”’»«“)」』]?)$")
_STOP = re.compile(r"(?<!\S)(\S{1,12})\. (?=([^\W\d_]+))")
_BEFORE_A_LETTER = re.compile(r"(?<!\S)(\S{0,11}[\w%°$€?!…]) (?=([^\W\d_]))")
_PLAIN = "xxxx"


def joined_paragraphs(
    paragraphs: Sequence[str], tokenizer: Tokenizer, seed: int, n_gold: int = 0
) -> list[list[Written]]:
    """Short paragraphs, each of the end of a sentence and the start of another. Among them are
    pieces of one sentence, around a capital that starts none, as in German `3. Mai`.

    `n_gold` is the number of the treebank's sentences.
    """
    random, endings = Random(seed), defaultdict[str, list[str]](list)
    starts = []
    for text in paragraphs:
        found = _ENDING.search(text[-_CHARACTERS:].rpartition(" ")[2][-16:])
        if found and len(text) >= _SHORTEST and text[0].isalnum() and not text[0].islower():
            starts.append(text)
            endings[_shape(found[1]) + found[2]].append(text)
    joins = []
    for texts in sorted(endings.values(), key=len, reverse=True)[:_MOST_SHAPES]:
        for text in random.choices(texts, k=min(_JOINS_A_SHAPE, _JOINS_AN_ENDING * len(texts))):
            start = _written(tokenizer, random.choice(starts)[:_CHARACTERS], slice(_TOKENS))
            joins.append([_end_of(tokenizer, text), start])
    unmarked = starts if n_gold < ENOUGH_SENTENCES else []
    for found in [*_inner_stops(paragraphs, random), *_inner_places(unmarked, random)]:
        before, after = (
            found.string[: found.start()].split()[-2:],
            found.string[found.end() :].split()[:2],
        )
        if not any(word[-1] in FINAL_MARKS for word in [*before, *after[:-1]]):
            text = " ".join([*before, found[0].strip(), *after])
            joins.append([_written(tokenizer, text, slice(None))])
    random.shuffle(joins)
    return joins


def _shape(word: str) -> str:
    """Of its last letters or digits: `0000` for a year, and `xxxx` for any long word."""
    kinds = [
        "0" if x.isdigit() else "X" if x.isupper() else "x" if x.isalpha() or x in MARKS else x
        for x in word
    ]
    runs = ["".join(run)[:4] for _, run in groupby(kinds)]
    is_long = runs[-1] == _PLAIN or is_unspaced(word[-1])
    return _PLAIN if is_long else "".join(runs[-3:])


def _written(tokenizer: Tokenizer, text: str, kept: slice) -> Written:
    tokens = tokenizer.tokenize(text)
    is_glued = (tokens.starts[1:] == tokens.ends[:-1]).tolist()
    spaces = [" " * (not glued) for glued in [*is_glued, False]]
    return Written(tokens.forms[kept], spaces[kept], (tokens.inside > 0).tolist()[kept], False)


def _end_of(tokenizer: Tokenizer, text: str) -> Written:
    end = _written(tokenizer, text[-_CHARACTERS:], slice(-_TOKENS, None))
    if re.search(r"\d\.$", last := end.forms[-1]):
        forms, spaces = [*end.forms[:-1], last[:-1], "."], [*end.spaces[:-1], "", " "]
        end = Written(forms, spaces, [*end.inside, False], False)
    return end.followed_by("" if any(map(is_unspaced, text[-2:])) else " ")


def _inner_stops(paragraphs: Sequence[str], random: Random) -> Iterator[re.Match[str]]:
    """Few sentences end with some shapes. After those, a rare first word is no first word."""
    stops = defaultdict[str, list[re.Match[str]]](list)
    for text in paragraphs:
        for found in _STOP.finditer(text):
            if found[2][0].isupper():
                stops[_shape(found[1])].append(found)
    firsts = Counter(found[2] for found in stops.pop(_PLAIN, ()))
    common = dict(firsts.most_common(_COMMON_STARTS))
    usual = sum(common.values()) / max(firsts.total(), 1)
    for own in stops.values():
        n_common = sum(found[2] in common for found in own)
        if len(own) >= _COMMON_STARTS and n_common < _MOSTLY_INNER * usual * len(own):
            inner = [found for found in own if firsts[found[2]] < _FEWEST_STARTS]
            yield from random.sample(inner, min(len(inner), _INNER_A_SHAPE))


def _inner_places(paragraphs: Sequence[str], random: Random) -> Iterator[re.Match[str]]:
    """In a paragraph that opens with a capital and ends with a mark, a sentence needs both. None
    starts in `1,5 Liter`, or in `Why? she asked`."""
    places = defaultdict[str, list[re.Match[str]]](list)
    for text in paragraphs:
        for found in _BEFORE_A_LETTER.finditer(text):
            if found[2].islower() if found[1][-1] in "?!…" else found[2].isupper():
                places[_shape(found[1])].append(found)
    for own in sorted(places.values(), key=len, reverse=True)[:_MOST_SHAPES]:
        yield from random.sample(own, min(len(own), _JOINS_A_SHAPE))
