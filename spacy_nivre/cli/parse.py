"""The `parse` command."""

from typing import Annotated

from spacy_nivre.cli.common import (
    Code,
    IdColumn,
    Inputs,
    Model,
    ParsingJobs,
    Scheduler,
    TextColumn,
    option,
)
from spacy_nivre.formats.reader import Reader
from spacy_nivre.support.parallel import cluster
from spacy_nivre.tasks.parse.parsing import parse_files


def parse(
    reader: Reader,
    model: Model,
    inputs: Inputs,
    output: Annotated[str, option("Where to write; - is standard output.", "--output", "-o")] = "-",
    show: Annotated[
        str | None,
        option(
            "Draw the result: tree (for a terminal) or displacy (a web page). "
            "[default: displacy for an .html output, else no drawing]"
        ),
    ] = None,
    jobs: ParsingJobs = None,
    fill: Annotated[
        bool, option("Also fill a treebank's blank lemmas and tags.", "--fill")
    ] = False,
    code: Code = None,
    text_column: TextColumn = None,
    id_column: IdColumn = None,
    least_sure: Annotated[
        int | None,
        option("Write only so many sentences, those that the model doubts most. [default: all]"),
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Parse text, web pages, a table of documents, or a treebank.

    Text gives CoNLL-U, or a row for each word if the output ends in .csv, .tsv, .jsonl, .json,
    .xlsx or .parquet. In a treebank, only the heads and labels change.

    To keep your own cuts, give --format lines (a sentence a line), tokens (the same, with spaces
    between the tokens) or words (a word a line, and a blank line after each sentence).
    """
    with cluster(scheduler):
        parse_files(model, inputs, output, reader, jobs, code, fill, show, least_sure)
