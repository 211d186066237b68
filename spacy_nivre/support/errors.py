"""Failures that the user's input causes. The commands print these without a traceback."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from numbers import Real


class NivreError(ValueError):
    """The error for bad input or settings, and a ValueError.

    Its message names the cause, with the file and line if there is one, and says what to do next.
    """


class InputError(NivreError):
    """A fault at a known place in a file."""

    def __init__(self, file: object, line: int | None, cause: str) -> None:
        super().__init__(str(file), line, cause)
        self.file, self.line, self.cause = str(file), line, cause

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}, line {self.line}"
        return f"{place}: {self.cause}"


class SentenceError(InputError):
    """A fault in one sentence, after which the file can still be read on."""

    unit = "sentence"

    def __init__(
        self, file: object, line: int | None, cause: str, kind: str = "", forms: Sequence[str] = ()
    ) -> None:
        super().__init__(file, line, cause)
        self.kind, self.forms = kind, tuple(forms)


class MissingPart(NivreError):
    """Something that a sound model needs is not installed, or cannot be found."""


class OutputError(InputError, OSError):
    """A file that cannot be written. A program may catch it as the OSError that caused it."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> str:
    """A message for a mistyped name: the nearest right one, or else all of them."""
    spellings = {spelling.lower(): spelling for spelling in known}
    close = get_close_matches(str(name).lower(), spellings, n=1)
    if close:
        return f"unknown {kind} {name!r}. Did you mean {spellings[close[0]]!r}?"
    return f"unknown {kind} {name!r}. Choose from: {', '.join(spellings.values())}."


def check_choice(kind: str, name: object, known: Iterable[str]) -> None:
    known = list(known)
    if name not in known:
        raise NivreError(unknown_name(kind, name, known))


def check_range(name: str, value: float, low: float, high: float = float("inf")) -> None:
    if not isinstance(value, Real):
        raise NivreError(f"{name} must be a number, not {value!r}.")
    if not low <= value <= high:
        bounds = f"at least {low}" if high == float("inf") else f"from {low} to {high}"
        raise NivreError(f"{name} must be {bounds}, not {value}.")
