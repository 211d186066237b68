"""Every file format, by its name and by its endings."""

from fnmatch import fnmatchcase
from pathlib import Path

from spacy_nivre.formats.conll import conll
from spacy_nivre.formats.contract import TREES, Format
from spacy_nivre.formats.docbin import docbin
from spacy_nivre.formats.streams import plain_suffix
from spacy_nivre.formats.tables import delimited, excel, json_documents, parquet
from spacy_nivre.formats.text import html, markdown, plain

_LISTED = (
    *conll.FORMATS,
    docbin.FORMAT,
    *plain.FORMATS,
    html.FORMAT,
    markdown.FORMAT,
    *delimited.FORMATS,
    *json_documents.FORMATS,
    parquet.FORMAT,
    excel.FORMAT,
)
FORMATS = {each.name: each for each in _LISTED}


def by_ending(path: str | Path) -> Format | None:
    suffix = plain_suffix(path)
    return next(
        (x for x in FORMATS.values() for end in x.endings if fnmatchcase(suffix, end)), None
    )


def has_treebank_suffix(path: str | Path) -> bool:
    format = by_ending(path)
    return format is not None and format.holds == TREES
