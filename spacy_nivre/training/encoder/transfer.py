"""Transfer: a new encoder model begins with the weights of one for another language.

The new model has its own lexicon, tags and labels. Those that the two share are matched by name.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, cast

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE
from spacy_nivre.guides.guide import LEFT_LABELS, RIGHT_LABELS
from spacy_nivre.model.model import Model
from spacy_nivre.model.parser import Parser
from spacy_nivre.morphology.tagger import coarse_source, full_tag_strings
from spacy_nivre.morphology.vector_tagger import VectorTagger
from spacy_nivre.training.encoder.learner import Learner
from spacy_nivre.training.encoder.weights import Weights, thaw
from spacy_nivre.transitions.projectivize import Label
from spacy_nivre.treebank.sentence import BLANK, UNIVERSAL_TAGS, Sentence, are_universal

_ENOUGH_WORDS = 1500  # for a treebank to show the tags and labels that its language needs


def placeholders(start: Model, sentences: Sequence[Sentence]) -> list[Sentence]:
    """Two-word trees with the universal tags and labels that a few sentences have not yet shown.

    They give the new model those classes, and it never learns from them.
    """
    if sum(map(len, sentences)) >= _ENOUGH_WORDS:
        return []
    shown = {tag for each in sentences for tag in each.upos}
    root = next(x for head, x in zip(sentences[0].heads or (), sentences[0].deprels) if not head)
    tags = [min(shown)]
    if UNIVERSAL_TAGS.issuperset(shown) and start.lexicon.has_universal_tags:
        tags = sorted(set(start.lexicon.sources["upos"].strings) - shown) or tags
    labels = {label for each in sentences for label in each.deprels}
    if not are_universal({*labels, *start.parser.arc_labels}):
        return []
    arcs = sorted(
        {
            (side, _relation(start.parser.labels[label]))
            for part in (LEFT_LABELS, RIGHT_LABELS)
            for side, label in start.parser.classifiers[part].classes.T.tolist()
        }
    )
    word, blanks, trees = sentences[0].forms[0], [BLANK] * 2, []
    for number, (side, relation) in enumerate(arcs):
        tag = tags[number % len(tags)]
        upos = blanks if tag in shown else [tag] * 2
        heads, names = ([2, 0], [relation, root]) if side == 1 else ([0, 1], [root, relation])
        trees.append(Sentence([word] * 2, blanks, upos, blanks, blanks, heads, names))
    return trees


def transfer(start: Model, learner: Learner) -> None:
    """Gives a learner the weights of `start`'s tagger and parser. It has the encoder already."""
    old, model = thaw(start)[0], learner.model
    if isinstance(start.tagger, VectorTagger) and isinstance(model.tagger, VectorTagger):
        known = dict(_score_columns(start))
        for name, column in _score_columns(model):
            for key in [("tagger", "weights"), ("tagger", "biases")] if name in known else ():
                learner.weights[key][..., column] = old[key][..., known[name]]
    if _design(start.parser) == _design(model.parser):
        learner.weights["products", "weights"][:] = old["products", "weights"]
        labels = _nearest_labels(model.parser.labels, start.parser.labels)
        for part in model.parser.classifiers:
            _transfer_classifier(part, start.parser, old, learner, labels)


def _design(parser: Parser) -> tuple[Any, ...]:
    """Parsers that agree in this give their weights the same meaning."""
    classifiers = parser.classifiers.items()
    shapes = {x: (each.space.names, each.scorer.fields["rows"].shape) for x, each in classifiers}
    return parser.system.name, parser.mirrored, parser.engine.is_joint, shapes


def _score_columns(model: Model) -> Iterable[tuple[tuple[str, str], int]]:
    """What each of the tagger's scores is of, such as `("feats", "Case=Nom")`, and its column."""
    tagger = cast(VectorTagger, model.tagger)
    strings, choice = full_tag_strings(model.lexicon, tagger), tagger.choice.fields
    coarse = coarse_source(model.lexicon)
    for column, first in enumerate(choice["groups"][:-1].tolist()):
        yield (coarse, strings[coarse][first]), column
    # A part's name is not saved. It is the one that the same full tags have.
    by_name, by_column = defaultdict[Any, list[int]](list), defaultdict[int, list[int]](list)
    for number, columns in enumerate(np.split(choice["parts"], choice["starts"][1:-1])):
        for column in columns.tolist():
            by_column[column].append(number)
        for feature in filter(
            None, strings["feats"][number].split("|") if "feats" in strings else ()
        ):
            by_name["feats", feature].append(number)
    rivals = defaultdict[tuple[int, ...], list[int]](list)
    for column, full_tags in by_column.items():
        rivals[tuple(full_tags)].append(column)
    for name, full_tags in by_name.items():
        if free := rivals[tuple(full_tags)]:
            yield name, free.pop()


def _relation(label: Label) -> str:
    return label.name.partition(":")[0]


def _nearest_labels(labels: Sequence[Label], known: Sequence[Label]) -> list[int | None]:
    """For each, the number of the same label, or else of the commonest with its relation."""
    usual = {_relation(label): number for number, label in reversed(list(enumerate(known)))}
    exact = {label: number for number, label in enumerate(known)}
    return [exact.get(x, exact.get(Label(x.name), usual.get(_relation(x)))) for x in labels]


def _transfer_classifier(
    part: str, parser: Parser, old: Weights, learner: Learner, labels: list[int | None]
) -> None:
    weights, classifier = learner.weights, learner.model.parser.classifiers[part]
    weights[part, "rows"][:] = old[part, "rows"]
    starts = classifier.scorer.fields["starts"].tolist()
    for name, first, end in zip(classifier.space.names, starts, starts[1:]):
        if name.startswith("DEP "):  # whose values are the labels' numbers
            for number, known in enumerate(labels[: end - first - FIRST_VALUE]):
                row = first + (FIRST_VALUE + (known or 0)) % (end - first)
                weights[part, "rows"][first + FIRST_VALUE + number] = old[part, "rows"][row]
    classes = parser.classifiers[part].classes.T.tolist()
    places = {(move, label): place for place, (move, label) in enumerate(classes)}
    for number, (move, label) in enumerate(classifier.classes.T.tolist()):
        if (place := places.get((move, label if label < 0 else labels[label]))) is not None:
            for name in ("outputs", "biases"):
                weights[part, name][number] = old[part, name][place]
        else:
            weights[part, "outputs"][number] = 0
