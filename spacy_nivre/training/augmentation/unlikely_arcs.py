"""A teacher's arcs of a kind that the treebank never has, which are nearly all errors."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from spacy_nivre.treebank.sentence import BLANK, Sentence

_FEWEST_ARCS = 30  # of a relation, to judge by
_HARDLY_EVER = 0.01  # of those arcs
_NEARLY_A_LEAF = 0.05


def _arcs(sentence: Sentence) -> list[tuple[int, str]]:
    """Each word's head and relation."""
    return [(head, x.partition(":")[0]) for head, x in zip(sentence.heads or (), sentence.deprels)]


def without_unlikely_arcs(
    gold: Sequence[Sentence], silver: Iterable[Sentence]
) -> Iterator[Sentence]:
    """An arc loses its label if that never goes with its word's tag, or never comes twice under one
    head and does here. A tree is left out if a word that is always a leaf has a child."""
    totals, doubled, with_children = Counter[str](), Counter[str](), Counter[str]()
    tagged, nested = set[tuple[str, str]](), set[tuple[str, str]]()
    for each in gold:
        arcs = _arcs(each)
        relations = [relation for _, relation in arcs]
        totals.update(relations)
        doubled.update(x for (_, x), count in Counter(arcs).items() if count > 1)
        with_children.update(relations[head - 1] for head in set(each.heads or ()) if head)
        tagged.update(zip(relations, each.upos))
        nested.update((relations[head - 1], x) for head, x in arcs if head)
    known = {x for x, count in totals.items() if count >= _FEWEST_ARCS}
    single = {x for x in known if doubled[x] <= _HARDLY_EVER * totals[x]}
    leaves = {x for x in known if with_children[x] <= _NEARLY_A_LEAF * totals[x]}

    def fits(relation: str, tag: str, count: int) -> bool:
        is_new_pair = relation in known and tag != BLANK and (relation, tag) not in tagged
        return not (is_new_pair or (count > 1 and relation in single))

    for each in silver:
        counts = Counter(arcs := _arcs(each))
        pairs = ((arcs[head - 1][1], x) for head, x in arcs if head)
        if not any(pair[0] in leaves and pair not in nested for pair in pairs):
            labels = [
                label if not head or fits(x, tag, counts[head, x]) else BLANK
                for (head, x), tag, label in zip(arcs, each.upos, each.deprels)
            ]
            yield replace(each, labels=labels)
