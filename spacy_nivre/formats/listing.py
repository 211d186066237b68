"""Which files a command reads, and whether each is a treebank or raw text."""

import re
from collections.abc import Iterable
from pathlib import Path

from spacy_nivre.formats.conll.columns import TEXT_FORMATS
from spacy_nivre.formats.conll.recognition import is_docbin, is_treebank
from spacy_nivre.formats.conll.spreadsheets import delimiter_of
from spacy_nivre.formats.streams import Input, open_input, plain_suffix
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import in_order
from spacy_nivre.support.progress import tell

Paths = str | Path | Iterable[str | Path]
_TREEBANK_SUFFIXES = (".conll", ".tab", ".malt", ".dep", ".dp", ".cupt", ".spacy")
_TEXT_SUFFIXES = (".txt", ".text", "")
_DOCUMENTATION = re.compile(
    r"(readme|licen[cs]e|copying|changelog|contributing)(\.(txt|md|rst))?|stats\.xml|eval\.log"
)
_SPACY_2 = re.compile(rb'(\xef\xbb\xbf)?\s*\[?\s*\{[^[]*"paragraphs"\s*:\s*\[')


def has_treebank_suffix(path: str | Path) -> bool:
    return plain_suffix(path).startswith(_TREEBANK_SUFFIXES)


def refuse_spacy_2(source: Input) -> None:
    if _SPACY_2.match(source.head):
        cause = "this is spaCy 2's JSON format. Make a DocBin of it with `python -m spacy convert`."
        raise InputError(source.name, None, cause)


def is_raw_text(source: Input, format: str | None, encoding: str | None) -> bool:
    """A file is raw text unless its suffix or its lines are plainly a treebank's."""
    if format is not None:
        return format in TEXT_FORMATS
    if has_treebank_suffix(source.name) or is_docbin(source.head) or _SPACY_2.match(source.head):
        return False
    lines = source.first_lines(encoding)
    return not (is_treebank(lines) or delimiter_of(lines))


def holds_treebank(file: Path) -> bool:
    """For a file in a folder, which may be anything."""
    try:
        with open_input(file) as source:
            return not is_raw_text(source, None, None)
    except InputError:
        return has_treebank_suffix(file)


def list_files(
    paths: Paths, *, treebanks: bool = True, texts: bool = False, quiet: bool = False
) -> list[str | Path]:
    """A folder gives its files of the kinds wanted, by name, or all if it has none of them."""
    files: list[str | Path] = []
    for path in [paths] if isinstance(paths, str | Path) else paths:
        if str(path) == "-" or not Path(path).is_dir():
            files.append(path)
            continue
        inside = [
            file
            for file in in_order(Path(path).rglob("*"))
            if file.is_file() and not any(part[0] == "." for part in file.relative_to(path).parts)
        ]
        data = [file for file in inside if not _DOCUMENTATION.fullmatch(file.name.lower())]
        if not data:
            raise InputError(path, None, "the folder holds no files to read.")
        wanted = [file for file in data if _is_wanted(file, treebanks, texts)] or data
        left_out = [str(file.relative_to(path)) for file in sorted(set(inside) - set(wanted))]
        if left_out and not quiet:
            more = f", and {len(left_out) - 10} more" * (len(left_out) > 10)
            names = ", ".join(left_out[:10]) + more
            tell(f"Left out of {path}: {names}. Name a file to have it read.", warn=False)
        files += wanted
    return files


def _is_wanted(file: Path, treebanks: bool, texts: bool) -> bool:
    return (texts and plain_suffix(file) in _TEXT_SUFFIXES) or (treebanks and holds_treebank(file))
