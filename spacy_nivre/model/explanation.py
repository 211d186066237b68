"""Each transition of a parse, with what decided it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.decoding import replay
from spacy_nivre.decoding.engine import Engine
from spacy_nivre.features.lexicon import FIRST_VALUE
from spacy_nivre.features.space import FeatureSpace, value_text
from spacy_nivre.features.stage import Analysis
from spacy_nivre.model.model import Model
from spacy_nivre.morphology.tagger import full_tag_strings
from spacy_nivre.support.strings import printable
from spacy_nivre.transitions.stepper import Stepper

_UNSEEN = -1e29  # scores below this belong to moves that training never showed
_WORDS_SHOWN = 6


class Reason(NamedTuple):
    """One cause of a move. `weight`, if any, is what it adds to it over the runner-up."""

    text: str
    weight: float | None


@dataclass(frozen=True)
class Step:
    """One transition of a parse, with the state that it was taken in and what decided it."""

    stack: list[str]  # from the bottom to the top
    input: list[str]
    transition: str
    arc: tuple[str, str, str] | None  # head, label, dependent
    scores: dict[str, float | None]  # of the legal moves; empty if there was only one
    reasons: list[Reason]

    def __str__(self) -> str:
        stack = ["…"] * (len(self.stack) > _WORDS_SHOWN) + self.stack[-_WORDS_SHOWN:]
        waiting = self.input[:_WORDS_SHOWN] + ["…"] * (len(self.input) > _WORDS_SHOWN)
        arc = "  {} --{}--> {}".format(*self.arc) if self.arc else ""
        scores = [f"{move} {'-' if s is None else f'{s:.2f}'}" for move, s in self.scores.items()]
        lines = [
            f"{self.transition}{arc}",
            f"    stack   [{' '.join(stack)}]",
            f"    input   [{' '.join(waiting)}]",
            f"    scores  {', '.join(scores) or 'the only legal move'}",
        ]
        for text, weight in self.reasons:
            lines.append(f"    {'because' if weight is None else f'{weight:+7.2f}'} {text}")
        return printable("\n".join(lines))


class ValueNames:
    """The values of a model's features, as a person would write them."""

    def __init__(self, model: Model) -> None:
        self.lexicon, self.moves = model.lexicon, model.parser.system.moves
        self.labels = list(map(str, model.parser.labels))
        tags = full_tag_strings(model.lexicon, model.tagger) if model.tagger else {}
        self.full_tags = ["/".join(filter(None, own)) for own in zip(*tags.values())]

    def equation(self, space: FeatureSpace, feature: int, value: int) -> str:
        read = space.reads[feature]
        text = value_text(read, value, self.lexicon, self.labels, self.moves, self.full_tags)
        return f"{space.names[feature]} = {text}"


def explain_sentence(
    model: Model, analysis: Analysis, sentence: int, forms: Sequence[str], top: int
) -> list[Step]:
    """The steps of one sentence, whose words are `forms`. The analysis must have its paths."""
    parser = model.parser
    engine, moves = parser.engine_for(analysis, sentence), parser.system.moves
    words = ["", *(forms[::-1] if parser.mirrored else forms)]
    state = Stepper(parser.system, parser.workspace(analysis, sentence))
    steps, arcs, names = [], [], ValueNames(model)
    by_row = dict(enumerate(forms, FIRST_VALUE + int(analysis.offsets[sentence])))
    for move in analysis.paths[sentence]:
        first = engine.first
        guide = first if first and _is_sure(first, state, engine.lead) else engine
        space, scorer = guide.transition.space, guide.transition.scorer
        values, scores, classes, labels = replay.look(guide, state)
        legal = sorted(state.legal(), key=lambda other: -scores[other])
        shown, reasons = {}, []
        if len(legal) > 1:
            shown = {moves[m]: scores[m] if scores[m] > _UNSEEN else None for m in legal}
            rival = next(other for other in legal if other != move)
            found = scorer.reasons(values, classes[move], classes[rival])
            reasons = _reasons(names, space, values, found, top, by_row)
            if scores[rival] > scores[move]:
                reasons.insert(0, Reason(f"the {parser.decoder.name} decoder saw further", None))
        stack, waiting = ([words[word] for word in side] for side in (state.stack, state.buffer))
        steps.append(Step(stack, waiting, moves[move], None, shown, reasons))
        arcs.append(replay.advance(engine, state, move, labels[move]))
    replay.finish(engine, state)
    final = [str(parser.labels[label]) for label in state.labels]
    return [
        replace(step, arc=(words[arc[0]], final[arc[1] - 1], words[arc[1]])) if arc else step
        for step, arc in zip(steps, arcs)
    ]


def _is_sure(first: Engine, state: Stepper, lead: float) -> bool:
    scores = replay.look(first, state)[1]
    best, *others = sorted((scores[move] for move in state.legal()), reverse=True)
    return all(other <= best - lead for other in others)


def _reasons(
    names: ValueNames,
    space: FeatureSpace,
    values: np.ndarray,
    found: Sequence[Any],
    top: int,
    forms: dict[int, str],
) -> list[Reason]:
    """`forms` are the sentence's, by their values in the column VECTOR."""

    def show(feature: int) -> str:
        name, value = space.names[feature], int(values[feature])
        if name.startswith("VECTOR ") and value in forms:
            return f"{name} = {forms[value]}"
        return names.equation(space, feature, value)

    notes = [reason for reason in found if reason[2] is None]
    weighed = sorted((r for r in found if r[2] is not None), key=lambda r: -(r[2] or 0))
    return [
        Reason(" ".join(filter(None, [note, " & ".join(map(show, features))])) or "bias", weight)
        for note, features, weight in notes + weighed[:top]
    ]
