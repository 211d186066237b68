"""The `compare` command."""

import json
from typing import Annotated

import typer

from spacy_nivre.cli import common
from spacy_nivre.evaluation.files import compare_files
from spacy_nivre.evaluation.tables import comparison_text
from spacy_nivre.formats.reader import Reader


def compare(
    reader: Reader,
    gold: common.Gold,
    a: Annotated[str, typer.Argument(help="One parse.")],
    b: Annotated[str, typer.Argument(help="Another.")],
    as_json: common.Json = False,
    convention: common.Convention = "conll18",
) -> None:
    """Test whether two parses differ by more than chance."""
    result = compare_files(reader, gold, a, b, convention)
    print(json.dumps(result, indent=2) if as_json else comparison_text(result))
