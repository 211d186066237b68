"""Progress bars and notes on standard error. They are off unless a command turns them on."""

import logging
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

from spacy_nivre.support.strings import printable

Element = TypeVar("Element")
_SLOW = 5  # seconds, of a first step that is worth a line of its own
_shown = ContextVar("progress_shown", default=False)


@contextmanager
def showing_progress(shown: bool = True) -> Iterator[None]:
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


def _tqdm() -> Any:
    from tqdm import tqdm  # slow to import, and most runs draw nothing

    return tqdm


def track(items: Iterable[Element], label: str, total: int | None = None) -> Iterable[Element]:
    """Draws a bar, if standard error is a terminal."""
    shown = _shown.get() and sys.stderr.isatty()
    return _tqdm()(items, desc=label, total=total, mininterval=0.5) if shown else items


@contextmanager
def report_count(label: str, total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """For work of hours: a bar on a terminal, and in a log a line at each tenth."""
    if not (_shown.get() and total):
        yield lambda _: None
    elif sys.stderr.isatty():
        with _tqdm()(desc=label, total=total, unit=f" {unit}", unit_scale=True) as bar:
            yield bar.update
    else:
        done, start = 0, time.monotonic()

        def advance(count: int) -> None:
            nonlocal done
            done += count
            if (
                done == count > 0 and time.monotonic() > start + _SLOW
            ) or 10 * done // total > 10 * (done - count) // total:
                minutes = round((time.monotonic() - start) * (total - done) / done / 60)
                left = f" About {minutes} min left." if minutes else ""
                note(f"{label}: {done:,} of {total:,} {unit}.{left}")

        yield advance


def note(message: str) -> None:
    if _shown.get():
        _tqdm().write(printable(message), file=sys.stderr)


def tell(message: str, warn: bool) -> None:
    """A note that a program's user needs too: there it is a warning, or goes to spaCy's log."""
    if _shown.get():
        note(message)
    elif warn:
        warnings.warn(message, stacklevel=2)
    else:
        logging.getLogger("spacy").info(message)
