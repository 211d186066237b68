"""The options of the commands that train."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from spacy_nivre.cli.common import option
from spacy_nivre.guides.registry import GUIDES
from spacy_nivre.support.errors import NivreError
from spacy_nivre.transitions.registry import SYSTEMS

CONFIGS = (
    "fast, default, accurate, encoder, transformer, taught, arc-eager, yamada, decision-tree, "
    "papers/NAME, or a config file."
)
_OF_CONFIG = "[default: the config's; {} in `default`]"


def _names(blocks: Sequence[Any]) -> str:
    return ", ".join(block.name for block in blocks)


ConfigName = Annotated[str, option(f"The settings to start from: {CONFIGS}")]
Lang = Annotated[
    str | None,
    option("The language's code, such as it. [default: from a UD folder's files, else xx]"),
]
TuningDev = Annotated[
    str | None,
    option("The treebank to score on. [default: a UD folder's, else every tenth sentence]"),
]
TagSource = Annotated[
    str | None,
    option(
        "Where the parser gets tags: own (its tagger), doc (the input) or none. "
        + _OF_CONFIG.format("own")
    ),
]
SystemName = Annotated[
    str | None,
    option(f"The moves that build a tree: {_names(SYSTEMS)}. {_OF_CONFIG.format('arc-eager')}"),
]
FeaturesName = Annotated[
    str | None,
    option(
        "What the classifier sees: a file, or a name such as default, fast or nivreeager. "
        "[default: the config's]"
    ),
]
GuideName = Annotated[
    str | None,
    option(f"The classifier that picks moves: {_names(GUIDES)}. {_OF_CONFIG.format('perceptron')}"),
]
Jobs = Annotated[int | None, option(f"Cores to use; -1 is all. {_OF_CONFIG.format(-1)}")]


def inputs_and_folder(arguments: Sequence[str]) -> tuple[list[str], Path, dict[str, Any]]:
    """Reads TRAIN... OUT_DIR, and spaCy's dotted overrides: `--a.b value` or `--a.b=value`."""
    paths, overrides, pending = [], {}, list(arguments)
    while pending:
        argument = pending.pop(0)
        if not argument.startswith("--"):
            paths.append(argument)
            continue
        name, has_value, text = argument[2:].partition("=")
        if "." not in name:
            raise NivreError(
                f"there is no option --{name}. See --help. A setting of the config is written in "
                "full, as in --components.nivre_parser.guide.epochs 20."
            )
        if not has_value:
            text = pending.pop(0) if pending and not pending[0].startswith("--") else "true"
        try:
            overrides[name.replace("-", "_")] = json.loads(text)
        except ValueError:
            overrides[name.replace("-", "_")] = text
    if len(paths) < 2:
        raise NivreError("name the training data, and then the folder to write.")
    return paths[:-1], Path(paths[-1]), overrides


TrainAndFolder = Annotated[
    list[str],
    typer.Argument(
        metavar="TRAIN... OUT_DIR",
        help="Treebank files or folders, and then the folder to write.",
    ),
]
