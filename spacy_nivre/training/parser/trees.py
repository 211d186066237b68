"""A treebank's trees, in the form that one transition system builds."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from spacy_nivre.config.settings import Settings
from spacy_nivre.guides.guide import CLASSIFIERS
from spacy_nivre.model.parser import parsing_tree
from spacy_nivre.training.augmentation.silver_trees import silver_marks
from spacy_nivre.transitions.gold import GoldTrees
from spacy_nivre.transitions.projectivize import Label
from spacy_nivre.treebank.sentence import BLANK, Sentence

_WORDS_PER_LIFT = 50_000  # a lifted label rarer than one in so many words is not worth a class
_ROOT, _LEFT, _RIGHT = range(3)


class TrainingTrees:
    """The training trees, projectivized and numbered for one transition system.

    `classes` has each classifier's table of classes, as `Classifier` takes it.
    """

    def __init__(self, settings: Settings, sentences: Sequence[Sentence]) -> None:
        trees = [
            parsing_tree(sentence, settings.encoding, settings.mirrored) for sentence in sentences
        ]
        counts = Counter(label for _, labels in trees for label in labels)
        rarest = counts.total() / _WORDS_PER_LIFT
        # A blank label is a missing one, unless no root, or no other word, has a label.
        arcs = {(not head, label) for tree in trees for head, label in zip(*tree)}
        labelled = {is_root for is_root, label in arcs if label.name != BLANK}
        missing = {
            (is_root, label)
            for is_root, label in arcs
            if label.name == BLANK and is_root in labelled and not label.extra_root
        }
        learnt = {label for _, label in arcs - missing}
        kept = {
            label: label
            if count >= rarest and (label.head_name != BLANK or False not in labelled)
            else Label(label.name, extra_root=label.extra_root)
            for label, count in counts.most_common()
            if label in learnt
        }
        self.labels = tuple(dict.fromkeys(kept.values()))
        numbers = {label: self.labels.index(plain) for label, plain in kept.items()}
        self.silver = silver_marks(sentences)
        self.heads = [heads for heads, _ in trees]
        self.label_numbers = [
            [-1 if (not head, label) in missing else numbers[label] for head, label in zip(*tree)]
            for tree in trees
        ]
        self.gold = GoldTrees(settings.system, self.heads, self.label_numbers)
        self.classes = self._class_tables(settings.labelling == "joint")

    def _class_tables(self, joint: bool) -> dict[str, np.ndarray]:
        seen: list[set[int]] = [set(), set(), set()]
        for heads, labels in zip(self.heads, self.label_numbers):
            for word, (head, label) in enumerate(zip(heads, labels), 1):
                seen[_ROOT if not head else _LEFT if word < head else _RIGHT].add(label)
        seen = [labels - {-1} for labels in seen]
        sides = [
            [(side, label) for label in sorted(seen[side] or seen[_LEFT] | seen[_RIGHT] or {0})]
            for side in (_ROOT, _LEFT, _RIGHT)
        ]
        moves = [(0, -1), (1, -1), (2, -1), (3, -1)]
        if joint:
            moves = [moves[0], *sides[_LEFT], *sides[_RIGHT], moves[3]]
            sides = [sides[_ROOT], sides[_LEFT][:1], sides[_RIGHT][:1]]
        tables = zip(CLASSIFIERS, [moves, *sides])
        return {name: np.array(pairs, np.int32).T.copy() for name, pairs in tables}
