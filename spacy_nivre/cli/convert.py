"""The `convert` command."""

from typing import Annotated

import typer

from spacy_nivre.cli.common import option
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import OUTPUT_FORMATS
from spacy_nivre.tasks.parse.converting import convert_files

_TO = (
    f"The output's format: {', '.join(OUTPUT_FORMATS)}. "
    "[default: that of its ending, or else the input's]"
)


def convert(
    reader: Reader,
    paths: Annotated[
        list[str],
        typer.Argument(
            metavar="IN... OUT", help="Files, folders or -; then a .spacy file, a treebank or -."
        ),
    ],
    n_sents: Annotated[
        int | None,
        option("Sentences a Doc. [default: 10; a DocBin's Docs stay]", "--n-sents", "-n"),
    ] = None,
    to: Annotated[str | None, option(_TO)] = None,
) -> None:
    """Convert a treebank to another format, or any input to plain text."""
    convert_files(paths[:-1], paths[-1], reader, to, n_sents)
