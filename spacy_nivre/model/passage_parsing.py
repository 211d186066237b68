"""Parses a tidy passage of a treebank whole, with no object for each sentence."""

from dataclasses import replace

import numpy as np

from spacy_nivre.features.lexicon import Words
from spacy_nivre.model.model import Model
from spacy_nivre.treebank.cells import tidy_passage
from spacy_nivre.treebank.formats import is_quoted
from spacy_nivre.treebank.sentence import BLANK, Passage, normal_feats
from spacy_nivre.treebank.table_writer import with_arcs

_COLUMNS = {"form": 1, "lemma": 2, "upos": 3, "xpos": 4, "feats": 5}


def parse_passage(model: Model, passage: Passage) -> Passage | None:
    """The passage with new trees, its lines joined into one. None if it needs more care."""
    lines = passage.lines
    if not (passage.layout.has_ten_columns and _COLUMNS.keys() >= set(model.inputs)):
        return None
    if (found := tidy_passage(lines, [_COLUMNS[name] for name in model.inputs])) is None:
        return None
    word_lines, offsets, columns = found
    sources = dict(zip(model.inputs, columns))
    tags = (tag for name in model.needed_tags for tag in sources[name])
    if model.needed_tags and all(tag == BLANK for tag in tags):
        return None
    if any(is_quoted(lines[number]) for number in word_lines[offsets[:-1]].tolist()):
        return None
    if "feats" in sources:
        sources["feats"] = list(map(normal_feats, sources["feats"]))
    analysis = model.analyse(Words(sources, offsets))
    heads = model.parser.treebank_heads(analysis).astype(np.int32)
    labels = model.parser.label_names[analysis.labels].tolist()
    return replace(passage, lines=[with_arcs(lines, word_lines, heads, labels)])
