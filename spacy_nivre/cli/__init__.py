"""The `spacy-nivre` command."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any

import typer

_WITH_OVERRIDES = {"allow_extra_args": True, "ignore_unknown_options": True}
_COMMANDS = (
    "convert train parse evaluate compare explain search matrix curve tree from_malt".split()
)


def _app_with(commands: list[str]) -> typer.Typer:
    from spacy_nivre.cli.common import as_command

    app = typer.Typer(
        help="Train and run fast transition-based dependency parsers for spaCy.",
        callback=lambda: None,  # or a lone command would need no name
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in commands:
        settings = _WITH_OVERRIDES if name in ("train", "search", "matrix", "curve") else {}
        function = getattr(import_module(f"{__name__}.{name}"), name)
        app.command(context_settings=settings)(as_command(function))
    return app


def __getattr__(name: str) -> Any:
    # On first use, since the commands together import everything.
    if name == "app":
        return globals().setdefault(name, _app_with(_COMMANDS))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def main() -> None:
    # Sentences are many small objects with no cycles; collecting over and over gains nothing.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # the last collection would walk the whole model for nothing
    if sys.argv[1:2] == ["parse"]:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's would only spin as they wait
    named = [name for name in _COMMANDS if name in sys.argv[1:2]]
    _app_with(named or _COMMANDS)(prog_name="spacy-nivre")
