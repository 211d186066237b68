"""The stage that reads each sentence once, and gives every word a vector in its context."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spacy_nivre.encoding.inputs import WordInputs
from spacy_nivre.encoding.layers import Recurrent
from spacy_nivre.encoding.rehearsal_sampler import RehearsalSampler
from spacy_nivre.encoding.transformer import Transformer
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon
from spacy_nivre.features.normal_forms import normal_form, spelling
from spacy_nivre.features.stage import Stage
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings


@saved_as("encoder", sampler="babbler")
@dataclass(frozen=True)
class SentenceEncoder(Stage):
    """The recurrent encoder. Word i's vector is row i of byte activations; VECTOR holds that i.

    `tag_columns` are those of the feature table that it reads beside the forms.
    `sampler` makes up the text that it rehearses on when it is updated.
    """

    needs, gives = ("lexicon", "forms", "feature_table", "offsets"), ("feature_table", "vectors")
    inputs: WordInputs
    layers: Recurrent
    tag_columns: tuple[int, ...]
    sampler: RehearsalSampler
    transformer: Transformer | None = None

    def check(self, lexicon: Lexicon) -> None:
        self.sampler.check(len(lexicon.sources["form"].strings), len(self.tag_columns))
        if self.transformer:
            self.transformer.check()

    def run(
        self, lexicon: Lexicon, forms: Strings, feature_table: np.ndarray, offsets: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        tags = feature_table.take(self.tag_columns, axis=1) if self.tag_columns else None
        contexts = self.contexts(lexicon, forms, offsets)
        inputs, rows = self.inputs(forms, tags, lexicon.sources["form"].respell, contexts)
        return numbered(lexicon, feature_table.copy()), self.layers(inputs, offsets, rows)

    def contexts(
        self, lexicon: Lexicon, forms: Sequence[str], offsets: np.ndarray
    ) -> np.ndarray | None:
        """The transformer's vectors, if it has one."""
        if self.transformer is None:
            return None
        respell = spelling if lexicon.fields["spelt"] else normal_form
        return self.transformer(list(map(respell, forms)), offsets)


def word_types(
    forms: Sequence[str], feature_table: np.ndarray, tag_columns: tuple[int, ...]
) -> list[Any]:
    """Each word's form or, where the encoder reads tags, a tuple of its form and their values."""
    return list(zip(forms, *feature_table[:, tag_columns].T.tolist()) if tag_columns else forms)


def numbered(lexicon: Lexicon, feature_table: np.ndarray) -> np.ndarray:
    """Fills the column VECTOR, in place."""
    feature_table[:, lexicon.computed["VECTOR"]] = FIRST_VALUE + np.arange(len(feature_table))
    return feature_table
