"""Picks the sentences that are most worth correcting: those that the model doubts most."""

import heapq
import re
from collections.abc import Iterable, Iterator

import numpy as np

from spacy_nivre.formats.contract import Output
from spacy_nivre.formats.placing import excerpt, placed
from spacy_nivre.formats.streams import open_output
from spacy_nivre.treebank.batch import Batch
from spacy_nivre.treebank.sentence import BLANK

_OVERHEAD = 5  # words' worth of effort that any sentence costs, which keeps fragments from winning
_WORD_LINE = re.compile(r"^(\d+\t.*\t)([^\t\n]*)$", re.MULTILINE)


def doubt(own: np.ndarray) -> float:
    """The errors to expect, for the effort of reading the sentence."""
    return float(len(own) - own.sum()) / (len(own) + _OVERHEAD)


def write_least_sure(
    count: int, batches: Iterable[Batch], output: Output, are_calibrated: bool = True
) -> None:
    """The most doubtful comes first, and a repeated sentence only once.

    The confidences are written too, if they `are_calibrated`.
    """
    kept: list[tuple[float, tuple[str, ...], str]] = []
    taken = set[tuple[str, ...]]()
    for batch in placed(batches):
        for number, own in enumerate(np.split(batch.confidences, batch.offsets[1:-1])):
            key = (doubt(own), tuple(batch.columns["form"][slice(*batch.offsets[number:][:2])]))
            if key[1] not in taken and (len(kept) < count or key > kept[0][:2]):
                text = excerpt(batch, number, True)
                text = _with_confidences(text, iter(own.tolist()) if are_calibrated else None)
                heapq.heappush(kept, (*key, text))
                taken.add(key[1])
                if len(kept) > count:
                    taken.remove(heapq.heappop(kept)[1])
    with open_output(output.path) as file:
        file.write("".join(text for *_, text in sorted(kept, reverse=True)).encode())


def _with_confidences(conllu: str, values: Iterator[float] | None) -> str:
    """Those of an earlier run go."""

    def marked(line: re.Match[str]) -> str:
        others = [x for x in line[2].split("|") if x != BLANK and not x.startswith("Confidence=")]
        own = [f"Confidence={next(values):.2f}"] if values else []
        return line[1] + ("|".join(own + others) or BLANK)

    return _WORD_LINE.sub(marked, conllu)
