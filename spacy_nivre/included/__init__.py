"""The models that come with the package. Each is a folder here, with a `manifest.json`."""

import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from spacy_nivre.model import storage
from spacy_nivre.model.model import Model
from spacy_nivre.support.errors import InputError
from spacy_nivre.words.tokenizer import Tokenizer

UD, SPACY = "ud", "spacy"  # the schemes of labels and tags
MANIFEST_FILE = "manifest.json"
TOKENIZER_FILE = "tokenizer.nivre"  # a model without one is for spaCy's tokens
HOME = Path(__file__).parent


class Manifest(NamedTuple):
    """What there is to know of an included model without opening it."""

    language: str
    scheme: str
    description: str
    licence: str
    sources: list[dict[str, str]]  # each has its `name`, its `use` and its `terms`
    scores: dict[str, Any]  # the `method`, and `figures` by name
    labels: list[str]  # spaCy asks for them even of a pipeline that will load another model
    automatic: bool = False  # whether a component of this language uses it unasked


def folder(name: str) -> Path:
    return HOME / name


def names() -> list[str]:
    return sorted(path.parent.name for path in HOME.glob(f"*/{storage.MODEL_FILE}"))


def is_included(name: str | Path) -> bool:
    """A pipeline's folder of the same name comes first."""
    return name in names() and not (Path(name) / "meta.json").exists()


@cache
def manifest(name: str) -> Manifest:
    return Manifest(**json.loads((folder(name) / MANIFEST_FILE).read_bytes()))


def of_language(language: str | None) -> dict[str, Manifest]:
    return {name: manifest(name) for name in names() if manifest(name).language == language}


def tokenizer(name: str) -> Tokenizer | None:
    path = folder(name) / TOKENIZER_FILE
    return storage.read_tokenizer(path) if path.exists() else None


@cache
def model(name: str) -> Model:
    path = folder(name) / storage.MODEL_FILE
    if (found := storage.read(path)) is None:
        raise InputError(path, None, "it holds no parser. Install spacy-nivre again.")
    return found
