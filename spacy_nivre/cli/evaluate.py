"""The `evaluate` command."""

import json
from pathlib import Path
from typing import Annotated

import typer

from spacy_nivre.cli import common
from spacy_nivre.evaluation.tables import scores_text
from spacy_nivre.formats.reader import Reader
from spacy_nivre.support.progress import note
from spacy_nivre.tasks.scoring import evaluate_files


def evaluate(
    reader: Reader,
    gold: common.Gold,
    system: Annotated[str, typer.Argument(help="A parse of the same text.")],
    as_json: common.Json = False,
    convention: common.Convention = "conll18",
    details: Annotated[
        bool, common.option("Add scores by label, tag and length.", "--details")
    ] = False,
    report: Annotated[
        Path | None, common.option("Write an HTML report to this file. [default: none]")
    ] = None,
    model: Annotated[
        str | None, common.option("Also score this pipeline's single moves. [default: none]")
    ] = None,
) -> None:
    """Score a parse against the right trees.

    UAS is the share of words with the right head, and LAS the share with the right head and
    label. docs/interface.md defines the other scores.
    """
    options = dict(convention=convention, details=details, report=report)
    scores = evaluate_files(reader, gold, system, model, **options)
    if report:
        note(f"The report is in {report}.")
    print(json.dumps(scores, indent=2) if as_json else scores_text(scores))
