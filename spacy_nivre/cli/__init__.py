"""The `spacy-nivre` command."""

import atexit
import gc
import os
import sys
from importlib import import_module
from inspect import signature
from typing import Annotated, Any

import typer

from spacy_nivre.cli.examples import EXAMPLES

_WITH_OVERRIDES = {"allow_extra_args": True, "ignore_unknown_options": True}
_COMMANDS = list(EXAMPLES)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print("spacy-nivre", version("spacy-nivre"))
        raise typer.Exit


def _top(
    version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Train and run fast dependency parsers for spaCy.

    `spacy-nivre COMMAND -h` gives a command's options, and examples.
    """


def _app_with(commands: list[str]) -> typer.Typer:
    from spacy_nivre.cli.common import as_command

    app = typer.Typer(
        callback=_top,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    for name in commands:
        settings = _WITH_OVERRIDES if name in ("train", "search", "matrix", "curve") else {}
        module = name.replace("-", "_")
        function = getattr(import_module(f"{__name__}.{module}"), module)
        examples = "".join(f"\n  spacy-nivre {name} {words}".rstrip() for words in EXAMPLES[name])
        app.command(
            context_settings=settings,
            short_help=(function.__doc__ or "").partition("\n")[0],  # or it would be cut short
            epilog=f"\b\nFor example:{examples}",  # \b keeps the lines as they are
        )(as_command(function))
    return app


def __getattr__(name: str) -> Any:
    # On first use, since the commands together import everything.
    if name == "app":
        return globals().setdefault(name, _app_with(_COMMANDS))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _parse_plainly(words: list[str]) -> bool:
    """Runs `parse MODEL IN... [-o OUT]`, or says that the words are not just that.

    Typer takes longer to build a command than a model takes to open. On Windows it is needed, to
    expand wildcards.
    """
    from spacy_nivre.cli.common import as_command
    from spacy_nivre.cli.parse import parse

    names, output = (words[:-2], words[-1]) if words[-2:-1] == ["-o"] else (words, "-")
    if len(names) < 2 or any(x[1:] and x[0] == "-" for x in names) or sys.platform == "win32":
        return False
    command = as_command(parse)
    options = signature(command).bind(model=names[0], inputs=names[1:], output=output)
    options.apply_defaults()
    try:
        command(**options.arguments)
    except typer.Exit as failure:
        sys.exit(failure.exit_code)
    except KeyboardInterrupt:
        sys.exit(130)
    return True


def main() -> None:
    # Sentences are many small objects with no cycles; collecting over and over gains nothing.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)  # the last collection would walk the whole model for nothing
    if sys.argv[1:2] == ["parse"]:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy's would only spin as they wait
        if _parse_plainly(sys.argv[2:]):
            return
    named = [name for name in _COMMANDS if name in sys.argv[1:2]]
    _app_with(named if named or sys.argv[1:] == ["--version"] else _COMMANDS)(
        prog_name="spacy-nivre"
    )
