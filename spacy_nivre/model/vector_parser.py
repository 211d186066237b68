"""The parser whose guide reads an encoder's vectors."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from spacy_nivre.decoding.engine import Engine
from spacy_nivre.encoding.layers import Dense
from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.model.parser import Parser
from spacy_nivre.support.saved import saved_as
from spacy_nivre.transitions.state import Workspace
from spacy_nivre.words.stage import Analysis

_WORDS_AT_ONCE = 500  # whose shares stay in the CPU's cache


@saved_as("vector-parser")
@dataclass(frozen=True)
class VectorParser(Parser):
    """`shares` gives what each word adds to the hidden layers of the classifiers."""

    needs = (*Parser.needs, "vectors")  # type: ignore[assignment]
    shares: Dense = field(kw_only=True)

    def run(  # type: ignore[override]
        self,
        lexicon: Lexicon,
        tokens: np.ndarray,
        offsets: np.ndarray,
        keep_paths: bool,
        vectors: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray, list[bytes] | None]:
        paths = list[bytes]() if keep_paths else None
        heads, labels = np.empty((2, len(tokens)), np.int32)
        firsts = np.searchsorted(offsets, range(0, len(tokens), _WORDS_AT_ONCE)).tolist()
        for first, last in pairwise(dict.fromkeys([0, *firsts, len(offsets) - 1])):
            start, end = int(offsets[first]), int(offsets[last])
            edges = offsets[first : last + 1] - offsets[first]
            workspace = Workspace(tokens[start:end], edges, lexicon.tag_column, self.mirrored)
            search = self.decoder.search(self._reading(vectors, start, end))
            own_paths = list[bytes]() if keep_paths else None
            heads[start:end], labels[start:end] = search.parse(workspace, self.lifts, own_paths)
            heads[start:end] += start
            if paths is not None:
                paths += own_paths or ()
        return heads, labels, paths

    def engine_for(self, analysis: Analysis, sentence: int | None = None) -> Engine:
        start, end = analysis.offsets[[0, -1] if sentence is None else [sentence, sentence + 1]]
        return self._reading(analysis.vectors, start, end)

    def _reading(self, vectors: np.ndarray, start: int, end: int) -> Engine:
        shares = self.shares(vectors[start:end])
        scorers: Any = {name: each.scorer for name, each in self.classifiers.items()}
        return self.engine.with_scorers({x: scorers[x].reading(shares, start) for x in scorers})
