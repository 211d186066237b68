"""How a Doc was parsed, and how else it might have been."""

from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc

from spacy_nivre.features.stage import Analysis
from spacy_nivre.model.explanation import Step, explain_sentence
from spacy_nivre.pipeline.annotation.annotator import Annotator, token_tree
from spacy_nivre.treebank.sentence import ROOT


class ScoredTree(NamedTuple):
    """One parse of a sentence. `words` and `heads` are positions in the Doc."""

    score: float
    words: list[int]
    heads: list[int]
    deps: list[str]


def explain_doc(annotator: Annotator, doc: Doc, top: int) -> list[list[Step]]:
    analysis, spans, _ = _analyse(annotator, doc)
    return [
        explain_sentence(annotator.model, analysis, number, analysis.forms[span], top)
        for number, span in enumerate(spans)
    ]


def best_trees(annotator: Annotator, doc: Doc, k: int) -> list[list[ScoredTree]]:
    analysis, spans, positions = _analyse(annotator, doc)
    names, found = annotator.labels, []
    for number, span in enumerate(spans):
        tokens, owners = np.unique(positions[span], return_inverse=True)
        trees: dict[Any, ScoredTree] = {}
        for score, word_heads, labels in annotator.model.parser.k_best(analysis, number, k):
            heads, words = token_tree(owners, word_heads)
            deps = [ROOT if head == n else names[labels[words][n]] for n, head in enumerate(heads)]
            tree = ScoredTree(score, tokens.tolist(), tokens[heads].tolist(), deps)
            trees.setdefault((*tree.heads, *deps), tree)
        found.append(list(trees.values()))
    return found


def _analyse(annotator: Annotator, doc: Doc) -> tuple[Analysis, list[slice], np.ndarray]:
    """A Doc's analysis with its paths; each sentence's words; and each word's token."""
    if not len(doc):
        return Analysis(), [], np.arange(0)
    batch = annotator.read([doc])
    analysis = annotator.analyse(batch, keep_paths=True)
    positions = np.arange(len(doc)) if batch.visible is None else batch.visible
    positions = positions if analysis.owners is None else positions[analysis.owners]
    return analysis, list(map(slice, analysis.offsets, analysis.offsets[1:])), positions
