"""Every block, by its short name and by the name that spaCy's registry has for it."""

import inspect
import json
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib import import_module
from types import SimpleNamespace
from typing import Any

from spacy_nivre.config.settings import DIRECTIONS, Settings
from spacy_nivre.config.taggers import TAGGERS, Tags
from spacy_nivre.decoding.decoders import DECODERS, Decoder
from spacy_nivre.features.model import Features
from spacy_nivre.guides.guide import Guide
from spacy_nivre.model.model import Model
from spacy_nivre.support.errors import NivreError, check_choice
from spacy_nivre.support.saved import fields_of
from spacy_nivre.transitions.registry import SYSTEMS
from spacy_nivre.transitions.system import System

_KINDS: dict[str, type] = {
    "system": System,
    "features": Features,
    "guide": Guide,
    "decoder": Decoder,
    "tagger": Tags,
}
BLOCKS = tuple(_KINDS)


def _classes(kind: str) -> list[Any]:
    if kind == "guide":  # which are slow to import, and not needed to parse
        return import_module("spacy_nivre.guides.registry").GUIDES
    blocks: Any = dict(system=SYSTEMS, features=[Features], decoder=DECODERS, tagger=TAGGERS)
    return blocks[kind]


def registered_name(block_class: type) -> str:
    return f"spacy_nivre.{block_class.__name__}.v1"


def block_named(kind: str, name: str) -> Any:
    """A block with its default settings. For features, the name is a model's or a file's."""
    if kind == "features":
        return Features(name)
    classes = {block_class.name: block_class for block_class in _classes(kind)}
    check_choice(kind, name, classes)
    return classes[name]()


def make_settings(values: Mapping[str, Any]) -> Settings:
    """Settings from a component's config. A block there may be an object, a name or None."""
    given = {key: value for key, value in values.items() if value is not None}
    for kind in given.keys() & _KINDS.keys():
        if isinstance(given[kind], str):
            given[kind] = block_named(kind, given[kind])
        elif not isinstance(given[kind], _KINDS[kind]):
            example = {"@misc": registered_name(_classes(kind)[0])}
            raise NivreError(
                f"the {kind} setting must be a name, or a {kind} block such as {example}. "
                f"It is {given[kind]!r}."
            )
    return Settings(**given)


def block_config(block: Any) -> Any:
    """The config section that builds a block. Other values stand for themselves."""
    if not isinstance(block, tuple(_KINDS.values())):
        return block
    inner = {name: block_config(value) for name, value in fields_of(block).items()}
    return {"@misc": registered_name(type(block)), **inner}


def _system_factory(system_class: type[System]) -> Callable[..., System]:
    """A compiled class has no signature for the config system to read, so it is given one."""

    def make(**settings: Any) -> System:
        return system_class(**settings)

    keyword = inspect.Parameter.KEYWORD_ONLY
    make.__signature__ = inspect.Signature(  # type: ignore[attr-defined]
        [
            inspect.Parameter(name, keyword, default=value, annotation=type(value))
            for name, value in system_class().fields.items()
        ]
    )
    return make


@cache
def factories() -> SimpleNamespace:
    """By class name. It is also this module's FACTORIES, for the entry points in pyproject.toml."""
    blocks = (each for kind in BLOCKS for each in _classes(kind))
    return SimpleNamespace(
        **{x.__name__: _system_factory(x) if issubclass(x, System) else x for x in blocks}
    )


def __getattr__(name: str) -> Any:
    if name == "FACTORIES":
        return factories()
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def block_of(section: Any) -> Any:
    """The inverse of `block_config`. Raises an error for a block that is not this package's."""
    if not (isinstance(section, dict) and "@misc" in section):
        return section
    factory = getattr(
        factories(), section["@misc"].removeprefix("spacy_nivre.").removesuffix(".v1")
    )
    return factory(**{key: block_of(value) for key, value in section.items() if key != "@misc"})


def settings_record(settings: Settings) -> str:
    """What training depends on, as JSON. The decoder and `overwrite` can change afterwards."""
    record = {name: block_config(value) for name, value in vars(settings).items()}
    del record["decoder"]
    record["tagger"].pop("overwrite", None)
    if not (settings.features.templates or settings.features.context):
        record["features"]["source"] = settings.features.source or "default"
    return json.dumps(record, default=lambda value: type(value).__name__)


def differing(settings: Settings, record: str, among: Iterable[str]) -> list[str]:
    """The named settings that differ from the record. Fields that the record lacks are ignored."""

    def agree(now: Any, then: Any) -> bool:
        if isinstance(now, dict) and isinstance(then, dict):
            return all(agree(now[key], then[key]) for key in now.keys() & then.keys())
        return bool(now == then)

    now, then = json.loads(settings_record(settings)), json.loads(record)
    return [name for name in among if name in then and not agree(now[name], then[name])]


def guessed_record(model: Model) -> str:
    """A record for a model of format 1, which saved none: what its parts show of its settings."""
    parser = model.parser
    return json.dumps(
        {"system": block_config(parser.system), "direction": DIRECTIONS[parser.mirrored]}
    )
