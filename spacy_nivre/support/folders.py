"""Folders that are replaced whole or not at all, and keep the user's own files."""

import ctypes
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

from spacy_nivre.support.errors import InputError
from spacy_nivre.support.files import staging, writing

_MOST_LINKED = 200  # entries of a folder that is still swapped whole
_AT_FDCWD, _EXCHANGE = -100, 2


def files_in(folder: Path) -> list[Path]:
    """Relative to the folder."""
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if not path.is_dir())


def check_folder(path: Path, names: Iterable[str | Path], replaceable: bool) -> None:
    """Fails unless these files can be written in the folder, and replace nothing of the user's.

    `replaceable` says that files of these names are the output of an earlier run.
    """
    for name in map(Path, names):
        file = path / name
        blocked = [path / up for up in name.parents if (path / up).is_file()]
        if blocked:
            raise InputError(blocked[0], None, "this is a file. Name a folder to write.")
        if file.is_dir() or (os.path.lexists(file) and not replaceable):
            cause = "this would be replaced, and is not the output of an earlier run."
            raise InputError(file, None, f"{cause} Name a new folder.")
    with writing(path), staging(next(filter(Path.exists, (path / "entry").resolve().parents))):
        pass


@contextmanager
def atomic_folder(path: str | Path, key_file: str) -> Iterator[Path]:
    """The files that the block writes replace those of the same names in `path`. Others stay.

    Where the system can, the whole folder is swapped in one step. Elsewhere `key_file` leaves
    first and comes back last, so that a half-replaced folder never passes for a whole one.
    """
    target = Path(path).resolve()
    beside = not target.exists() or _can_swap(target)
    with writing(path), staging(target.parent if beside else target) as scratch:
        new = scratch / "new"
        new.mkdir()
        yield new
        names = sorted(files_in(new), key=lambda name: name == Path(key_file))
        if not target.exists():
            new.rename(target)
        elif not (beside and _swap(new, target, names)):
            _replace_in_turn(new, target, names, scratch)


def _can_swap(folder: Path) -> bool:
    """Not if it is in use as the working folder, which would then be a deleted one."""
    return (
        not (Path.cwd().is_relative_to(folder) or os.path.ismount(folder))
        and os.access(folder.parent, os.W_OK)
        and len(list(islice(folder.rglob("*"), _MOST_LINKED))) < _MOST_LINKED
    )


def _swap(new: Path, target: Path, names: list[Path]) -> bool:
    def replaced(folder: str, entries: list[str]) -> list[str]:
        return [entry for entry in entries if Path(folder, entry).relative_to(target) in names]

    with suppress(OSError, AttributeError, TypeError):
        rename = ctypes.CDLL(None).renameat2  # Linux only
        shutil.copytree(target, new, True, replaced, os.link, dirs_exist_ok=True)
        return bool(rename(_AT_FDCWD, bytes(new), _AT_FDCWD, bytes(target), _EXCHANGE) == 0)
    return False


def _replace_in_turn(new: Path, target: Path, names: list[Path], scratch: Path) -> None:
    out = [(target / name, scratch / str(n)) for n, name in enumerate(reversed(names))]
    done = []
    try:
        for source, destination in out + [(new / name, target / name) for name in names]:
            if os.path.lexists(source):
                destination.parent.mkdir(parents=True, exist_ok=True)
                done.append((source, destination))
                source.rename(destination)
    except BaseException:
        for source, destination in reversed(done):
            if not os.path.lexists(source):
                destination.rename(source)
        raise
