"""Edits a treebank's own lines, and keeps every byte that need not change."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from spacy_nivre.formats.conll.cells import with_cells
from spacy_nivre.formats.conll.columns import CONLLU_COLUMNS, is_heading
from spacy_nivre.formats.streams import split_lines
from spacy_nivre.treebank.layout import is_quoted
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence

_FIELDS = {"lemma": "lemmas", "upos": "upos", "xpos": "xpos", "feats": "feats"}


def replace_columns(origin: Passage, columns: Mapping[str, Sequence[str]]) -> str:
    """The origin's text with new cells. A file with no HEAD column gains the tree's columns."""
    layout, lines = origin.layout, list(origin.lines)
    if is_quoted(lines[origin.word_lines[0]]):
        columns = {name: list(map(_quote, values)) for name, values in columns.items()}
    present = {place: columns[name] for place, name in enumerate(layout.columns) if name in columns}
    missing = [] if "HEAD" in layout.columns else [columns.get("HEAD"), columns.get("DEPREL")]
    added = [values for values in missing if values]
    if not layout.spaced and not added:
        word_lines = np.asarray(origin.word_lines, np.int32)
        return with_cells(lines, word_lines, list(present), list(present.values()))
    separator = " " if layout.spaced else "\t"
    for word, number in enumerate(origin.word_lines):
        body = lines[number].rstrip("\r\n")
        indent = len(body) - len(body.lstrip("\ufeff \t")) if layout.spaced else 0
        # Cells stand at even places, and what parts them at odd ones.
        pieces = re.split("([ \t]+)" if layout.spaced else "(\t)", body[indent:])
        for column, values in present.items():
            pieces[2 * column] = values[word]
        pieces[2 * len(layout.columns) - 2] += "".join(separator + new[word] for new in added)
        lines[number] = body[:indent] + "".join(pieces) + lines[number][len(body) :]
    if added and layout.format == "conllu-plus":
        declared = r"^(\ufeff?#\s*global\.columns\s*=[^\r\n]*)"
        lines = [re.sub(declared, r"\1 HEAD DEPREL", line) for line in lines]
    return "".join(lines)


def fill_cells(origin: Passage, columns: Mapping[str, Sequence[str]]) -> list[str]:
    """The origin's lines with new values in the blank cells of those columns that it has."""
    layout = origin.layout
    rows = [layout.split(origin.lines[number]) for number in origin.word_lines]
    merged = {}
    for name in columns.keys() & layout.columns:
        old = (row[layout.columns.index(name)] for row in rows)
        # Where spaces part the columns, a cell can have none.
        new = (
            (value.replace(" ", "_") for value in columns[name]) if layout.spaced else columns[name]
        )
        merged[name] = [value if cell in (BLANK, "") else cell for cell, value in zip(old, new)]
    return split_lines(replace_columns(origin, merged)) if merged else origin.lines


def _quote(cell: str) -> str:
    return cell if cell.isdigit() else '"' + cell.replace('"', '""') + '"'


def tree_columns(sentence: Sentence) -> dict[str, Sequence[str]]:
    blanks = [BLANK] * len(sentence)
    heads = blanks if sentence.heads is None else list(map(str, sentence.heads))
    return {"HEAD": heads, "DEPREL": sentence.labels or blanks}


def word_columns(sentence: Sentence) -> dict[str, Sequence[str]]:
    return {
        "FORM": sentence.forms,
        "LEMMA": sentence.lemmas,
        "UPOS": sentence.upos,
        "XPOS": sentence.xpos,
        "FEATS": sentence.feats,
    }


def gap_after(text: str) -> str:
    """What a file's last sentence lacks before another file can follow."""
    tail = text[len(text.rstrip()) :].replace("\r\n", "\n").replace("\r", "\n")
    return "\n" * max(0, 2 - tail.count("\n"))


def in_conllu_columns(origin: Passage) -> str:
    """The same comments, words, range lines and empty nodes, in CoNLL-U's columns."""
    layout, lines, words = origin.layout, [], set(origin.word_lines)
    for number, line in enumerate(origin.lines):
        text = line.lstrip("\ufeff").rstrip("\r\n\t ")
        if text.startswith("#") and number not in words:
            lines += [] if re.match(r"#\s*global\.columns", text) else [text]
        elif text and not is_heading(cells := layout.split(line)):
            named = dict(zip(layout.columns, cells))
            if "ID" not in named:
                named["ID"] = str(origin.word_lines.index(number) + 1)
            lines.append("\t".join(named.get(name) or BLANK for name in CONLLU_COLUMNS))
    return "\n".join(lines) + "\n\n"


def fill_blanks(sentence: Sentence, columns: Mapping[str, Sequence[str]]) -> Sentence:
    """A copy with these lemmas and tags where the sentence has none, in its lines too.

    `_` is also the FEATS of a word with no features, so those are filled only if no word has any.
    """
    new: dict[str, Any] = {}
    for source in columns.keys() & _FIELDS.keys():
        old = getattr(sentence, _FIELDS[source])
        if BLANK in old and (source != "feats" or set(old) == {BLANK}):
            new[source] = [x if cell == BLANK else cell for cell, x in zip(old, columns[source])]
    sentence = replace(sentence, **{_FIELDS[source]: new[source] for source in new})
    if sentence.origin:
        lines = fill_cells(sentence.origin, {source.upper(): new[source] for source in new})
        sentence.origin = replace(sentence.origin, lines=lines)
    return sentence
