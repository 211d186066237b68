"""Decides which sentences are fit to learn from, and says what was left out."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.progress import tell
from spacy_nivre.treebank.sentence import BLANK, UNIVERSAL_TAGS, UNLABELLED, Sentence, fault_of


def screen(sentences: Sequence[Sentence], name: str = "Training data") -> list[Sentence]:
    """The sentences with real trees, with one spelling for missing labels and universal tags."""
    faults = list(map(_fault, sentences))
    kept = [sentence for sentence, fault in zip(sentences, faults) if not fault]
    remarks = [
        f"Left out {count:,} with {fault}. The first: {_place(sentences[faults.index(fault)])}."
        for fault, count in Counter(filter(None, faults)).most_common()
    ]
    if not kept or (remarks and max(map(len, kept)) == 1):
        raise NivreError(
            f"{name}: none of the examples or sentences has a whole dependency tree. Each word "
            f"needs a head. {' '.join(remarks)}".rstrip()
        )
    kept = _with_universal_tags(_with_blank_labels(kept, remarks), remarks)
    words = sum(map(len, kept))
    used = f"{name}: using {len(kept):,} of {len(sentences):,} sentences, with {words:,} words."
    tell("\n  ".join([used, *remarks]), warn=bool(remarks))
    return kept


def _fault(sentence: Sentence) -> str | None:
    if sentence.heads is None:
        return "no heads"
    if sentence.surroundings.arcless:
        return "labels but no heads, in a Doc where each word is its own head"
    if len(sentence) > 1 and not any(sentence.heads):
        return "a placeholder tree, in which every HEAD is 0"
    fault = fault_of(sentence)
    return fault and {"cycle": "a cycle"}.get(fault, "heads for only some words")


def _place(sentence: Sentence) -> str:
    file, line = sentence.place()
    return f"{file}, line {line}" if line else f"{file}: {' '.join(sentence.forms[:5])!r}"


def _with_blank_labels(sentences: list[Sentence], remarks: list[str]) -> list[Sentence]:
    def arc_labels(sentence: Sentence) -> list[str]:
        return [label for head, label in zip(sentence.heads or (), sentence.deprels) if head]

    if all({BLANK, UNLABELLED}.issuperset(arc_labels(sentence)) for sentence in sentences):
        return sentences
    # A Doc has no way to leave an arc unlabelled, and says `dep`.
    sentences = [
        replace(each, labels=None)
        if each.origin is None and set(arc_labels(each)) == {UNLABELLED}
        else each
        for each in sentences
    ]
    if blank := sum(arc_labels(sentence).count(BLANK) for sentence in sentences):
        remarks.append(f"{blank:,} arcs have no label, so only their heads are learnt.")
    return sentences


def _with_universal_tags(sentences: list[Sentence], remarks: list[str]) -> list[Sentence]:
    counts = Counter(tag for sentence in sentences for tag in sentence.upos)
    untagged = counts.pop(BLANK, 0)
    other = [tag for tag in counts if tag.upper() not in UNIVERSAL_TAGS]
    n_other = sum(counts[tag] for tag in other)
    if counts and untagged:
        remarks.append(f"{untagged:,} words have no coarse tag, so none is learnt from them.")
    if 10 * n_other > counts.total():
        return sentences  # a tag set of the treebank's own
    if other:
        listed = ", ".join(other[:5])
        remarks.append(f"{n_other:,} words have a coarse tag that is not universal: {listed}.")
    capitals = {tag: tag.upper() for tag in counts.keys() - UNIVERSAL_TAGS - set(other)}
    if not capitals:
        return sentences
    count = sum(counts[tag] for tag in capitals)
    remarks.append(
        f"{count:,} words have a universal tag in lower case, which is read as capitals."
    )
    return [replace(s, upos=[capitals.get(tag, tag) for tag in s.upos]) for s in sentences]
