"""The models that come with the package. Each is a folder here, with a `manifest.json`."""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from spacy_nivre.model import storage
from spacy_nivre.model.model import Model
from spacy_nivre.segmentation.tokenizer import Tokenizer
from spacy_nivre.support.errors import InputError

UD, SPACY, TIGER = "ud", "spacy", "tiger"  # the schemes of labels and tags
ANY_LANGUAGE = "xx"  # spaCy's code for that, and the name of the model that learnt from all
MANIFEST_FILE = "manifest.json"
TOKENIZER_FILE = "tokenizer.nivre"  # a model without one is for spaCy's tokens
HOME = Path(__file__).parent
NOTICES = HOME / "notices"


class Manifest(NamedTuple):
    """What there is to know of an included model without opening it."""

    language: str
    scheme: str
    description: str  # which starts with the language's name and a comma
    weakness: str
    licence: str
    sources: list[dict[str, Any]]  # each has its `name`, `use` and `terms`, and any `notices`
    scores: dict[str, Any]  # the `method`, `figures` by name, and any peers' `published` LAS
    labels: list[str]  # spaCy asks for them even of a pipeline that will load another model
    fingerprint: str = ""  # of its vocabulary
    recipe: dict[str, Any] | None = None  # the settings that the workflow rebuilds it with
    cuts_clitics: bool = False  # so many that spaCy's tokenizer, which leaves them on, will not do
    strange_words: float = 0.1  # the share of words that it lacks, in new text of its language
    checks: dict[str, float] | None = None  # from scripts/check_language.py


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


def notices(name: str) -> dict[str, str]:
    """The texts that its sources require to go with every copy of a model, by file name."""
    files = (file for source in manifest(name).sources for file in source.get("notices", ()))
    return {file: (NOTICES / file).read_text("utf-8") for file in files}


def fingerprint(model: Model) -> str:
    """A digest of a model's vocabulary, which saving and updating leave as it is."""
    words = "\n".join(model.lexicon.sources["form"].strings)
    return hashlib.sha256(words.encode(errors="surrogatepass")).hexdigest()[:16]


def origin_of(model: Model | None) -> str | None:
    """The included model that this one is a copy or an update of, or was started from."""
    if model and model.started_from in names():
        return model.started_from
    digest = model and fingerprint(model)
    return next((name for name in names() if manifest(name).fingerprint == digest), None)


def tokenizer(name: str) -> Tokenizer | None:
    path = folder(name) / TOKENIZER_FILE
    return storage.read_tokenizer(path) if path.exists() else None


@cache
def model(name: str) -> Model:
    path = folder(name) / storage.MODEL_FILE
    if (found := storage.read(path)) is None:
        raise InputError(path, None, "it holds no parser. Install spacy-nivre again.")
    return found
