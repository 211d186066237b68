"""The `parse` command."""

from typing import Annotated

import typer

from spacy_nivre.cli.common import Code, Model, option
from spacy_nivre.tasks.parsing import parse_files
from spacy_nivre.treebank.reader import Reader


def parse(
    reader: Reader,
    model: Model,
    inputs: Annotated[
        list[str], typer.Argument(metavar="IN...", help="Files, folders, or - for standard input.")
    ],
    output: Annotated[str, option("Where to write; - is standard output.", "--output", "-o")] = "-",
    show: Annotated[
        str | None,
        option(
            "Draw the result: tree (for a terminal) or displacy (a web page). "
            "[default: displacy for an .html output, else no drawing]"
        ),
    ] = None,
    jobs: Annotated[int, option("Cores to use; -1 is all of them.")] = 1,
    fill: Annotated[
        bool, option("Also fill a treebank's blank lemmas and tags.", "--fill")
    ] = False,
    code: Code = None,
) -> None:
    """Parse raw text, or the sentences of a treebank.

    Raw text gives CoNLL-U, a table with a line for each word. In a treebank, only the heads and
    labels change.

    To keep your own cuts, give --format lines (a sentence a line), tokens (the same, with spaces
    between the tokens) or words (a word a line, and a blank line after each sentence).
    """
    parse_files(model, inputs, output, reader, jobs, code, fill, show)
