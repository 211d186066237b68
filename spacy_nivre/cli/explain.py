"""The `explain` command."""

import dataclasses
import json
from typing import Annotated

import typer

from spacy_nivre.cli import common
from spacy_nivre.pipeline.annotation.texts import tokenized
from spacy_nivre.pipeline.loading import component_of, load
from spacy_nivre.tasks.user_code import import_code


def explain(
    model: common.Model,
    text: Annotated[str, typer.Argument(help="The text to parse.")],
    top: Annotated[int, common.option("Features to show for each move.", min=0)] = 3,
    as_json: common.Json = False,
    code: common.Code = None,
) -> None:
    """Show how a text is parsed, move by move, and what decided each move."""
    import_code(code)
    nlp = load(model)
    sentences = component_of(nlp).explain(nlp(tokenized(nlp, text)), top=top)
    if as_json:
        plain = [list(map(dataclasses.asdict, steps)) for steps in sentences]
        print(json.dumps(plain, indent=2))
    else:
        print("\n\n".join("\n".join(map(str, steps)) for steps in sentences))
