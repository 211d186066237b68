"""Outputs that appear whole or not at all."""

import os
import shutil
import stat
import sys
import tempfile
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path, PurePath
from typing import BinaryIO, TypeVar

from spacy_nivre.support.errors import InputError, OutputError

AnyPath = TypeVar("AnyPath", bound=PurePath)
STREAM = "-"
STANDARD_OUTPUT = "standard output"


@contextmanager
def writing(name: str | Path) -> Iterator[None]:
    """Names the output in a failure, where the system names a scratch file or nothing."""
    try:
        yield
    except OSError as error:
        file = str(error.filename or name)
        ours = ".partial-" in file or Path(name).resolve().is_relative_to(Path(file).resolve())
        if isinstance(error, BrokenPipeError) or not ours:
            raise
        failure = OutputError(name, None, f"cannot be written: {error.strerror or error}.")
        failure.errno, failure.strerror = error.errno, error.strerror
        raise failure from None


@contextmanager
def staging(parent: Path) -> Iterator[Path]:
    """A scratch folder in `parent`, so that a rename stays on one file system."""
    parent.mkdir(parents=True, exist_ok=True)
    for lock in list(parent.glob(".partial-*/lock")):
        with suppress(OSError):  # its run is still going, or is another user's
            _clear_abandoned(lock)
    folder = parent / f".partial-{uuid.uuid4().hex[:12]}"
    # On Windows a file made in a private folder would stay private when it is moved out.
    folder.mkdir(0o777 if sys.platform == "win32" else 0o700)
    try:
        with (folder / "lock").open("wb", buffering=0) as file:
            with suppress(OSError):  # some file systems have no locks
                _lock(file)
                file.write(b"held")
            yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _lock(file: BinaryIO) -> None:
    """Until the file is closed. Windows needs none, since it does not delete an open file."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _clear_abandoned(lock: Path) -> None:
    if lock.stat().st_size and not lock.parent.is_symlink():  # an empty one is yet to be taken
        with lock.open("r+b") as file:
            _lock(file)
        lock.unlink()
        shutil.rmtree(lock.parent)


@contextmanager
def atomic_file(path: str | Path) -> Iterator[BinaryIO]:
    """`-` is standard output. It too gets nothing unless the block ends well."""
    target, is_stream = Path(path), str(path) == STREAM
    with writing(STANDARD_OUTPUT if is_stream else path):
        if is_stream or (target.exists() and not target.is_file() and not target.is_dir()):
            with writing(tempfile.gettempdir()), tempfile.TemporaryFile() as spool:
                yield spool
                spool.seek(0)
                with (
                    writing(STANDARD_OUTPUT if is_stream else path),
                    nullcontext(sys.stdout.buffer) if is_stream else target.open("wb") as device,
                ):
                    shutil.copyfileobj(spool, device)
                    device.flush()
            return
        target = target.resolve()
        if target.is_dir():
            raise InputError(path, None, "this is a folder. Name a file to write.")
        with staging(target.parent) as folder:
            with (folder / "new").open("wb") as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, folder / "new")
            os.replace(folder / "new", target)


def write_text(path: str | Path, text: str) -> None:
    with atomic_file(path) as file:
        file.write(text.encode("utf-8"))


def in_order(paths: Iterable[AnyPath]) -> list[AnyPath]:
    """Sorts paths alike on every system. `sorted` would ignore case on Windows."""
    return sorted(paths, key=lambda path: path.parts)


def same_file(first: str | Path, second: str | Path) -> bool:
    """Whether an input and an output are one regular file, by whatever link or redirection."""
    try:
        read, written = (
            os.fstat(stream.fileno()) if str(path) == STREAM else os.stat(path)
            for path, stream in ((first, sys.stdin), (second, sys.stdout))
        )
    except (OSError, ValueError):
        return False
    return stat.S_ISREG(read.st_mode) and os.path.samestat(read, written)


def refuse_to_replace(output: str | Path, inputs: Iterable[str | Path | None]) -> None:
    """Fails if the output is one of the inputs, or a file in one that is a folder."""
    for path in filter(None, inputs):
        for file in Path(path).rglob("*") if Path(path).is_dir() else [path]:
            if same_file(file, output):
                cause = "the output would replace this file, which is being read. Name another."
                raise InputError(file if output == STREAM else output, None, cause)
