"""The names under which the parts of a model are saved. `model/storage.py` does the saving.

A part is saved as its name and its fields, which are its constructor's keyword arguments. Neither
depends on the class's own name or module, or on the order of its arguments.
"""

import copyreg
import dataclasses
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

Class = TypeVar("Class", bound=type)
PARTS: dict[str, type] = {}  # the only classes that a saved model can name
SAVED_NAMES: dict[str, dict[str, str]] = {}  # by part, of the fields that are saved under another


def saved_as(name: str, **saved_names: str) -> Callable[[Class], Class]:
    """Registers a class as a part, for files and for pickles. Its saved names must never change.

    With `ranker="rewriter"`, the field `ranker` is called `rewriter` in the file.
    """

    def register(part: Class) -> Class:
        PARTS[name], SAVED_NAMES[name] = part, saved_names
        copyreg.pickle(part, pickled)
        return part

    return register


def fields_of(part: Any) -> dict[str, Any]:
    """The fields of a dataclass or a named tuple. Any other part has them as `fields`."""
    if dataclasses.is_dataclass(part):
        return {field.name: getattr(part, field.name) for field in dataclasses.fields(part)}
    return part._asdict() if isinstance(part, tuple) else part.fields  # type: ignore[attr-defined]


def to_saved(fields: dict[str, Any], saved_names: dict[str, str]) -> dict[str, Any]:
    return {saved_names.get(name, name): value for name, value in fields.items()}


def from_saved(fields: dict[str, Any], saved_names: dict[str, str]) -> dict[str, Any]:
    return to_saved(fields, {saved: name for name, saved in saved_names.items()})


def pickled(part: Any) -> tuple[Any, ...]:
    """How a part is pickled: as its fields, with none of what it derives from them."""
    make: Any = type(part)
    return partial(make, **fields_of(part)), ()
