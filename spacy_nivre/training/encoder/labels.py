"""Gives a learning model the labels that new sentences bring."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spacy_nivre.decoding.engine import Classifier
from spacy_nivre.features.lexicon import Words
from spacy_nivre.guides.encoder.vector_scorer import VectorScorer
from spacy_nivre.guides.guide import LEFT_LABELS, MOVES, RIGHT_LABELS, ROOT_LABELS
from spacy_nivre.model.parser import parsing_tree
from spacy_nivre.training.encoder.batches import Tree
from spacy_nivre.training.encoder.learner import Learner
from spacy_nivre.transitions.projectivize import Label
from spacy_nivre.treebank.sentence import BLANK, ROOT, Sentence

_SIDES = (ROOT_LABELS, LEFT_LABELS, RIGHT_LABELS)  # in the order of their moves
_HANDICAP = 0.2  # in log odds, of a new class against the one that it starts as a copy of


def add_labels(learner: Learner, labels: Sequence[Label]) -> None:
    """They are never chosen until an example has shown them."""
    model = learner.model.with_parser(labels=(*learner.model.parser.labels, *labels))
    if calibration := model.calibration:
        odds = np.pad(calibration.label_odds, (0, len(labels)), "median")
        calibration = replace(calibration, label_odds=odds)
    learner.use(replace(model, calibration=calibration))


def numbered_trees(learner: Learner, sentences: Sequence[Sentence]) -> list[Tree]:
    """The sentences' trees in the model's terms. It gains the labels and classes that it lacks."""
    parser = learner.model.parser
    numbers = {label: number for number, label in enumerate(parser.labels)}
    root = int(parser.classifiers[ROOT_LABELS].classes[1, 0])

    def number(head: int, label: Label) -> int:
        if label in numbers and label.name != BLANK:
            return numbers[label]
        if not head and label.name in (BLANK, ROOT, "root"):
            return root
        if label.name == BLANK:
            return numbers.get(label, -1) if set(parser.label_names) <= {BLANK, "root"} else -1
        # A new way to lift an arc is too rare to learn.
        return numbers.setdefault(Label(label.name, extra_root=label.extra_root), len(numbers))

    encoded = (parsing_tree(each, parser.projectivize, parser.mirrored) for each in sentences)
    trees = [(heads, list(map(number, heads, labels))) for heads, labels in encoded]
    if len(numbers) > len(parser.labels):
        add_labels(learner, list(numbers)[len(parser.labels) :])
    _add_classes(learner, sentences, trees)
    return trees


def _add_classes(learner: Learner, sentences: Sequence[Sentence], trees: Sequence[Tree]) -> None:
    """A new class starts as the one that the model now gives to its words most often."""
    parser = learner.model.parser
    parts = (ROOT_LABELS, MOVES, MOVES) if parser.engine.is_joint else _SIDES
    known = [list(map(tuple, parser.classifiers[part].classes.T.tolist())) for part in parts]
    known_pairs = set().union(*known)
    places = defaultdict[tuple[int, int], list[tuple[int, int]]](list)
    for sentence, (heads, labels) in enumerate(trees):
        for word, (head, label) in enumerate(zip(heads, labels), 1):
            pair = (0 if not head else 1 if word < head else 2, label)
            if label >= 0 and pair not in known_pairs:
                places[pair].append((sentence, len(heads) - word if parser.mirrored else word - 1))
    if not places:
        return
    model = learner.frozen()
    analysis = model.analyse(Words.of(sentences, model.inputs))
    for (side, label), own in places.items():
        votes = Counter(analysis.labels[analysis.offsets[x] + word] for x, word in own)
        rivals = [number for number, pair in enumerate(known[side]) if pair[0] == side]
        parent = max(rivals, key=lambda number: votes[known[side][number][1]])
        _add_class(learner, parts[side], (side, label), parent)


def _add_class(learner: Learner, part: str, meaning: tuple[int, int], parent: int) -> None:
    weights, model = learner.weights, learner.model
    old = model.parser.classifiers[part]
    for name in ("outputs", "biases"):
        weights[part, name] = np.concatenate([weights[part, name], weights[part, name][[parent]]])
    weights[part, "biases"][-1] -= _HANDICAP
    learner.parents[part].append(parent)
    grown = {name: weights[part, name].copy() for name in ("outputs", "biases")}
    classes = np.ascontiguousarray(np.column_stack([old.classes, meaning]), np.int32)
    new = Classifier(old.space, VectorScorer(**old.scorer.fields | grown), classes)
    learner.use(model.with_parser(classifiers=model.parser.classifiers | {part: new}))
