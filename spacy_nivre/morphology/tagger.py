"""The parser's own tagger.

A *full tag* is a coarse tag, a fine tag and a morphology, such as NOUN, NNS and Number=Plur. One or
more passes choose each word's coarse tag, and a last one chooses among the full tags that have it.
A network does both in one pass.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.decoding.word_classifier import WordClassifier
from spacy_nivre.features.feature_table import put_rows
from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, TAG_SOURCES, Lexicon
from spacy_nivre.features.stage import Stage
from spacy_nivre.support.saved import saved_as

# Some columns of the feature table, and a row for each full tag.
Cells = tuple[np.ndarray, np.ndarray]


class _Tables(NamedTuple):
    """What a full tag's class puts into the feature table."""

    coarse: Cells
    rival: Cells  # if it is the runner-up
    rest: Cells


class Tagging(Stage):
    """A stage that gives each word its full tag: its coarse tag, fine tag and morphology.

    `full_tags` has a row for each of TAG_SOURCES, with each full tag's row in that source.
    """

    full_tags: np.ndarray

    def check(self, lexicon: Lexicon) -> None:
        if len(self.full_tags) != len(TAG_SOURCES) or not all(
            rows.dtype == np.int32 and 0 <= rows.min() <= rows.max() < lexicon.n_rows(name)
            for name, rows in zip(TAG_SOURCES, self.full_tags)
        ):
            raise ValueError("the tagger does not fit the lexicon")

    def tables(self, lexicon: Lexicon) -> _Tables:
        """They are kept, since the lexicon is the same at every call."""
        if "_tables" in vars(self):
            return vars(self)["_tables"]
        coarse, name = coarse_tags(lexicon, self.full_tags), coarse_source(lexicon)
        table = np.empty((len(coarse), lexicon.width), np.uint32)
        set_coarse_tags(lexicon, table, coarse, coarse)
        own = lexicon.first_column[name] + np.arange(len(lexicon.sources[name].columns))
        cells = [_cells(table, columns) for columns in (own, [lexicon.computed["ALT"]])]
        vars(self)["_tables"] = _Tables(cells[0], cells[1], full_tag_cells(lexicon, self.full_tags))
        return vars(self)["_tables"]


@saved_as("tagger", full_tags="bundles")
@dataclass(frozen=True)
class Tagger(Tagging):
    """Tags each word from a window of the words around it.

    `dictionary` has three rows, with a cell for each lower-cased word: the set of its coarse
    tags; its coarse tag, if that is beyond doubt; and likewise its full tag.
    """

    needs = ("lexicon", "feature_table", "offsets", "given_tags")
    gives = ("feature_table", "full_tags")
    dictionary: np.ndarray
    passes: tuple[WordClassifier, ...]
    last_pass: WordClassifier
    full_tags: np.ndarray
    doubt: float

    def check(self, lexicon: Lexicon) -> None:
        super().check(lexicon)
        n_rows = lexicon.n_rows
        n_tags, n_full_tags = n_rows(coarse_source(lexicon)), FIRST_VALUE + self.full_tags.shape[1]
        if not (
            self.dictionary.shape == (3, lexicon.n_lower)
            and self.dictionary[1].max() < n_tags
            and self.dictionary[2].max() < n_full_tags
            and all(FIRST_VALUE + each.scorer.n_classes <= n_tags for each in self.passes)
            and FIRST_VALUE + self.last_pass.scorer.n_classes <= n_full_tags
        ):
            raise ValueError("the tagger does not fit the lexicon")

    def run(
        self,
        lexicon: Lexicon,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        given_tags: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """A feature table with the tag columns filled, and each word's full tag.

        `given_tags` has the rows of coarse tags that are not to be doubted.
        """
        feature_table, lower = feature_table.copy(), lexicon.lower_column
        tagsets, sure_coarse, sure_full = self.dictionary.take(feature_table[:, lower], axis=1)
        if given_tags is not None:
            other = (given_tags >= FIRST_VALUE) & (given_tags != sure_coarse)
            sure_coarse[other], sure_full[other] = given_tags[other], NOT_SET
        feature_table[:, lexicon.computed["TAGSET"]] = tagsets
        for classifier in self.passes:
            coarse, seconds = classifier.classify(feature_table, offsets, sure_coarse, self.doubt)
            set_coarse_tags(lexicon, feature_table, coarse, seconds)
        tables = self.tables(lexicon)
        if self.passes:
            full_tags = self.last_pass.classify(feature_table, offsets, sure_full)[0]
        else:
            limits = None if given_tags is None else self._full_tags_of(lexicon, given_tags)
            full_tags, seconds = self.last_pass.classify(
                feature_table, offsets, sure_full, self.doubt, limits
            )
            put_rows(feature_table, tables.coarse, full_tags)
            put_rows(feature_table, tables.rival, seconds)
        put_rows(feature_table, tables.rest, full_tags)
        return feature_table, full_tags.view(np.int32) - FIRST_VALUE

    def _full_tags_of(self, lexicon: Lexicon, tags: np.ndarray) -> np.ndarray:
        """For each coarse tag, the range (first, end) of its full tags."""
        known = coarse_tags(lexicon, self.full_tags)[FIRST_VALUE:]
        return np.searchsorted(known, np.stack([tags, tags + 1], axis=1)).astype(np.int32)


def full_tag_strings(lexicon: Lexicon, tagger: Tagging) -> dict[str, list[str]]:
    """For each source that the tagger fills, each full tag's string. One that is unset is empty."""
    return {
        name: [
            lexicon.sources[name].strings[row - FIRST_VALUE] if row >= FIRST_VALUE else ""
            for row in rows
        ]
        for name, rows in zip(TAG_SOURCES, tagger.full_tags.tolist())
        if name in lexicon.sources
    }


def coarse_source(lexicon: Lexicon) -> str:
    return "upos" if "upos" in lexicon.sources else "xpos"


def coarse_tags(lexicon: Lexicon, full_tags: np.ndarray) -> np.ndarray:
    """The coarse tag of each full tag, counted from FIRST_VALUE."""
    rows = full_tags[TAG_SOURCES.index(coarse_source(lexicon))]
    return np.append(np.arange(FIRST_VALUE), rows).astype(np.uint32)


def set_coarse_tags(
    lexicon: Lexicon,
    feature_table: np.ndarray,
    coarse: np.ndarray,
    seconds: np.ndarray | int = NOT_SET,
) -> None:
    lexicon.fill(feature_table, coarse_source(lexicon), coarse.view(np.int32))
    feature_table[:, lexicon.computed["ALT"]] = seconds


def full_tag_cells(lexicon: Lexicon, full_tags: np.ndarray) -> Cells:
    """What each full tag sets beside its coarse tag."""
    table = np.full((FIRST_VALUE + full_tags.shape[1], lexicon.width), NOT_SET, np.uint32)
    columns = [lexicon.computed["GUESS"]]
    table[:, columns[0]] = np.arange(len(table))
    for name, rows in zip(TAG_SOURCES, full_tags):
        if name in lexicon.sources and name != coarse_source(lexicon):
            lexicon.fill(table[FIRST_VALUE:], name, np.ascontiguousarray(rows))
            first = lexicon.first_column[name]
            columns += range(first, first + len(lexicon.sources[name].columns))
    return _cells(table, columns)


def _cells(table: np.ndarray, columns: Any) -> Cells:
    return np.array(columns, np.int32), np.ascontiguousarray(table[:, columns])
