"""Finds a saved model's transformer when its folder is no longer where training had it."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from spacy_nivre.encoding.checkpoint import Checkpoint
from spacy_nivre.encoding.encoder import SentenceEncoder
from spacy_nivre.model.model import Model


def relocated(model: Model, file: Path | None, configured: str | None) -> Model:
    """`file` is the model's own, and `configured` is the guide's setting `transformer`."""
    stages = list(model.stages)
    for number, stage in enumerate(stages):
        if not (isinstance(stage, SentenceEncoder) and stage.transformer):
            continue
        for place in _places(stage.transformer.checkpoint, file, configured):
            if _is_sound(place):
                transformer = replace(stage.transformer, name=place.name, revision=place.revision)
                stages[number] = replace(stage, transformer=transformer)
                record = model.trained_with
                if record and configured and place == place.at(Path(configured)):
                    record = _naming(record, configured)
                return replace(model, stages=tuple(stages), trained_with=record)
    return model


def _places(saved: Checkpoint, file: Path | None, configured: str | None) -> Iterator[Checkpoint]:
    """The folders that may hold it, the likeliest first."""
    if saved.digests and configured:
        yield saved.at(Path(configured))
    if not saved.is_folder:
        return
    yield saved
    if not saved.digests:  # nothing tells it from another, so it is not searched for
        yield from [saved.at(Path(configured))] if configured else []
    elif file:
        # If the two moved together, the end of its old path leads from a folder above the model.
        parts = PureWindowsPath(saved.name).parts[1:]
        for above in file.resolve().parents:
            yield from (saved.at(above.joinpath(*parts[n:])) for n in reversed(range(len(parts))))


def _is_sound(place: Checkpoint) -> bool:
    with suppress(OSError, ValueError, LookupError):
        return bool(place.file("config.json")) and not place.changed_files()
    return False


def _naming(record: str, transformer: str) -> str:
    """The same transformer in another folder is no change of settings."""
    settings = json.loads(record)
    if settings["guide"]["transformer"] == transformer:
        return record
    settings["guide"]["transformer"] = transformer
    return json.dumps(settings)
