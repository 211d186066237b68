"""Scores as plain-text tables."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

from wasabi import table

from spacy_nivre.support.strings import printable

HEADLINE = {
    "uas": "UAS",
    "las": "LAS",
    "label_accuracy": "Label accuracy",
    "clas": "CLAS",
    "sentence_uas": "UAS, mean per sentence",
    "sentence_las": "LAS, mean per sentence",
    "dependency_accuracy": "Dependency accuracy (Yamada)",
    "root_accuracy": "Root accuracy",
    "complete_match": "Complete match",
    "prediction_accuracy": "Prediction accuracy",
    "upos": "UPOS",
    "xpos": "XPOS",
    "ufeats": "UFeats",
    "all_tags": "AllTags",
    "lemmas": "Lemmas",
}
_FOUND = {"words_found": "Words found", "sentences_found": "Sentences found"}


def cell(value: Any) -> str:
    return "-" if value is None else f"{value:.2f}" if isinstance(value, float) else str(value)


def text_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    cells = [[printable(cell(value)) for value in row] for row in rows]
    aligns = ["l"] + ["r"] * (len(header) - 1)
    return table(cells, header, divider=True, aligns=aligns, max_col=60).strip("\n") + "\n"  # type: ignore[arg-type]


def tsv_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows([header, *(map(cell, row) for row in rows)])
    return text.getvalue()


def headline_rows(scores: dict[str, Any]) -> list[tuple[str, float]]:
    shown = HEADLINE if all(scores[key] == 100 for key in _FOUND) else HEADLINE | _FOUND
    return [(name, scores[key]) for key, name in shown.items() if scores.get(key) is not None]


def summary(scores: dict[str, Any]) -> str:
    counts = scores["counts"]
    text = (
        f"{counts['sentences']} sentences, {counts['words']} scored words "
        f"({scores['convention']}): "
        f"{counts['right_heads']} right heads, {counts['right_labels']} right labels, "
        f"{counts['right_both']} with both"
    )
    if scores["words_found"] == 100:
        return text
    return f"{text}.\nThe parse has other words than the gold file, so UAS and LAS are F1 scores"


BREAKDOWNS = {
    "by_label": "Label",
    "by_arc_length": "Arc length",
    "by_direction": "Head's side",
    "by_projectivity": "Arc",
    "by_tag": "Tag",
    "by_sentence_length": "Sentence length",
}
_COLUMNS = {"uas": "UAS", "las": "LAS", "f1": "F1"}


def score_tables(scores: dict[str, Any]) -> list[tuple[list[str], list[Any]]]:
    """A header and rows for the headline scores, and for each breakdown that they have."""
    tables: list[tuple[list[str], list[Any]]] = [(["Score", "%"], headline_rows(scores))]
    for key, title in BREAKDOWNS.items():
        if groups := scores.get(key):
            columns = next(iter(groups.values()))
            header = [title, *(_COLUMNS.get(name, name.capitalize()) for name in columns)]
            tables.append((header, [[name, *group.values()] for name, group in groups.items()]))
    if confusions := scores.get("confusions"):
        rows = [list(confusion.values()) for confusion in confusions]
        tables.append((["Gold label", "Taken for", "Count"], rows))
    return tables


def scores_text(scores: dict[str, Any]) -> str:
    return "\n".join([*(text_table(*each) for each in score_tables(scores)), summary(scores)])


def comparison_text(result: dict[str, Any]) -> str:
    names = {
        "a": "A",
        "b": "B",
        "difference": "B - A",
        "interval_low": "95% bootstrap interval, from",
        "interval_high": "to",
        "only_a": "Words that only A has right",
        "only_b": "Words that only B has right",
        "mcnemar_p": "McNemar's test, p",
        "t_test_p": "Paired t-test over sentences, p",
    }

    def value(metric: str, key: str) -> Any:
        found = result[metric][key]
        return f"{found:.3g}" if key.endswith("_p") and found is not None else found

    rows = [(name, value("uas", key), value("las", key)) for key, name in names.items()]
    return f"{text_table(['', 'UAS', 'LAS'], rows)}\n{_verdict(result['las'])}\n"


def _verdict(las: dict[str, Any]) -> str:
    low, high = las["interval_low"], las["interval_high"]
    if low is None:
        return "One sentence is too little to tell a difference from chance."
    if low <= 0 <= high:
        return "The difference in LAS may be chance: its interval includes 0."
    return f"{'B' if low > 0 else 'A'} has the better LAS: the interval does not include 0."
