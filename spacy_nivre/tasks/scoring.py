"""Scores that need a pipeline, and not only its output."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from spacy.language import Language

from spacy_nivre.evaluation.files import score_files
from spacy_nivre.evaluation.scores import percent, score_parse
from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.formats.reader import Reader
from spacy_nivre.model.confidence import most_confident_accuracy
from spacy_nivre.pipeline.examples import add_attributes
from spacy_nivre.pipeline.loading import component_of, load
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.files import STREAM
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.tasks.user_code import check_output
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.sentence import Sentence, batches
from spacy_nivre.treebank.surface import running_text


def parse_raw_text(nlp: Language, gold: Iterable[Sentence]) -> list[Sentence]:
    """A parse of the text that the sentences were taken from."""
    paragraphs = [Paragraph(text + " ", "newpar") for text in running_text(gold)]
    return FileParser(nlp).text_sentences(paragraphs)


def dev_report(nlp: Language, dev: Sequence[Sentence], title: str) -> str:
    model = component_of(nlp).trained
    scores = score_parse(dev, FileParser(nlp).sentences(dev))
    report = f"{title}: UAS {scores['uas']:.2f}  LAS {scores['las']:.2f}"
    if model.needed_tags:
        report += " from gold words and gold tags"
    else:
        raw = score_parse(dev, parse_raw_text(nlp, dev))
        report += f" from gold words; UAS {raw['uas']:.2f}  LAS {raw['las']:.2f} from raw text"
        report += (
            f"\nFound in raw text: {raw['words_found']:.1f}% of words, "
            f"{raw['sentences_found']:.1f}% of sentences (F1)"
        )
    if len(dev) < 2:
        return report
    # Each half of the sentences is judged under the calibration of the other.
    halves = (dev[::2], dev[1::2])
    judged = list(map(model.judge, halves))
    right = np.concatenate([hits for _, hits in judged])
    confidences = np.concatenate(
        [model.calibrated(other).confidences(own) for (own, _), other in zip(judged, halves[::-1])]
    )
    half, most = (most_confident_accuracy(confidences, right, share) for share in (0.5, 0.8))
    return (
        f"{report}\n"
        f"LAS of the most confident 50% of arcs: {half:.2f}; of 80%: {most:.2f} (cross-validated)"
    )


def _prediction_accuracy(nlp: Language, gold: Iterable[Sentence]) -> float | None:
    model, right, total = component_of(nlp).trained, 0, 0
    for batch in batches(gold):
        add_attributes(nlp, batch, [name for name in model.inputs if name in DOC_ATTRIBUTES])
        hits = model.predictions(batch)
        right, total = right + int(hits.sum()), total + len(hits)
    return percent(right, total)


def evaluate_files(
    reader: Reader, gold: str, system: str, pipeline: str | None, **options: Any
) -> dict[str, Any]:
    """As `score_files`. A pipeline's guide is also scored on the oracle's states."""
    if pipeline and gold == STREAM:
        raise NivreError("--model reads the gold file twice, so it cannot be standard input.")
    if pipeline and options["report"]:
        check_output(options["report"], pipeline)
    nlp = load(pipeline) if pipeline else None
    scores = score_files(reader, gold, system, **options)
    if nlp:
        trees = Reader(reader.format, reader.encoding, reader.skip_invalid).read_trees(gold)
        scores["prediction_accuracy"] = _prediction_accuracy(nlp, trees)
    return scores
