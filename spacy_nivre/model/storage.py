"""The saved form of a model. docs/architecture.md describes it.

Only the classes in `support.saved.PARTS` can be named, and they check every index, so loading runs
nothing from the file.
"""

import pkgutil
import struct
import zlib
from collections.abc import Callable
from hashlib import sha256
from importlib import import_module
from itertools import chain, takewhile
from pathlib import Path
from typing import Any

import msgpack
import numpy as np
from zlib_ng import zlib_ng

from spacy_nivre import morphology
from spacy_nivre.model.migrations import MIGRATIONS
from spacy_nivre.model.model import Model
from spacy_nivre.model.relocation import relocated
from spacy_nivre.segmentation.tokenizer import Tokenizer
from spacy_nivre.support.errors import InputError, MissingPart, NivreError
from spacy_nivre.support.files import atomic_file
from spacy_nivre.support.saved import PARTS, SAVED_NAMES, fields_of, from_saved, to_saved

FORMAT_VERSION = 4
MODEL_FILE = "model.nivre"
MAGIC = b"spacy-nivre\n"
_HEADER = struct.Struct("<12sIQ32s")  # magic, version, size unpacked, SHA-256 of the rest
_MOST_INFLATION = 100  # honest models inflate about twofold; the floor is for tiny ones
_INFLATION_FLOOR = 1 << 26
_DTYPES = ("|i1", "|u1", "<i2", "<u2", "<i4", "<u4", "<u8", "<f4", "<f8")

# Parts register as their modules are imported, which waits until a model names one that is not
# known yet. The likeliest come first.
_HOMES = """segmentation.sentence_rules segmentation.segmenter guides.weights.linear_scorer
    morphology.expander morphology.vector_tagger encoding.encoder guides.encoder.vector_scorer
    model.vector_parser transitions.registry morphology.truecaser guides.network.network_scorer
    encoding.word_classes guides.registry""".split()


def write(path: Path, part: Any) -> None:
    with atomic_file(path) as file:
        file.write(dumps(part))


def read(
    path: Path, check: Callable[[Any], None] = Model.check, transformer: str | None = None
) -> Any:
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(path, None, f"cannot be opened: {error.strerror}.") from None
    return loads(content, path, check, transformer)


def read_tokenizer(path: Path) -> Tokenizer:
    return Tokenizer.from_saved(read(path, check_tokenizer))


def check_tokenizer(saved: dict[str, Any]) -> None:
    Tokenizer.from_saved(saved).stretches("a c.")
    "".join(saved.get("common_words", ()))


def dumps(part: Any, level: int = 6) -> bytes:
    """None stands for a component that is not trained yet. `level` is zlib's."""
    return seal(msgpack.packb(_plain(part)), level)


def seal(payload: bytes, level: int = 6) -> bytes:
    packed = zlib.compress(payload, level)
    if len(payload) > _INFLATION_FLOOR + _MOST_INFLATION * len(packed):
        packed = zlib.compress(payload, 0)
    return _HEADER.pack(MAGIC, FORMAT_VERSION, len(payload), sha256(packed).digest()) + packed


def unseal(content: bytes, file: object) -> tuple[int, bytes]:
    """The format's version, and the payload."""
    if len(content) < _HEADER.size or not content.startswith(MAGIC):
        raise InputError(file, None, "this is not a whole spacy-nivre model.")
    _, version, size, digest = _HEADER.unpack_from(content)
    if version > FORMAT_VERSION:
        cause = f"the model has format {version}, and this release reads up to {FORMAT_VERSION}."
        raise InputError(file, None, f"{cause} Upgrade spacy-nivre.")
    packed = memoryview(content)[_HEADER.size :]
    largest = _INFLATION_FLOOR + _MOST_INFLATION * len(packed)
    if version < 1 or digest != sha256(packed).digest() or not 0 < size <= largest:
        raise _damaged(file, "it is cut short or altered")
    try:
        inflater = zlib_ng.decompressobj()  # twice as fast as zlib, or more
        payload = inflater.decompress(packed, size + 1)
    except zlib_ng.error as error:  # type: ignore[misc]
        raise _damaged(file, error) from None
    if len(payload) != size or not inflater.eof:
        raise _damaged(file, "its size is wrong")
    return version, payload


def loads(
    content: bytes,
    file: object = "the saved model",
    check: Callable[[Any], None] = Model.check,
    transformer: str | None = None,
) -> Any:
    """A Model, or another part if `check` is another, which raises if it is not sound.

    `transformer` is a folder in which to look for the model's transformer.
    """
    version, payload = unseal(content, file)
    steps = [migrate for reads, migrate in MIGRATIONS.items() if reads >= version]
    try:
        # With nothing to migrate, each part is made as it is unpacked, which spares a second walk.
        content = msgpack.unpackb(payload, use_list=False, object_hook=None if steps else _part)
        del payload  # its memory serves what the parts build next
        for migrate in steps:
            content = migrate(content)
        if isinstance(model := _revive(content) if steps else content, Model):
            model = relocated(model, file if isinstance(file, Path) else None, transformer)
        if model is not None:
            check(model)
    except MissingPart as error:
        raise MissingPart(f"{file} cannot be opened: {error}") from None
    except ImportError as error:
        raise InputError(file, None, f"the model needs a missing package: {error}.") from None
    except Exception as error:
        raise _damaged(file, error) from None
    return model


def _damaged(file: object, detail: object) -> InputError:
    return InputError(file, None, f"the model is damaged ({detail}). Copy or train it again.")


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | bytes | int | float):
        return value
    if isinstance(value, np.ndarray):
        # Like bytes of each row side by side: they compress better.
        planes = np.frombuffer(value.tobytes(), np.uint8).reshape(-1, _plane_count(value)).T
        return {
            "@": "array",
            "dtype": value.dtype.str,
            "shape": value.shape,
            "planes": planes.tobytes(),
        }
    if isinstance(value, dict):
        return {"@": "map", "items": _plain(list(value.items()))}
    if type(value) in (list, tuple):
        return [_plain(item) for item in value]
    for name, part in PARTS.items():
        if type(value) is part:
            fields = to_saved(fields_of(value), SAVED_NAMES[name])
            return {"@": name} | {key: _plain(field) for key, field in fields.items()}
    raise NivreError(
        f"a {type(value).__name__} cannot be saved: only spacy-nivre's own blocks can."
    )


def _plane_count(array: np.ndarray) -> int:
    row = array[:1].nbytes
    return row if 0 < row <= 16 else array.itemsize


def _revive(value: Any) -> Any:
    if isinstance(value, tuple):
        return value if {str}.issuperset(map(type, value)) else tuple(map(_revive, value))
    if not isinstance(value, dict):
        return value
    return _part({key: _revive(field) for key, field in value.items()})


def _part(fields: dict[str, Any]) -> Any:
    name = fields.pop("@")
    if name == "map":
        return dict(fields["items"])
    if name == "array":
        return _array(**fields)
    return _part_named(name)(**from_saved(fields, SAVED_NAMES[name]))


def _part_named(name: str) -> type:
    if name not in PARTS:
        stages = (f"morphology.{x.name}" for x in pkgutil.iter_modules(morphology.__path__))
        for module in takewhile(lambda _: name not in PARTS, chain(_HOMES, stages)):
            import_module(f"spacy_nivre.{module}")
    return PARTS[name]


def _array(dtype: str, shape: tuple[int, ...], planes: bytes) -> np.ndarray:
    if dtype not in _DTYPES:
        raise NivreError(f"an array has the type {dtype!r}")
    count = _plane_count(np.frombuffer(planes, dtype).reshape(shape))
    content = np.ascontiguousarray(np.frombuffer(planes, np.uint8).reshape(count, -1).T)
    return content.reshape(-1).view(dtype).reshape(shape)
