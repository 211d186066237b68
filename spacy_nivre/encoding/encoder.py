"""The stage that reads each sentence once, and gives every word a vector in its context."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from spacy_nivre.encoding.inputs import WordInputs
from spacy_nivre.encoding.layers import Recurrent
from spacy_nivre.encoding.rehearsal_sampler import Babbler
from spacy_nivre.encoding.transformer import Transformer
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon
from spacy_nivre.features.normal_forms import normal_form, spelling
from spacy_nivre.features.stage import Stage
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings


@saved_as("encoder")
@dataclass(frozen=True)
class SentenceEncoder(Stage):
    """Its vectors are rows of byte signals. The column VECTOR gets each word's row among them.

    `tag_columns` are those of the token table that it reads beside the forms.
    `babbler` makes up the text that it rehearses on when it is updated.
    """

    needs, gives = ("lexicon", "forms", "tokens", "offsets"), ("tokens", "vectors")
    inputs: WordInputs
    layers: Recurrent
    tag_columns: tuple[int, ...]
    babbler: Babbler
    transformer: Transformer | None = None

    def check(self, lexicon: Lexicon) -> None:
        self.babbler.check(len(lexicon.sources["form"].strings), len(self.tag_columns))
        if self.transformer:
            self.transformer.check()

    def run(
        self, lexicon: Lexicon, forms: Strings, tokens: np.ndarray, offsets: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        tags = tokens.take(self.tag_columns, axis=1) if self.tag_columns else None
        contexts = self.contexts(lexicon, forms, offsets)
        inputs, rows = self.inputs(forms, tags, lexicon.sources["form"].respell, contexts)
        return numbered(lexicon, tokens.copy()), self.layers(inputs, offsets, rows)

    def contexts(
        self, lexicon: Lexicon, forms: Sequence[str], offsets: np.ndarray
    ) -> np.ndarray | None:
        """The transformer's vectors, if it has one."""
        if self.transformer is None:
            return None
        respell = spelling if lexicon.fields["spelt"] else normal_form
        return self.transformer(list(map(respell, forms)), offsets)


def word_types(forms: Sequence[str], tokens: np.ndarray, tag_columns: tuple[int, ...]) -> list[Any]:
    """See `encoding.inputs`."""
    return list(zip(forms, *tokens[:, tag_columns].T.tolist())) if tag_columns else list(forms)


def numbered(lexicon: Lexicon, tokens: np.ndarray) -> np.ndarray:
    """Fills the column VECTOR, in place."""
    tokens[:, lexicon.computed["VECTOR"]] = np.arange(FIRST_VALUE, FIRST_VALUE + len(tokens))
    return tokens
