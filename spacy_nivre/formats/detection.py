"""Tells a file's format: by `--format`, then by the columns named, its ending and its content."""

import re

from spacy_nivre.formats.conll.recognition import is_treebank, lists_words
from spacy_nivre.formats.conll.spreadsheets import delimiter_of
from spacy_nivre.formats.contract import DOCUMENTS, TEXT, Format, Reading
from spacy_nivre.formats.registry import FORMATS, by_ending
from spacy_nivre.formats.streams import Input, plain_suffix
from spacy_nivre.formats.tables.delimited import find_header
from spacy_nivre.formats.tables.documents import place_of
from spacy_nivre.formats.tables.json_documents import is_object
from spacy_nivre.support.errors import InputError
from spacy_nivre.treebank.batch import GIVEN_CUTS

_AS_TEXT = "Save its text in a .txt file."
# What users may bring and we do not read: its endings, its first bytes, and what to say.
_FOREIGN = (
    (".pdf", rb"%PDF-\d", f"a PDF file. {_AS_TEXT}"),
    (".docx .doc .odt .rtf", rb"PK\x03\x04.*word/|\{\\rtf", f"a word processor's file. {_AS_TEXT}"),
    (".zip .tar .tgz", rb"PK\x03\x04|.{257}ustar[\0 ][0 ]", "an archive of files. Unpack it."),
    (".feather .arrow", rb"ARROW1\0", "an Arrow file. Save it as Parquet."),
    (".srt .vtt", rb"WEBVTT|\d+\s+\d\d:\d\d:\d\d,\d+ -->", f"a file of subtitles. {_AS_TEXT}"),
    (
        "",
        rb'\s*(\[\s*)?\{[^[]*"paragraphs"\s*:\s*\[',
        "spaCy 2's JSON format. Make a DocBin of it with `python -m spacy convert`.",
    ),
)
_PAGE = re.compile(r"\s*<(!doctype html|html)[\s>]", re.IGNORECASE)
_JSON_ARRAY = re.compile(r'\s*\[\s*\{\s*"')


def format_of(source: Input, reading: Reading) -> Format:
    names_columns = bool(reading.text_column or reading.id_column)
    # With a column, `--format lines` says how each row's text is cut.
    if reading.format and not (names_columns and reading.format in GIVEN_CUTS):
        return FORMATS[reading.format]
    named = by_ending(source.name)
    if named and names_columns and named.holds != DOCUMENTS and not named.has_signature:
        named = None
    if named and named.has_signature:
        return named
    signed = [x for x in FORMATS.values() if x.has_signature and x.has_signature(source.head)]
    if named and named.holds == TEXT and not signed:
        return named
    _refuse_foreign(source, by_content=not signed)
    if signed:
        return signed[0]
    if named and named.name not in ("csv", "tsv"):  # which may hold a treebank
        return named
    return _by_content(source, reading, named or (FORMATS["csv"] if names_columns else None))


def _refuse_foreign(source: Input, by_content: bool) -> None:
    head, suffix = source.head.removeprefix(b"\xef\xbb\xbf"), plain_suffix(source.name)
    found = [what for endings, _, what in _FOREIGN if suffix in endings.split()]
    found += [what for _, start, what in _FOREIGN if by_content and re.match(start, head, re.S)]
    if found:
        raise InputError(source.name, None, f"this is {found[0]}")


def _by_content(source: Input, reading: Reading, table: Format | None) -> Format:
    """Prose, unless the file is known to be a `table`, or its lines are plainly something else."""
    lines = [line.lstrip("\ufeff") for line in source.first_lines()]
    if is_object(next((line for line in lines if line.strip()), "")):
        return FORMATS["jsonl"]
    if _JSON_ARRAY.match("".join(lines[:20])):
        return FORMATS["json"]
    if _PAGE.match("".join(lines[:20])) and not table:
        return FORMATS["html"]
    header = find_header(lines, reading.text_column or "text")
    has_trees = is_treebank(lines) or delimiter_of(lines)
    if header:
        names, rows = header.split(lines)
        is_words = has_trees and not reading.text_column and lists_words(names, rows)
        # Prose too may start with the word "text" and a comma, but then a space follows.
        is_grid = names[1:] and rows and f"{header.delimiter} " not in lines[0] and not has_trees
        is_plain = header.start == 0 and (is_grid or place_of("id", names) is not None)
        if not is_words and (table or is_plain):
            return table or FORMATS["csv"]
    return FORMATS["conllu"] if has_trees else table or FORMATS[TEXT]
