"""The `find` command."""

from pathlib import Path
from typing import Annotated

import typer

from spacy_nivre.cli.common import IdColumn, Inputs, ParsingJobs, Scheduler, TextColumn, option
from spacy_nivre.formats.reader import Reader
from spacy_nivre.support.parallel import cluster
from spacy_nivre.tasks.parse.finding import find_in_files
from spacy_nivre.tasks.parse.showing import TREE


def find(
    reader: Reader,
    pattern: Annotated[
        str, typer.Argument(help="noun-phrases, triples, or a pattern in Grew's notation.")
    ],
    inputs: Inputs,
    model: Annotated[
        str | None, option("The model that parses the input. [default: the input has trees]")
    ] = None,
    count: Annotated[
        list[str] | None, option("Count the values of this, such as V.lemma. [default: none]")
    ] = None,
    show: Annotated[bool, option("Draw the trees of the matches.", "--show")] = False,
    output: Annotated[
        str,
        option(
            "Where to write: a table (.csv, .xlsx, ...), a treebank (.conllu, .spacy), a web "
            "page (.html), or else lines.",
            "--output",
            "-o",
        ),
    ] = "-",
    text_column: TextColumn = None,
    id_column: IdColumn = None,
    jobs: ParsingJobs = None,
    scheduler: Scheduler = None,
) -> None:
    """Find a grammatical pattern in trees or in text.

    A pattern is clauses with ; between them. V [upos=VERB, lemma=eat|drink, Tense=Past] is a word,
    V -[obj]-> O an arc, and V << O says that V comes first. without { ... } rules matches out.
    """
    if show and not Path(TREE).exists():  # `parse` has --show tree
        inputs = [each for each in inputs if each != TREE] or inputs
    with cluster(scheduler):
        find_in_files(pattern, inputs, output, reader, model, jobs, count or (), show)
