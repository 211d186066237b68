"""Which files a command reads."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from spacy_nivre.formats.contract import TREES, Format, Reading
from spacy_nivre.formats.detection import format_of
from spacy_nivre.formats.registry import by_ending, has_treebank_suffix
from spacy_nivre.formats.streams import open_input, plain_suffix
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import in_order
from spacy_nivre.support.progress import tell

Paths = str | Path | Iterable[str | Path]
_TEXT_SUFFIXES = (".txt", ".text", "")
_DOCUMENTATION = re.compile(
    r"(readme|licen[cs]e|copying|changelog|contributing)(\.(txt|md|rst))?|stats\.xml|eval\.log"
)


def holds_treebank(file: Path) -> bool:
    """For a file in a folder, which may be anything."""
    try:
        with open_input(file) as source:
            return format_of(source, Reading()).holds == TREES
    except InputError:
        return has_treebank_suffix(file)


def list_files(
    paths: Paths,
    *,
    treebanks: bool = True,
    texts: bool = False,
    formats: Sequence[Format] = (),
    quiet: bool = False,
) -> list[str | Path]:
    """A folder gives its files of the kinds wanted, by name, or all if it has none of them."""

    def is_wanted(file: Path) -> bool:
        if formats:
            return by_ending(file) in formats
        return (texts and plain_suffix(file) in _TEXT_SUFFIXES) or (
            treebanks and holds_treebank(file)
        )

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
        wanted = [file for file in data if is_wanted(file)] or data
        left_out = [str(file.relative_to(path)) for file in sorted(set(inside) - set(wanted))]
        if left_out and not quiet:
            more = f", and {len(left_out) - 10} more" * (len(left_out) > 10)
            names = ", ".join(left_out[:10]) + more
            tell(f"Left out of {path}: {names}. Name a file to have it read.", warn=False)
        files += wanted
    return files
