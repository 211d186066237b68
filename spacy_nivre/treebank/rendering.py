"""Writes a sentence's lines afresh, in a format of one's choice."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from spacy_nivre.treebank.editing import tree_columns, word_columns
from spacy_nivre.treebank.formats import CONLLU_COLUMNS, FORMATS, is_heading
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence, are_universal, ud_feats
from spacy_nivre.treebank.surface import surface_of

OPENINGS = {"newdoc": "# newdoc\n# newpar\n", "newpar": "# newpar\n", "": ""}
_ESCAPES = {" ": r"\s", "\t": r"\t", "\r": r"\r", "\n": r"\n"}
_SPACES = re.compile(r"\s{2,}|[\t-\r\x1c-\x1f\x85\u2028\u2029]")


def format_sentence(sentence: Sentence, format: str = "conllu", name: object = 1) -> str:
    """`name` is its `sent_id`, if the format has them and it has none."""
    origin = sentence.origin
    if format == "conllu" and origin and origin.layout.format.startswith("conllu"):
        return _as_conllu(origin)
    columns = word_columns(sentence) | tree_columns(sentence)
    columns["ID"] = [str(word) for word in range(1, len(sentence) + 1)]
    if "UPOS" not in FORMATS[format][0]:
        pairs = zip(sentence.xpos, sentence.upos)
        columns["XPOS"] = [coarse if fine == BLANK else fine for fine, coarse in pairs]
    if origin is None:
        columns["FEATS"] = list(map(ud_feats, sentence.feats))
        if format == "conllu" or are_universal(sentence.deprels):
            columns["DEPREL"] = ["root" if x == "ROOT" else x for x in sentence.deprels]
        if format == "conllu" and sentence.heads:
            columns["UPOS"] = ["X" if tag == BLANK else tag for tag in sentence.upos]
    lines = []
    if format == "conllu":
        surface, opens = surface_of(sentence), sentence.surroundings.opens
        lines += OPENINGS[opens].splitlines()
        lines += [f"# sent_id = {name}", f"# text = {as_cell(surface.text)}"]
        columns["MISC"] = list(_spaces(sentence, [" " * space for space in surface.spaces]))
    blanks = [BLANK] * len(sentence)
    names = FORMATS[format][0] + {"conll2008": ("",), "conll2009": ("", "")}.get(format, ())
    rows = zip(*(map(as_cell, columns.get(name.lstrip("*"), blanks)) for name in names))
    if format == "conllu" and sentence.multiword:
        rows = _with_ranges(list(map(list, rows)), sentence.multiword)  # type: ignore[assignment]
    text = "\n".join([*lines, *map("\t".join, rows)]) + "\n\n"
    return text if origin else unicodedata.normalize("NFC", text)


def _with_ranges(
    rows: list[list[str]], multiword: Mapping[int, tuple[str, int]]
) -> Iterator[list[str]]:
    """A multiword token's line comes before its words, and takes their record of spaces."""
    for first, row in enumerate(rows):
        if first in multiword:
            form, end = multiword[first]
            before = [part for part in row[-1].split("|") if part.startswith("SpacesBefore")]
            misc = "|".join(part for part in [rows[end - 1][-1], *before] if part != BLANK)
            yield [f"{first + 1}-{end}", as_cell(form), *[BLANK] * 7, misc or BLANK]
            for word in rows[first:end]:
                word[-1] = BLANK
        yield row


def as_cell(text: str) -> str:
    return text if text.isalnum() else _SPACES.sub(" ", text).strip() or BLANK


def _spaces(sentence: Sentence, otherwise: Sequence[str]) -> Iterator[str]:
    """Each word's MISC, from which the text can be rebuilt."""
    before = sentence.surroundings.space_before
    for gap in sentence.gaps or otherwise:
        after = "SpaceAfter=No" if not gap else "" if gap == " " else f"SpacesAfter={escaped(gap)}"
        yield "|".join(filter(None, [after, before and f"SpacesBefore={escaped(before)}"])) or BLANK
        before = ""


@lru_cache(maxsize=64)
def escaped(space: str) -> str:
    return "".join(_ESCAPES.get(each) or f"\\u{ord(each):04X}" for each in space)


def _as_conllu(origin: Passage) -> str:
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
