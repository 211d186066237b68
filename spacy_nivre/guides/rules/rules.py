"""Nilsson's guide of rules from tag to tag, with priorities (his sections 4.1.1 and 4.1.2)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE
from spacy_nivre.features.templates import Templates
from spacy_nivre.formats.streams import read_text
from spacy_nivre.guides.guide import Guide, Instances
from spacy_nivre.guides.rules.backoff import fallback, frequencies
from spacy_nivre.guides.rules.priority_scorer import from_entries
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.support.errors import InputError, check_choice, unknown_name

# The moves that an action tries, in order.
_ACTIONS = {
    "left": ["Left-Arc"],
    "right": ["Right-Arc"],
    "none": ["Reduce", "Shift"],
    "reduce": ["Reduce"],
    "shift": ["Shift"],
}
_PRIORITY = ["Left-Arc", "Right-Arc", "Reduce", "Shift"]


@dataclass(frozen=True)
class Rules(Guide):
    """A table of moves for pairs of tags, written by the user or induced.

    path: a file of rules; the manual gives its form. Without one, each pair of tags takes
    the treebank's moves in order of frequency. Labels that no rule gives are found in that way too.
    tag: the tags that rules name, CPOS or POS.
    """

    name = "rules"
    feature_variant = "memory"
    thread_safe = True
    path: str | None = None
    tag: str = "CPOS"

    def __post_init__(self) -> None:
        check_choice("tag", self.tag, ("CPOS", "POS"))

    def required_features(self) -> list[str]:
        return [f"{self.tag} LEFT 0", f"{self.tag} RIGHT 0"]

    def _fit(self, instances: Instances, seed: int) -> Scorer:
        left, right = map(instances.feature, self.required_features())
        templates = Templates(
            [(left, right), (left,), (right,), ()], instances.templates.n_features
        )
        chooses_move = len({move for move, _ in instances.meanings}) > 1
        keys, classes, priorities = frequencies(instances, templates)
        if not self.path:
            return from_entries(templates, fallback(instances, []) - 5, keys, classes, priorities)
        written = list(self._entries(self.path, instances, templates, chooses_move))
        own = [
            np.array([entry[column] for entry in written], dtype)
            for column, dtype in enumerate((np.uint64, int, float))
        ]
        if chooses_move:
            return from_entries(templates, fallback(instances, _PRIORITY) - 5, *own)
        joined = map(np.concatenate, zip(own, (keys, classes, priorities)))
        return from_entries(templates, fallback(instances, []) - 5, *joined)

    def _entries(
        self, path: str, instances: Instances, templates: Templates, chooses_move: bool
    ) -> Iterator[tuple[int, int, float]]:
        """Earlier lines get higher priorities, and all are above those of the treebank."""
        tags = list(instances.strings[self.required_features()[0]])
        frequency = fallback(instances, [])
        rules = [
            (number, words)
            for number, words in enumerate(map(str.split, read_text(path).split("\n")), 1)
            if words and (words[0][0] != "#" or words[0] in tags)
        ]
        if not rules:
            raise InputError(path, None, "the file holds no rules.")
        for place, (number, words) in enumerate(rules):
            if len(words) not in (3, 4):
                raise InputError(path, number, "a rule is: LEFT_TAG RIGHT_TAG ACTION [LABEL].")
            label = words[3] if len(words) == 4 else None
            for kind, name, known in (
                ("tag", words[0], [*tags, "*"]),
                ("tag", words[1], [*tags, "*"]),
                ("action", words[2], _ACTIONS),
                *[("label", label, instances.label_names)] * (label is not None),
            ):
                if name not in known:
                    raise InputError(path, number, unknown_name(kind, name, known))
            values = np.zeros((1, templates.n_features), np.uint32)
            for feature, tag in zip(templates.groups[0], words):
                values[0, feature] = 0 if tag == "*" else FIRST_VALUE + tags.index(tag)
            key = templates.keys(values)[0, 2 * (words[0] == "*") + (words[1] == "*")]
            moves = _ACTIONS[words[2]]
            for target, (move, name) in enumerate(instances.meanings):
                if move in moves and (name == label or (chooses_move and None in (name, label))):
                    rank = len(rules) - place - moves.index(move) / 2
                    yield key, target, 2 + rank + frequency[target]
