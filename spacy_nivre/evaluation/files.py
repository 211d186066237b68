"""Scores and comparisons of files."""

from pathlib import Path
from typing import Any

from spacy_nivre.evaluation.alignment import pair_up
from spacy_nivre.evaluation.breakdowns import Breakdowns
from spacy_nivre.evaluation.report import WorstSentences, report_page
from spacy_nivre.evaluation.scores import Tally
from spacy_nivre.evaluation.significance import compare_parses
from spacy_nivre.evaluation.tagging import TagTally
from spacy_nivre.formats.listing import Paths, list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.files import STREAM, same_file, write_text


def evaluate(
    gold: Paths,
    system: Paths,
    *,
    convention: str = "conll18",
    details: bool = False,
    report: str | Path | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    """Score a parse against a gold standard.

    Args:
        gold: The gold treebank: a file, a folder, or a list of them.
        system: A parse of the same text. Its words and sentences may differ.
        convention: "conll18" counts every word and ignores label subtypes; "conllx" leaves out
            punctuation and compares whole labels.
        details: Whether to add the scores by label, arc length and more.
        report: A file to write an HTML report to.
        format: The files' format. By default their ending tells it, or else their content.
        encoding: Their encoding, if it is not UTF-8 or UTF-16.

    Returns:
        What `spacy-nivre evaluate --json` prints: "uas", "las" and other scores, in percent.
        docs/interface.md defines each key.

    Raises:
        NivreError: If a file cannot be read, or the files are of different texts.
    """
    return score_files(Reader(format, encoding), gold, system, convention, details, report)


def compare(
    gold: Paths,
    a: Paths,
    b: Paths,
    *,
    convention: str = "conll18",
    format: str | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    """Test whether two parses of one text differ by more than chance.

    Args:
        gold: The gold treebank: a file, a folder, or a list of them.
        a: One parse of it.
        b: Another.
        convention: "conll18" counts every word and ignores label subtypes; "conllx" leaves out
            punctuation and compares whole labels.
        format: The files' format. By default their ending tells it, or else their content.
        encoding: Their encoding, if it is not UTF-8 or UTF-16.

    Returns:
        What `spacy-nivre compare --json` prints: both parses' scores, with tests of significance.
        docs/interface.md defines each key.

    Raises:
        NivreError: If a file cannot be read, or the files are of different texts.
    """
    return compare_files(Reader(format, encoding), gold, a, b, convention)


def score_files(
    reader: Reader,
    gold: Paths,
    system: Paths,
    convention: str,
    details: bool,
    report: str | Path | None,
) -> dict[str, Any]:
    if report:
        scored = [file for paths in (gold, system) for file in list_files(paths, quiet=True)]
        if any(same_file(file, report) for file in scored):
            raise InputError(report, None, "the report would replace a file that is being scored.")
    tally, breakdowns, worst = Tally(convention), Breakdowns(), WorstSentences()
    tag_tally = TagTally()
    for pair in pair_up(*reader.read_in_step(_one_stream(gold, system))):
        words = tally.add(pair)
        tag_tally.add(pair)
        if details or report:
            breakdowns.add(pair, words)
        if report:
            worst.add(pair, words)
    scores = tally.scores() | tag_tally.scores()
    if report:
        title = f"{system} against {gold}"
        write_text(report, report_page(title, scores | breakdowns.scores(), worst))
    return scores | breakdowns.scores() if details else scores


def compare_files(
    reader: Reader, gold: Paths, a: Paths, b: Paths, convention: str
) -> dict[str, Any]:
    trees, first, second = reader.read_in_step(_one_stream(gold, a, b))
    return compare_parses(trees, first, second, convention)


def _one_stream(*inputs: Paths) -> tuple[Paths, ...]:
    if inputs.count(STREAM) > 1:
        raise NivreError("only one of the files can be standard input.")
    return inputs
