"""A model's decision trees, as text and as a drawing."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

from spacy_nivre.decoding.engine import Classifier
from spacy_nivre.guides.guide import MOVES
from spacy_nivre.guides.scorer import Scorer
from spacy_nivre.guides.trees.divided_scorer import DividedScorer, NodeScorer
from spacy_nivre.guides.trees.forest_scorer import ForestScorer
from spacy_nivre.model.explanation import ValueNames
from spacy_nivre.model.model import Model
from spacy_nivre.model.template_values import values_of_key
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.strings import printable

_ROW, _INDENT, _LETTER = 22, 26, 8  # pixels


class Row(NamedTuple):
    """One node of a decision tree, as a line of text."""

    depth: int
    text: str


def tree_rows(model: Model) -> list[Row]:
    found = [
        row
        for name, each in model.parser.classifiers.items()
        if _has_tree(each.scorer)
        for row in _Trees(model, each).rows(
            each.scorer, name.replace("_", " ").replace("moves", "transitions"), 0
        )
    ]
    if not found:
        raise NivreError(
            "this model has no decision tree. Train one with --config decision-tree, or with "
            "--guide tree or --guide decision-tree."
        )
    return found


def _has_tree(scorer: Scorer) -> bool:
    if isinstance(scorer, DividedScorer):
        return any(map(_has_tree, (*scorer.parts, scorer.rest)))
    return isinstance(scorer, NodeScorer | ForestScorer)


class _Trees(ValueNames):
    """Spells out the trees of one of a model's classifiers."""

    def __init__(self, model: Model, classifier: Classifier) -> None:
        super().__init__(model)
        self.space, self.classes = classifier.space, classifier.classes
        self.names_moves = classifier is model.parser.classifiers[MOVES]

    def rows(self, scorer: Scorer, title: str, depth: int) -> Iterator[Row]:
        if isinstance(scorer, NodeScorer):
            title += f": {scorer.size:,} instances, {scorer.accuracy:.2f}% right"
            scorer = scorer.inner
        yield Row(depth, title)
        if isinstance(scorer, DividedScorer):
            for value, part in zip(scorer.values.tolist(), scorer.parts):
                test = self.equation(self.space, scorer.feature, value)
                yield from self.rows(part, test, depth + 1)
            other = f"{self.space.names[scorer.feature]} = any other"
            yield from self.rows(scorer.rest, other, depth + 1)
        elif isinstance(scorer, NodeScorer):
            yield from self.rows(scorer, "its own tree", depth + 1)
        elif isinstance(scorer, ForestScorer):
            roots = scorer.fields["roots"].tolist()
            for number, root in enumerate(roots, 1):
                if len(roots) > 1:
                    yield Row(depth + 1, f"tree {number} of {len(roots)}")
                yield from self._binary_rows(scorer, root, depth + 1 + (len(roots) > 1))

    def _binary_rows(self, forest: ForestScorer, root: int, top: int) -> Iterator[Row]:
        """A run of failed tests stays at one depth, as `else if`: it may be thousands long."""
        fields = forest.fields
        branches = fields["branches"].reshape(-1, 2).tolist()
        pending = [(root, top, "")]
        while pending:
            node, depth, otherwise = pending.pop()
            unequal, equal = branches[node]
            if unequal < 0:
                yield Row(depth, f"{otherwise.strip() or 'always'}: {self._leaf(forest, node)}")
                continue
            test = self._test(int(fields["tests"][node]), int(fields["keys"][node]))
            pending.append((unequal, depth, "else "))
            if branches[equal][0] < 0:
                yield Row(depth, f"{otherwise}if {test}: {self._leaf(forest, equal)}")
            else:
                yield Row(depth, f"{otherwise}if {test}")
                pending.append((equal, depth + 1, ""))

    def _leaf(self, forest: ForestScorer, node: int) -> str:
        """Its commonest class, and that one's share of the training states that end there."""
        cells = slice(*forest.fields["starts"][node : node + 2])
        shares = forest.fields["shares"][cells]
        move, label = self.classes[:, forest.fields["classes"][cells][shares.argmax()]]
        names = [self.moves[move]] if self.names_moves else []
        names += [self.labels[label]] if label >= 0 else []
        return f"{' '.join(names)} ({shares.max() / shares.sum():.0%})"

    def _test(self, template: int, key: int) -> str:
        values = values_of_key(self.space, template, key, self.lexicon, len(self.labels))
        if values is None:
            names = (self.space.names[n] for n in self.space.templates.groups[template])
            return f"{' + '.join(names)} = #{key:016x}"
        return " & ".join(self.equation(self.space, *each) for each in values.items())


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
