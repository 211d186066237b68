"""The decision trees of the guide `tree`, as text and as a drawing."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from spacy_nivre.features.space import FeatureSpace, value_text
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.guides.trees.divided_scorer import DividedScorer, NodeScorer
from spacy_nivre.model.model import Model
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.strings import printable

_ROW, _INDENT, _LETTER = 22, 26, 8  # pixels


class Row(NamedTuple):
    """One node of a decision tree, as a line of text."""

    depth: int
    text: str


def tree_rows(model: Model) -> list[Row]:
    def rows(node: Scorer, space: FeatureSpace, title: str, depth: int) -> Iterator[Row]:
        if not isinstance(node, NodeScorer):
            return
        yield Row(depth, f"{title}: {node.size:,} instances, {node.accuracy:.2f}% right")
        if isinstance(split := node.inner, DividedScorer):
            read, name = space.reads[split.feature], space.names[split.feature]
            for value, part in zip(split.values.tolist(), split.parts):
                text = value_text(read, value, model.lexicon, labels, model.parser.system.moves)
                yield from rows(part, space, f"{name} = {text}", depth + 1)
            yield from rows(split.rest, space, f"{name} = any other", depth + 1)

    labels = list(map(str, model.parser.labels))
    found = [
        row
        for name, each in model.parser.classifiers.items()
        for row in rows(
            each.scorer, each.space, name.replace("_", " ").replace("moves", "transitions"), 0
        )
    ]
    if not found:
        raise NivreError("this model has no decision tree. Train one with --guide tree.")
    return found


def tree_text(rows: list[Row]) -> str:
    return "".join(f"{'    ' * row.depth}{printable(row.text)}\n" for row in rows)


def tree_drawing(rows: list[Row]) -> str:
    parts, last_at_depth = [], {}
    for number, (depth, text) in enumerate(rows, 1):
        x, y = _INDENT * depth + 12, _ROW * number
        last_at_depth[depth] = y
        if depth:
            line = f"M{x - _INDENT} {last_at_depth[depth - 1] + 4}V{y}H{x}"
            parts.append(f'<path d="{line}" fill="none" stroke="#999"/>')
        parts.append(f'<circle cx="{x}" cy="{y}" r="4" fill="#2b6cb0"/>')
        parts.append(f'<text x="{x + 10}" y="{y + 4}">{escape(printable(text))}</text>')
    height = _ROW * (len(rows) + 1)
    width = max(_INDENT * row.depth + _LETTER * len(printable(row.text)) for row in rows) + 30
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'font-family="sans-serif" font-size="13"><rect width="100%" height="100%" fill="#fff"/>'
        f"{''.join(parts)}</svg>\n"
    )
