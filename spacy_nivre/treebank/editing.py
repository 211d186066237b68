"""Changes cells in a treebank's own lines, and no other byte."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

from spacy_nivre.treebank.cells import replace_cells
from spacy_nivre.treebank.formats import is_quoted
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence


def replace_columns(origin: Passage, columns: Mapping[str, Sequence[str]]) -> list[str]:
    """The origin's lines with new cells. A file with no HEAD column gains the tree's columns."""
    layout, lines = origin.layout, list(origin.lines)
    if is_quoted(lines[origin.word_lines[0]]):
        columns = {name: list(map(_quote, values)) for name, values in columns.items()}
    present = {
        layout.columns.index(name): columns[name] for name in columns.keys() & layout.columns
    }
    missing = [] if "HEAD" in layout.columns else [columns.get("HEAD"), columns.get("DEPREL")]
    added = [values for values in missing if values]
    if not layout.spaced and not added and len(layout.columns) - 1 not in present:
        places = sorted(present)
        neighbours = places and places[-1] - places[0] == len(places) - 1
        for run in [places] if neighbours else [[place] for place in places]:
            replace_cells(lines, origin.word_lines, run[0], *[present[place] for place in run])
        return lines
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
    return lines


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
    return replace_columns(origin, merged) if merged else origin.lines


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


def with_new_trees(sentences: Sequence[Sentence]) -> Sequence[Sentence | Passage]:
    """Neighbouring sentences whose trees have changed, ready to write: as one passage if they
    were read from lines, since that is far quicker to send between processes."""
    origins = [sentence.origin for sentence in sentences if sentence.origin]
    layouts = {origin.layout for origin in origins}
    if len(origins) < len(sentences) or len(layouts) != 1:
        return [replace(sentence, origin=None) for sentence in sentences]
    lines: list[str] = []
    for origin, sentence in zip(origins, sentences):
        if lines and origin.first_line == 1:
            lines += gap_after("".join(lines[-3:]))
        lines += replace_columns(origin, tree_columns(sentence))
    return [replace(origins[0], lines=lines, layout=origins[0].layout.with_tree())]


def gap_after(text: str) -> str:
    """What a file's last sentence lacks before another file can follow."""
    tail = text[len(text.rstrip()) :].replace("\r\n", "\n").replace("\r", "\n")
    return "\n" * max(0, 2 - tail.count("\n"))
