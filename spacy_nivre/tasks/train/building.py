"""Builds an untrained pipeline from a config and a command's options."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from spacy.language import DEFAULT_CONFIG, Language
from spacy.util import get_lang_class, load_config_from_str, load_model_from_config
from thinc.api import Config

from spacy_nivre.config.blocks import BLOCKS, block_config, block_named
from spacy_nivre.config.presets import config_path
from spacy_nivre.config.saved_pipeline import FACTORY, TOKENIZER
from spacy_nivre.formats.streams import read_text
from spacy_nivre.pipeline.language_tokenizer import LANGUAGE_TOKENIZER, tokenizer_config
from spacy_nivre.support.errors import InputError, NivreError, check_choice
from spacy_nivre.support.progress import note

_TOKENIZERS = {"learnt": TOKENIZER, "spacy": LANGUAGE_TOKENIZER}


def new_pipeline(
    config: str | Path = "default",
    lang: str | None = None,
    options: Mapping[str, Any] | None = None,
    overrides: Mapping[str, Any] | None = None,
    tokenizer: str | None = None,
) -> Language:
    """An untrained pipeline. `options` are the component's, with blocks by name; None is unset."""
    path = config_path(config)
    check_choice("tokenizer", tokenizer or "learnt", _TOKENIZERS)
    with _config_errors(path, bool(overrides)):
        whole = load_config_from_str(read_text(path))
        ours = [
            part for part in whole.get("components", {}).values() if part.get("factory") == FACTORY
        ]
        if len(ours) != 1 or len(whole["components"]) != 1:
            cause = f"the config must have {FACTORY} as its only component. Else use `spacy train`."
            raise InputError(path, None, cause)
        if tokenizer or not whole.get("nlp", {}).get("tokenizer"):
            whole.setdefault("nlp", {})["tokenizer"] = {
                "@tokenizers": _TOKENIZERS[tokenizer or "learnt"]
            }
        whole = DEFAULT_CONFIG.merge(whole)
        ((name, component),) = whole["components"].items()
        whole["nlp"]["pipeline"] = [name]
        given = {key: value for key, value in (options or {}).items() if value is not None}
        for kind in BLOCKS:
            own, choice = component.get(kind), given.pop(kind, component.get(kind))
            if isinstance(choice, str) and not choice.startswith("$"):
                named = block_config(block_named(kind, choice))
                # Naming the block that the config has already keeps its settings.
                keys = ("@misc", "source")
                if not (isinstance(own, dict) and all(own.get(k) == named.get(k) for k in keys)):
                    component[kind] = named
        component.update(given)
        for dotted, value in (overrides or {}).items():
            _override(whole, dotted, value)
        whole["nlp"]["lang"] = _known_language(lang or whole["nlp"]["lang"] or "xx")
        if whole["nlp"]["tokenizer"] == {"@tokenizers": LANGUAGE_TOKENIZER}:
            whole["nlp"]["tokenizer"] = tokenizer_config(whole["nlp"]["lang"])
        return load_model_from_config(whole, auto_fill=True)


def _override(config: Config, dotted: str, value: Any) -> None:
    *sections, key = dotted.split(".")
    node: Any = config
    for section in sections:
        if isinstance(node.get(section), str) and section in BLOCKS:
            node[section] = block_config(block_named(section, node[section]))
        check_choice(
            f"section in --{dotted}:", section, [n for n in node if isinstance(node[n], dict)]
        )
        node = node[section]
    if sections[:1] not in (["components"], ["paths"]):
        check_choice(f"setting in --{dotted}:", key, node)
    node[key] = value


@contextmanager
def _config_errors(path: Path, overridden: bool) -> Iterator[None]:
    try:
        yield
    except NivreError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, ImportError) as error:
        what = "the config, or a dotted override of it," if overridden else "the config"
        raise InputError(path, None, f"{what} is not valid.\n{str(error).strip()}") from None


def _known_language(lang: str) -> str:
    try:
        get_lang_class(lang)
    except ImportError:
        note(
            f"spaCy has no language {lang!r}, so the pipeline uses the multi-language 'xx'. "
            "That is fine: the parser learns the language from your data."
        )
        return "xx"
    return lang
