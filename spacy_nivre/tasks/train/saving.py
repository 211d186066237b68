"""Saves what a command has trained, without harm to what the folder held."""

import json
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from spacy.language import Language
from spacy.util import load_config

from spacy_nivre.formats.listing import Paths, holds_treebank
from spacy_nivre.formats.registry import has_treebank_suffix
from spacy_nivre.model.storage import MODEL_FILE
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.folders import atomic_folder, check_folder, files_in

_OUR_FILES = ("meta.json", "trials.jsonl", "curve.tsv")  # each marks the output of an earlier run


def check_not_a_treebank(folder: Path, inputs: Sequence[Paths | None]) -> None:
    """Catches `train treebank1 treebank2`, where the output was forgotten."""
    named = [
        Path(path).resolve()
        for paths in filter(None, inputs)
        for path in ([paths] if isinstance(paths, str | Path) else paths)
    ]
    if not folder.is_dir() or any(folder.resolve() in path.parents for path in named):
        return
    if folder.resolve() == Path.cwd() or any((folder / name).exists() for name in _OUR_FILES):
        return
    for file in sorted(folder.glob("*")) + sorted(folder.glob("*/*")):
        if file.is_file() and (
            has_treebank_suffix(file) or (file.parent == folder and holds_treebank(file))
        ):
            cause = f"this folder holds a treebank, {file.name}. Name the output folder last."
            raise InputError(folder, None, cause)


def check_destination(nlp: Language, folder: Path) -> None:
    """Fails now, and not after the training."""
    with tempfile.TemporaryDirectory() as scratch:
        nlp.to_disk(scratch, exclude=nlp.component_names)
        names = [*files_in(Path(scratch)), *(Path(name, MODEL_FILE) for name in nlp.pipe_names)]
    check_folder(folder, names, _is_trained_pipeline(folder))


def _is_trained_pipeline(folder: Path) -> bool:
    """Whether it holds a parser and nothing else, as `train` leaves it."""
    with suppress(Exception):  # the files may be anything of the user's
        (name,) = load_config(folder / "config.cfg")["components"]
        meta = folder / "meta.json"
        has_vectors = meta.exists() and json.loads(meta.read_bytes())["vectors"]["width"]
        return (folder / name / MODEL_FILE).is_file() and not has_vectors
    return False


def save_pipeline(nlp: Language, folder: Path) -> None:
    with atomic_folder(folder, key_file="meta.json") as new:
        nlp.to_disk(new)
