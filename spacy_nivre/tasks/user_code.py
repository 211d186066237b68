"""The user's own files that a command names beside its input: their code, and their pipeline."""

import traceback
from pathlib import Path

from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import refuse_to_replace


def import_code(code: Path | None) -> None:
    """Runs the user's file of registered functions."""
    if code is None:
        return
    if not code.is_file():
        raise InputError(code, None, "there is no such file.")
    from spacy.util import import_file

    try:
        import_file("user_code", code)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if Path(frame.filename).name == code.name]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        raise InputError(code, line, f"{type(error).__name__}: {error}") from None


def check_output(output: str | Path, pipeline: str, code: Path | None = None) -> None:
    """Refuses an output that would replace a file of the pipeline, or the user's code."""
    folder = Path(pipeline)
    parts = [path.parent for path in folder.glob("*/model.nivre")] if folder.is_dir() else []
    own = [folder / name for name in ("config.cfg", "meta.json", "tokenizer", "vocab")]
    refuse_to_replace(output, [*own, *parts, code])
