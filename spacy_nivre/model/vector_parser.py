"""The parser whose guide reads an encoder's vectors."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from spacy_nivre.decoding.engine import Engine
from spacy_nivre.encoding.layers import Dense
from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.features.stage import Analysis
from spacy_nivre.model.parser import Parser
from spacy_nivre.model.precomputed import PrecomputedProducts
from spacy_nivre.support.saved import saved_as
from spacy_nivre.transitions.state import Workspace


@saved_as("vector-parser", products="shares")
@dataclass(frozen=True)
class VectorParser(Parser):
    """`products` precomputes what each word adds to the hidden layers of the classifiers."""

    needs = (*Parser.needs, "vectors")  # type: ignore[assignment]
    products: Dense = field(kw_only=True)

    def run(  # type: ignore[override]
        self,
        lexicon: Lexicon,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        keep_paths: bool,
        vectors: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray, list[bytes] | None]:
        paths = list[bytes]() if keep_paths else None
        workspace = Workspace(feature_table, offsets, lexicon.tag_column, self.mirrored)
        try:
            products = self._idle.pop()
        except IndexError:
            products = PrecomputedProducts(self.engine, self.products)
        products.read(vectors)
        search = self.decoder.search(products.engine)
        heads, labels = search.parse(workspace, self.lifts, paths, products)
        products.read(None)
        self._idle.append(products)
        return heads, labels, paths

    @cached_property
    def _idle(self) -> list[PrecomputedProducts]:
        """A pool for the threads, since one takes longer to make than a sentence to parse."""
        return []

    def engine_for(self, analysis: Analysis, sentence: int | None = None) -> Engine:
        start, end = analysis.offsets[[0, -1] if sentence is None else [sentence, sentence + 1]]
        products = self.products(analysis.vectors[start:end])
        scorers: Any = {name: each.scorer for name, each in self.classifiers.items()}
        return self.engine.with_scorers({x: scorers[x].reading(products, start) for x in scorers})
