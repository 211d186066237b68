"""Attachment scores, counted a sentence at a time. docs/interface.md defines each."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from spacy_nivre.evaluation.alignment import Pair, pair_up
from spacy_nivre.support.errors import NivreError, check_choice
from spacy_nivre.treebank.sentence import CONTENT_RELATIONS, Sentence

CONVENTIONS = ("conll18", "conllx")


class Word(NamedTuple):
    """A word that counts, with labels as the convention compares them."""

    number: int
    gold_head: int
    head: int
    gold_label: str
    label: str


@lru_cache(maxsize=1 << 16)
def is_punctuation(form: str) -> bool:
    return all(unicodedata.category(character)[0] == "P" for character in form)


def scored_words(pair: Pair, convention: str) -> list[Word]:
    gold = pair.gold
    if gold.heads is None:
        raise NivreError("a gold sentence has no heads.")
    gold_labels, labels = gold.deprels, pair.labels
    if convention == "conll18":
        gold_labels = [label.partition(":")[0] for label in gold_labels]
        labels = [label.partition(":")[0] for label in labels]
    words = map(
        Word._make, zip(range(1, len(gold) + 1), gold.heads, pair.heads, gold_labels, labels)
    )
    if convention == "conll18":
        return list(words)
    return [word for word, form in zip(words, gold.forms) if not is_punctuation(form)]


def percent(part: float, whole: float) -> float | None:
    return 100 * part / whole if whole else None


class Tally:
    """The running counts behind the scores."""

    def __init__(self, convention: str = "conll18") -> None:
        check_choice("convention", convention, CONVENTIONS)
        self.convention = convention
        self.counts = Counter[str]()
        self.sentence_sums = {"uas": 0.0, "las": 0.0}

    def add(self, pair: Pair) -> list[Word]:
        words, counts = scored_words(pair, self.convention), self.counts
        attached = [word for word in words if word.head == word.gold_head]
        right = [word.label for word in attached if word.label == word.gold_label]
        found = [word.label for word in words if word.label]
        counts["matched_words"] += len(found)
        found += [
            label.partition(":")[0] if self.convention == "conll18" else label
            for form, label in pair.spurious
            if self.convention == "conll18" or not is_punctuation(form)
        ]
        counts["sentences"] += 1
        counts["system_sentences"] += pair.system_sentences
        counts["matched_sentences"] += pair.same_bounds
        counts["words"] += len(words)
        counts["system_words"] += len(found)
        counts["right_heads"] += len(attached)
        counts["right_labels"] += sum([word.label == word.gold_label for word in words])
        counts["right_both"] += len(right)
        content = CONTENT_RELATIONS.__contains__
        counts["content"] += sum([content(word.gold_label) for word in words])
        counts["system_content"] += sum(map(content, found))
        counts["right_content"] += sum(map(content, right))
        if words:
            counts["scored_sentences"] += 1
            self.sentence_sums["uas"] += len(attached) / len(words)
            self.sentence_sums["las"] += len(right) / len(words)
        self._add_yamada(pair)
        return words

    def _add_yamada(self, pair: Pair) -> None:
        """Yamada and Matsumoto leave out punctuation under either convention."""
        arcs = list(zip(pair.gold.heads or (), pair.heads, pair.gold.forms))
        inner = [gold == head for gold, head, form in arcs if gold and not is_punctuation(form)]
        roots_right = all(head == 0 for gold, head, _ in arcs if gold == 0)
        self.counts["inner_words"] += len(inner)
        self.counts["right_inner"] += sum(inner)
        self.counts["right_roots"] += roots_right
        self.counts["complete"] += roots_right and all(inner)

    def scores(self) -> dict[str, Any]:
        counts = self.counts
        if not counts["words"]:
            raise NivreError("there are no words to score.")
        # The mean of both counts, which makes each score an F1 where the words differ.
        words = (counts["words"] + counts["system_words"]) / 2
        content = (counts["content"] + counts["system_content"]) / 2
        sentences = (counts["sentences"] + counts["system_sentences"]) / 2
        kept = ("sentences", "words", "system_words", "right_heads", "right_labels", "right_both")
        return {
            "convention": self.convention,
            "uas": percent(counts["right_heads"], words),
            "las": percent(counts["right_both"], words),
            "label_accuracy": percent(counts["right_labels"], words),
            "clas": percent(counts["right_content"], content),
            "sentence_uas": percent(self.sentence_sums["uas"], counts["scored_sentences"]),
            "sentence_las": percent(self.sentence_sums["las"], counts["scored_sentences"]),
            "dependency_accuracy": percent(counts["right_inner"], counts["inner_words"]),
            "root_accuracy": percent(counts["right_roots"], counts["sentences"]),
            "complete_match": percent(counts["complete"], counts["sentences"]),
            "words_found": percent(counts["matched_words"], words),
            "sentences_found": percent(counts["matched_sentences"], sentences),
            "counts": {name: counts[name] for name in kept},
        }


def score_parse(
    gold: Iterable[Sentence], system: Iterable[Sentence], convention: str = "conll18"
) -> dict[str, Any]:
    tally = Tally(convention)
    for pair in pair_up(gold, system):
        tally.add(pair)
    return tally.scores()
