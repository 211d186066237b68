"""The column layouts of treebank files, and how to tell them apart."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.layout import Layout

CONLLU_COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_CONLLX = (*CONLLU_COLUMNS[:8], "PHEAD", "PDEPREL")
# A name with a star is read where the plain one is blank.
_CONLL2008 = ("ID", "*FORM", "*LEMMA", "XPOS", "", "FORM", "LEMMA", "*XPOS", "HEAD", "DEPREL")
_CONLL2009 = ("ID", "FORM", "LEMMA", "*LEMMA", "XPOS", "*XPOS", "FEATS", "*FEATS", "HEAD", "",
              "DEPREL", "")  # fmt: skip

# For each format: its columns, and how many of them a file may have.
COLUMN_FORMATS: dict[str, tuple[tuple[str, ...], Sequence[int]]] = {
    "conllu": (CONLLU_COLUMNS, (10,)),
    "conllu-plus": ((), ()),
    "conllx": (_CONLLX, (10, 8, 6)),
    "conll2008": (_CONLL2008, (*range(10, 1000), 8)),
    "conll2009": (_CONLL2009, range(12, 1000)),
    "malt-tab": (("FORM", "XPOS", "HEAD", "DEPREL"), (4, 3, 2)),
    "urke": (("ID", "FORM", "XPOS", "HEAD"), (4, 3, 2)),
    "talbanken76": (("ID", "FORM", "XPOS", "HEAD", "DEPREL"), (5,)),
}
_ID = re.compile(r"\d+([-.]\d+)?")
_ID_HEADINGS = {"id", "#", "no", "no.", "nr", "index", "idx", "n"}
_WORD_HEADINGS = {"form", "word", "token", "lex", "text"}
_OTHER_HEADINGS = {"pos", "postag", "tag", "xpos", "upos", "lemma", "head", "part of speech"}


def is_heading(cells: Sequence[str]) -> bool:
    names = [cell.lower().strip('"') for cell in cells]
    if names[0] in _ID_HEADINGS:
        names = names[1:]
    return (
        len(names) > 1
        and names[0] in _WORD_HEADINGS
        and names[1] in _OTHER_HEADINGS
        and not any(name.isdigit() for name in names)
    )


def detect_layout(lines: Sequence[str], format: str | None = None) -> Layout:
    """The layout that most of a file's first lines have. The reader reports those that differ."""
    texts = [text for line in lines if (text := line.strip("\ufeff\r\n\t "))]
    plain = [text for text in texts if not text.startswith("#")] or texts
    layout = Layout("", (), spaced=2 * sum("\t" in text for text in plain) < len(plain))
    declared = re.match(r"#\s*global\.columns\s*=(.*)", texts[0]) if texts else None
    if declared or format == "conllu-plus":
        columns = tuple(declared[1].split()) if declared else ()
        if "FORM" not in columns:
            raise NivreError("CoNLL-U Plus starts with '# global.columns =', and needs FORM there.")
        return replace(layout, format="conllu-plus", columns=columns)
    rows = [cells for cells in map(layout.split, plain) if not is_heading(cells)]
    if not rows or all(text.startswith("#") and "\t" not in text for text in plain):
        raise NivreError("the file holds no sentences.")
    width = Counter(map(len, rows)).most_common(1)[0][0]
    format = format or _recognise([row for row in rows if len(row) == width], texts)
    columns, widths = COLUMN_FORMATS[format]
    if width not in widths:
        width = widths[0]
    return replace(layout, format=format, columns=columns[:width])


def _recognise(rows: list[list[str]], texts: list[str]) -> str:
    width = len(rows[0])

    def mostly(column: int, pattern: str | re.Pattern[str]) -> bool:
        return 2 * sum(bool(re.fullmatch(pattern, row[column])) for row in rows) > len(rows)

    if width == 2 and mostly(0, _ID) and any(row[0] == "1" for row in rows):
        return "urke"
    if not mostly(0, _ID) or width < 3:
        if width == 2 or (width in (3, 4) and mostly(2, r"\d+|_")):
            return "malt-tab"
        raise NivreError(
            "this is not a treebank in a known format: its lines have neither word numbers nor "
            "Malt-TAB's two to four columns. Raw text is for `parse` (a .txt file, or --format "
            "text) and `train --teacher`."
        )
    if width <= 5:
        return "urke" if width < 5 else "talbanken76"
    repeats_form = 2 * sum(row[1] == row[5] != "_" for row in rows) > len(rows)
    if width > 10 and not (mostly(6, r"\d+") and not mostly(8, r"\d+")):
        return "conll2009" if mostly(9, r"\d+|_") and not repeats_form else "conll2008"
    if repeats_form and not mostly(6, r"\d+"):
        return "conll2008"
    only_conllu = any(text.startswith("#") for text in texts) or not all(
        row[0].isdigit() for row in rows
    )
    if width in (6, 8) or (width == 10 and not only_conllu and mostly(8, r"\d+")):
        return "conllx"
    return "conllu"
