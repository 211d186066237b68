"""Where the errors are: by label, by kind of arc, by tag and by sentence length."""

from bisect import bisect_right
from collections import Counter, defaultdict
from typing import Any

from spacy_nivre.evaluation.alignment import NO_HEAD, Pair
from spacy_nivre.evaluation.scores import Word, percent
from spacy_nivre.transitions.projectivize import crossing_arcs
from spacy_nivre.treebank.sentence import BLANK

_ARC_LENGTHS = {0: "root", 1: "1", 2: "2", 3: "3-6", 7: "7+"}
_SENTENCE_LENGTHS = {1: "1-10", 11: "11-20", 21: "21-30", 31: "31-40", 41: "41+"}
_ORDER = [*_ARC_LENGTHS.values(), *_SENTENCE_LENGTHS.values()]
_CONFUSIONS = 15


def _band(bands: dict[int, str], amount: int) -> str:
    return list(bands.values())[bisect_right(list(bands), amount) - 1]


class Breakdowns:
    """Counts of right and wrong arcs, by label, length and other groups."""

    def __init__(self) -> None:
        # For each breakdown and each of its groups, the counts.
        self.arcs: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        self.words: dict[str, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
        self.confusions = Counter[tuple[str, str]]()

    def add(self, pair: Pair, words: list[Word]) -> None:
        gold = pair.gold
        gold_crossing = set(crossing_arcs(gold.heads or ()))
        crossing = set(crossing_arcs([max(head, 0) for head in pair.heads]))
        for word in words:
            attached = word.head == word.gold_head
            right = attached and word.label == word.gold_label
            self._add_arc("gold", word.number, word.gold_head, gold_crossing, attached)
            self._count("by_label", word.gold_label, "gold", right)
            if word.head != NO_HEAD:
                self._add_arc("system", word.number, word.head, crossing, attached)
            if word.label:
                self._count("by_label", word.label, "system", right)
                self.confusions[word.gold_label, word.label] += word.label != word.gold_label
            coarse, fine = gold.upos[word.number - 1], gold.xpos[word.number - 1]
            for name, group in (
                ("by_tag", fine if coarse == BLANK else coarse),
                ("by_sentence_length", _band(_SENTENCE_LENGTHS, len(gold))),
            ):
                self.words[name][group].update(words=1, uas=int(attached), las=int(right))

    def _add_arc(self, side: str, word: int, head: int, crossing: set[int], right: bool) -> None:
        for name, group in (
            ("by_arc_length", _band(_ARC_LENGTHS, abs(head - word) if head else 0)),
            ("by_direction", "root" if not head else "left" if head < word else "right"),
            ("by_projectivity", "non-projective" if word in crossing else "projective"),
        ):
            self._count(name, group, side, right)

    def _count(self, name: str, group: str, side: str, right: bool) -> None:
        counts = self.arcs[name][group]
        counts[side] += 1
        counts["right " + side] += right

    def scores(self) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for name, groups in self.arcs.items():
            found[name] = {group: _precision_and_recall(groups[group]) for group in _sorted(groups)}
        for name, groups in self.words.items():
            found[name] = {group: _attachment(groups[group]) for group in _sorted(groups)}
        found["confusions"] = [
            {"gold": gold, "system": system, "count": count}
            for (gold, system), count in (+self.confusions).most_common(_CONFUSIONS)
        ]
        return found


def _sorted(groups: dict[str, Counter[str]]) -> list[str]:
    if set(groups) <= set(_ORDER):
        return sorted(groups, key=_ORDER.index)
    return sorted(groups, key=lambda name: (-groups[name]["gold"] - groups[name]["words"], name))


def _precision_and_recall(counts: Counter[str]) -> dict[str, Any]:
    precision = percent(counts["right system"], counts["system"])
    recall = percent(counts["right gold"], counts["gold"])
    f1 = 2 * precision * recall / (precision + recall) if precision and recall else 0.0
    sizes = {"gold": counts["gold"], "system": counts["system"]}
    return {**sizes, "precision": precision, "recall": recall, "f1": f1}


def _attachment(counts: Counter[str]) -> dict[str, Any]:
    words = counts["words"]
    return {"words": words} | {name: percent(counts[name], words) for name in ("uas", "las")}
