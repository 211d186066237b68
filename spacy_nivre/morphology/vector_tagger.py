"""The tagger that reads an encoder's vectors."""

from dataclasses import dataclass

import numpy as np

from spacy_nivre.encoding.layers import Dense
from spacy_nivre.features.feature_table import put_rows
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon
from spacy_nivre.morphology.full_tag_choice import FullTagChoice
from spacy_nivre.morphology.tagger import Tagging, coarse_source, coarse_tags
from spacy_nivre.support.saved import saved_as


@saved_as("vector-tagger", full_tags="bundles")
@dataclass(frozen=True)
class VectorTagger(Tagging):
    """Tags each word from its own vector. `scores` gives what `choice` weighs."""

    needs = ("lexicon", "feature_table", "vectors", "given_tags")
    gives = ("feature_table", "full_tags")
    scores: Dense
    choice: FullTagChoice
    full_tags: np.ndarray

    def check(self, lexicon: Lexicon) -> None:
        super().check(lexicon)
        if self.choice.n_full_tags != self.full_tags.shape[1]:
            raise ValueError("the tagger does not fit its full tags")

    def run(
        self,
        lexicon: Lexicon,
        feature_table: np.ndarray,
        vectors: np.ndarray,
        given_tags: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        groups = None if given_tags is None else self.groups(lexicon)[given_tags]
        full_tags = self.choice.choose(vectors, groups, self.scores)
        return self.tagged(lexicon, feature_table.copy(), full_tags), full_tags

    def groups(self, lexicon: Lexicon) -> np.ndarray:
        """For each row of the coarse source, its number in `choice`, or -1."""
        firsts = FIRST_VALUE + self.choice.fields["groups"][:-1]
        numbers = np.full(lexicon.n_rows(coarse_source(lexicon)), -1, np.int32)
        numbers[coarse_tags(lexicon, self.full_tags)[firsts]] = np.arange(len(firsts))
        return numbers

    def tagged(
        self, lexicon: Lexicon, feature_table: np.ndarray, full_tags: np.ndarray
    ) -> np.ndarray:
        """Fills the columns of the tags, in place."""
        tables, classes = self.tables(lexicon), (full_tags + FIRST_VALUE).view(np.uint32)
        put_rows(feature_table, tables.coarse, classes)
        put_rows(feature_table, tables.rest, classes)
        return feature_table
