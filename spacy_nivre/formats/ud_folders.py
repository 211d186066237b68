"""Folders of Universal Dependencies (UD), whose file names tell the language and the split."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from spacy_nivre.formats.registry import has_treebank_suffix
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import in_order
from spacy_nivre.support.progress import note

# Large treebanks cut a part into several files, such as de_hdt-ud-train-a-1.conllu.
_NAME = re.compile(
    r"(?P<lang>[a-z]{2,3})_.+-ud-(?P<part>train|dev|test)(-[\w-]+)?\.conllu(\.(gz|bz2|xz))?", re.I
)


class Split(NamedTuple):
    """What a command is to train on, and what to score on."""

    train: list[str]
    dev: list[str]
    test: list[str]  # only ever named to the user
    lang: str | None
    is_ud: bool = False


def split_of(inputs: Sequence[str], dev: str | None, lang: str | None = None) -> Split:
    """Takes each UD folder apart, and says how. A `dev` or a `lang` that is given stands."""
    train, found_dev, test, langs = list[str](), list[str](), list[str](), set[str]()
    for path in inputs:
        parts, own_langs = _parts(path)
        langs |= own_langs
        if not (parts["dev"] or parts["test"]):
            train.append(path)  # there is nothing to keep out
            continue
        if not (own := parts["train"] or parts["dev"]):
            cause = "this UD folder has only a test file, which is never trained on unless named."
            raise InputError(path, None, cause)
        train += own
        found_dev += parts["dev"] if parts["train"] else []
        test += parts["test"]
        _name_others(path, parts)
    scored = _dev_files(dev) if dev else found_dev
    if not langs:
        return Split(train, scored, [], lang)
    lang = lang or (min(langs) if len(langs) == 1 else None)
    lines = {"Training on": train, "Scoring on": scored, "Not reading": set(test) - set(scored)}
    for verb, files in lines.items():
        if files:
            note(f"{verb} {', '.join(sorted(Path(file).name for file in files))}.")
    if lang:
        note(f"The language is {lang}.")
    return Split(train, scored, test, lang, is_ud=True)


def _dev_files(path: str) -> list[str]:
    parts, langs = _parts(path)
    if langs and not parts["dev"]:
        raise InputError(path, None, "this UD folder has no dev file. Name the file to score on.")
    return parts["dev"] or [path]


def _parts(path: str) -> tuple[dict[str, list[str]], set[str]]:
    """The files of each part, and their languages. Both are empty unless it is a UD folder.

    A folder of such folders counts as one.
    """
    parts, langs = {"train": list[str](), "dev": list[str](), "test": list[str]()}, set[str]()
    for file in in_order(Path(path).rglob("*-ud-*")) if Path(path).is_dir() else ():
        above = file.relative_to(path).parts[:-1]
        is_aside = any(name[0] == "." or name == "not-to-release" for name in above)
        if not is_aside and (name := _NAME.fullmatch(file.name)):
            parts[name["part"].lower()].append(str(file))
            langs.add(name["lang"].lower())
    return parts, langs


def _name_others(path: str, parts: dict[str, list[str]]) -> None:
    """A treebank that the user has put among UD's files is not to be dropped in silence."""
    known = {Path(file) for files in parts.values() for file in files}
    others = [each for each in Path(path).iterdir() if has_treebank_suffix(each)]
    if names := ", ".join(sorted(each.name for each in others if each not in known)):
        note(f"Left out of {path}: {names}. Name a file to have it read.")
