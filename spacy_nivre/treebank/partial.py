"""Partly annotated sentences, in which a word whose head is not known has the head -1."""

from collections.abc import Sequence
from itertools import chain, pairwise

from spacy_nivre.treebank.sentence import BLANK, Sentence

NO_HEAD = -1
_UNSET = "-"  # the label that annotation tools give to a word that heads itself for want of an arc
_COLUMNS = ("forms", "lemmas", "upos", "xpos", "feats")


def is_partial(sentence: Sentence) -> bool:
    return NO_HEAD in (sentence.heads or ())


def has_tags(sentence: Sentence) -> bool:
    return any(tag != BLANK for tag in chain(sentence.upos, sentence.xpos, sentence.feats))


def rejoined(sentences: Sequence[Sentence]) -> list[Sentence]:
    """One Doc's sentences or, if it lacks some arcs, one sentence of all its words.

    spaCy starts a sentence at the first known descendant of each root, which is then too late.
    """
    heads: list[int] = []
    for each in sentences:
        start = len(heads)
        for head, label in zip(each.heads or [NO_HEAD] * len(each), each.deprels):
            heads.append(head + start if head > 0 else NO_HEAD if label == _UNSET else head)
    if NO_HEAD not in heads or set(heads) == {NO_HEAD}:
        return [each for each in sentences if _UNSET not in each.deprels or NO_HEAD not in heads]

    def joined(columns: Sequence[Sequence[str]]) -> list[str]:
        return list(chain.from_iterable(columns))

    labels = [BLANK if x == _UNSET else x for x in joined([each.deprels for each in sentences])]
    whole = Sentence(*(joined([getattr(x, name) for x in sentences]) for name in _COLUMNS))  # type: ignore[arg-type]
    whole.heads, whole.labels, whole.surroundings = heads, labels, sentences[0].surroundings
    return [whole]


def cut_at(sentence: Sentence, offsets: Sequence[int]) -> list[Sentence]:
    """No known arc may cross a cut."""
    assert sentence.heads is not None
    pieces = []
    for start, end in pairwise(offsets):
        piece = Sentence(*(getattr(sentence, name)[start:end] for name in _COLUMNS))
        piece.heads = [head - start if head > 0 else head for head in sentence.heads[start:end]]
        piece.labels = sentence.deprels[start:end]
        piece.extra = {name: values[start:end] for name, values in sentence.extra.items()}
        pieces.append(piece)
    return pieces
