"""Options and error handling that the commands share."""

import functools
import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.registry import FORMATS
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.files import STANDARD_OUTPUT, writing
from spacy_nivre.support.progress import showing_progress
from spacy_nivre.support.strings import printable


def option(help: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=help, **settings)


Model = Annotated[
    str,
    typer.Argument(help="A trained pipeline's folder or package, or an included model's name."),
]
Inputs = Annotated[
    list[str], typer.Argument(metavar="IN...", help="Files, folders, or - for standard input.")
]
Jobs = Annotated[int, option("Cores to use; -1 is all of them.")]
ParsingJobs = Annotated[
    int | None,
    option("Cores to use; -1 is all of them. [default: up to 8, or 1 where spaCy does the work]"),
]
Gold = Annotated[str, typer.Argument(help="The treebank with the right trees.")]
Convention = Annotated[
    str,
    option(
        "How to count: conll18 (every word, with no label subtypes) or conllx (no punctuation, "
        "with whole labels)."
    ),
]
Code = Annotated[
    Path | None, option("A Python file that registers functions for the config. [default: none]")
]
Json = Annotated[bool, option("Print JSON.", "--json")]


_FORMAT = f"The input's format: {', '.join(FORMATS)}. [default: told by its ending, or its content]"
_ENCODING = "The input's encoding, such as latin-1. [default: its byte-order mark, or UTF-8]"
_READER_OPTIONS: dict[str, tuple[Any, Any, Any]] = {
    "format": (str | None, option(_FORMAT), None),
    "encoding": (str | None, option(_ENCODING), None),
    "skip_invalid": (bool, option("Pass over broken sentences and rows.", "--skip-invalid"), False),
}
TextColumn = Annotated[str | None, option("A table's column of texts. [default: text]")]
IdColumn = Annotated[
    str | None, option("The column with their ids. [default: id, or else the file and line]")
]
Scheduler = Annotated[
    str | None, option("The address of a Dask scheduler to work on. [default: this computer]")
]


@contextmanager
def _stopping_cleanly() -> Iterator[None]:
    """Makes a request to stop unwind as Ctrl-C does, which removes scratch files and workers."""
    signals = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    in_main = threading.current_thread() is threading.main_thread()
    ours = [number for number in signals if in_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in ours:
        signal.signal(number, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)


def _flush_output() -> None:
    with writing(STANDARD_OUTPUT):
        try:
            print(end="", flush=True)
        except OSError:
            # Python would try again at exit, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise


def as_command(function: Callable[..., None]) -> Callable[..., None]:
    """Turns a failure that the user can mend into one message and a non-zero exit.

    A parameter called `reader` becomes the options that say how to read files. It gets the
    command's `text_column` and `id_column` too.
    """
    parameters = dict(signature(function).parameters)
    reads = parameters.pop("reader", None)

    @functools.wraps(function)
    def run(**options: Any) -> None:
        try:
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(errors="backslashreplace")
            if reads:
                columns = map(options.get, ("text_column", "id_column"))
                options["reader"] = Reader(*map(options.pop, _READER_OPTIONS), *columns)
            with _stopping_cleanly(), showing_progress(), options.get("reader", nullcontext()):
                try:
                    function(**options)
                finally:
                    _flush_output()
        except BrokenPipeError:  # the reader, such as `head`, has had enough
            raise typer.Exit(141) from None
        except (NivreError, OSError) as error:
            print(printable(f"Error: {error}"), file=sys.stderr)
            raise typer.Exit(1) from None

    for name, (kind, help, default) in _READER_OPTIONS.items() if reads else ():
        parameters[name] = Parameter(
            name, Parameter.KEYWORD_ONLY, default=default, annotation=Annotated[kind, help]
        )
    run.__signature__ = Signature(list(parameters.values()))  # type: ignore[attr-defined]
    return run
