"""Reads the folder of a saved pipeline without spaCy."""

import json
from collections.abc import Callable
from configparser import ConfigParser
from contextlib import suppress
from pathlib import Path
from typing import Any

import msgpack
import numpy as np

from spacy_nivre.config.blocks import block_of, differing, make_settings
from spacy_nivre.config.settings import OPTIONS
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import Analyser

FACTORY = "nivre_parser"
TOKENIZER = "spacy_nivre.Tokenizer.v1"
_CALLBACKS = ("before_creation", "after_creation", "after_pipeline_creation")


def open_analyser(folder: Path) -> Analyser | None:
    """The folder's analyser, if it is sound and holds just our tokenizer and our parser.

    On None the caller opens it with spaCy, which says what is wrong with it, if anything.
    """
    with suppress(Exception):  # the files may be anything of the user's
        config = ConfigParser(interpolation=None)
        config.read(folder / "config.cfg", "utf-8")
        (folder / "meta.json").stat()
        nlp = _section(config, "nlp")
        (name,) = nlp["pipeline"]
        options = _section(config, f"components.{name}")
        is_ours = nlp["tokenizer"] == {"@tokenizers": TOKENIZER} and options["factory"] == FACTORY
        if not is_ours or any(map(nlp.get, ("disabled", *_CALLBACKS))) or damaged_file(folder):
            return None
        given = {key: block_of(options[key]) for key in OPTIONS if options.get(key) is not None}
        settings = make_settings(given)
        tokenizer = storage.read_tokenizer(folder / "tokenizer")
        model = storage.read(folder / name / storage.MODEL_FILE)
        if tokenizer.classifier and not differing(settings, model.trained_with, given):
            model = model.with_decoder(settings.decoder) if "decoder" in given else model
            return Analyser(model, tokenizer)
    return None


def _section(config: ConfigParser, name: str) -> dict[str, Any]:
    """spaCy's configs are INI files whose values are JSON, and whose sections nest by dots."""
    inner = {
        each.rpartition(".")[2]: _section(config, each)
        for each in config.sections()
        if each.rpartition(".")[0] == name
    }
    return {key: _value(config, text) for key, text in config[name].items()} | inner


def _value(config: ConfigParser, text: str) -> Any:
    if text.startswith("${") and text.endswith("}"):
        section, _, key = text[2:-1].rpartition(".")
        return _value(config, config[section][key])
    return json.loads(text)


def damaged_file(folder: Path) -> Path | None:
    def read_json(file: Path) -> Any:
        return json.loads(file.read_bytes())

    def read_map(file: Path) -> Any:
        return msgpack.unpackb(file.read_bytes(), strict_map_key=False).keys()

    readers: dict[str, Callable[[Path], Any]] = {
        **dict.fromkeys(["meta.json", "vocab/vectors.cfg"], lambda f: dict(read_json(f))),
        **dict.fromkeys(["vocab/key2row", "vocab/lookups.bin"], read_map),
        # Ours reports its own damage.
        "tokenizer": lambda f: f.read_bytes().startswith(storage.MAGIC) or read_map(f),
        "vocab/strings.json": read_json,
        "vocab/vectors": np.load,
    }
    for name, read in readers.items():
        try:
            if (folder / name).is_file():
                read(folder / name)
        except Exception:
            return folder / name
    return None
