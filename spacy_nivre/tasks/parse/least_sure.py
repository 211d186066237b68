"""Picks the sentences that are most worth correcting: those that the model doubts most."""

import heapq
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from spacy_nivre.features.lexicon import Words
from spacy_nivre.formats.conll.writing import open_output
from spacy_nivre.formats.placing import Parsed
from spacy_nivre.model.model import Model
from spacy_nivre.treebank.sentence import BLANK, Sentence

_OVERHEAD = 5  # words' worth of effort that any sentence costs, which keeps fragments from winning
_WORD_LINE = re.compile(r"^(\d+\t.*\t)([^\t\n]*)$", re.MULTILINE)


def confidences(model: Model, sentences: Sequence[Sentence]) -> list[np.ndarray]:
    analysis = model.analyse(Words.of(sentences, model.inputs), keep_paths=True)
    return np.split(model.confidences(analysis), analysis.offsets[1:-1])


def doubt(own: np.ndarray) -> float:
    """The errors to expect, for the effort of reading the sentence."""
    return float(len(own) - own.sum()) / (len(own) + _OVERHEAD)


def write_least_sure(parts: Iterable[Parsed], model: Model, count: int, output: str | Path) -> None:
    """The most doubtful comes first, and a repeated sentence only once."""
    kept: list[tuple[float, tuple[str, ...], str]] = []
    taken = set[tuple[str, ...]]()
    for parsed in parts:
        sentences = list(map(parsed.sentence, range(len(parsed.names))))
        for number, own in enumerate(confidences(model, sentences)):
            key = (doubt(own), tuple(sentences[number].forms))
            if key[1] not in taken and (len(kept) < count or key > kept[0][:2]):
                text = _with_confidences(parsed.conllu(number, opens=True), iter(own.tolist()))
                heapq.heappush(kept, (*key, text))
                taken.add(key[1])
                if len(kept) > count:
                    taken.remove(heapq.heappop(kept)[1])
    with open_output(output) as file:
        file.write("".join(text for *_, text in sorted(kept, reverse=True)).encode())


def _with_confidences(conllu: str, values: Iterator[float]) -> str:
    def marked(line: re.Match[str]) -> str:
        others = [x for x in line[2].split("|") if x != BLANK and not x.startswith("Confidence=")]
        return line[1] + "|".join([f"Confidence={next(values):.2f}", *others])

    return _WORD_LINE.sub(marked, conllu)
