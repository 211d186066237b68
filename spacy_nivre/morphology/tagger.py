"""The parser's own tagger.

It chooses each word's coarse tag in one or more passes. A last pass chooses the bundle of coarse
tag, fine tag and morphology, among the bundles of that coarse tag. A network needs no
earlier pass: it chooses the coarse tag and then the bundle from one look at the word.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from spacy_nivre.decoding.word_classifier import WordClassifier
from spacy_nivre.features.feature_table import class_numbers, look_up, put_rows
from spacy_nivre.features.lexicon import FIRST_VALUE, NOT_SET, TAG_SOURCES, Lexicon
from spacy_nivre.features.stage import Stage
from spacy_nivre.support.saved import saved_as

Cells = tuple[np.ndarray, np.ndarray]  # some columns of the token table, and a row for each bundle


class _Tables(NamedTuple):
    """What a bundle's class puts into the token table."""

    coarse: Cells
    rival: Cells  # if it is the runner-up
    rest: Cells


class Tagging(Stage):
    """A stage that gives each word its bundle: its coarse tag, fine tag and morphology.

    `bundles` has a row for each of TAG_SOURCES, with each bundle's row in that source.
    """

    bundles: np.ndarray

    def check(self, lexicon: Lexicon) -> None:
        if len(self.bundles) != len(TAG_SOURCES) or not all(
            rows.dtype == np.int32 and 0 <= rows.min() <= rows.max() < lexicon.n_rows(name)
            for name, rows in zip(TAG_SOURCES, self.bundles)
        ):
            raise ValueError("the tagger does not fit the lexicon")

    def tables(self, lexicon: Lexicon) -> _Tables:
        """They are kept, since the lexicon is the same at every call."""
        if "_tables" in vars(self):
            return vars(self)["_tables"]
        coarse, name = coarse_tags(lexicon, self.bundles), coarse_source(lexicon)
        table = np.empty((len(coarse), lexicon.width), np.uint32)
        set_coarse_tags(lexicon, table, coarse, coarse)
        own = lexicon.first_column[name] + np.arange(len(lexicon.sources[name].columns))
        cells = [_cells(table, columns) for columns in (own, [lexicon.computed["ALT"]])]
        vars(self)["_tables"] = _Tables(cells[0], cells[1], bundle_cells(lexicon, self.bundles))
        return vars(self)["_tables"]


@saved_as("tagger")
@dataclass(frozen=True)
class Tagger(Tagging):
    """Tags each word from a window of the words around it.

    `dictionary` has three rows, with a cell for each lower-cased word: the set of its coarse
    tags; its coarse tag, if that is beyond doubt; and likewise its bundle.
    """

    needs, gives = ("lexicon", "tokens", "offsets", "given_tags"), ("tokens", "bundles")
    dictionary: np.ndarray
    passes: tuple[WordClassifier, ...]
    last_pass: WordClassifier
    bundles: np.ndarray
    doubt: float

    def check(self, lexicon: Lexicon) -> None:
        super().check(lexicon)
        n_rows = lexicon.n_rows
        n_tags, n_bundles = n_rows(coarse_source(lexicon)), FIRST_VALUE + self.bundles.shape[1]
        if not (
            self.dictionary.shape == (3, lexicon.n_lower)
            and self.dictionary[1].max() < n_tags
            and self.dictionary[2].max() < n_bundles
            and all(FIRST_VALUE + each.scorer.n_classes <= n_tags for each in self.passes)
            and FIRST_VALUE + self.last_pass.scorer.n_classes <= n_bundles
        ):
            raise ValueError("the tagger does not fit the lexicon")

    def run(
        self,
        lexicon: Lexicon,
        tokens: np.ndarray,
        offsets: np.ndarray,
        given_tags: np.ndarray | None = None,
    ) -> tuple[np.ndarray, np.ndarray]:
        """A token table with the tag columns filled, and each word's bundle.

        `given_tags` has the rows of coarse tags that are not to be doubted.
        """
        tokens, lower = tokens.copy(), lexicon.lower_column
        tagsets, sure_tags, sure_bundles = [look_up(row, tokens, lower) for row in self._entries]
        if given_tags is not None:
            other = (given_tags >= FIRST_VALUE) & (given_tags != sure_tags)
            sure_tags[other], sure_bundles[other] = given_tags[other], NOT_SET
        tokens[:, lexicon.computed["TAGSET"]] = tagsets
        for classifier in self.passes:
            coarse, seconds = classifier.classify(tokens, offsets, sure_tags, self.doubt)
            set_coarse_tags(lexicon, tokens, coarse, seconds)
        tables = self.tables(lexicon)
        if self.passes:
            bundles = self.last_pass.classify(tokens, offsets, sure_bundles)[0]
        else:
            limits = None if given_tags is None else self._bundles_of(lexicon, given_tags)
            bundles, seconds = self.last_pass.classify(
                tokens, offsets, sure_bundles, self.doubt, limits
            )
            put_rows(tokens, tables.coarse, bundles)
            put_rows(tokens, tables.rival, seconds)
        put_rows(tokens, tables.rest, bundles)
        return tokens, class_numbers(bundles)

    def _bundles_of(self, lexicon: Lexicon, tags: np.ndarray) -> np.ndarray:
        """For each coarse tag, its first bundle and the end of them."""
        known = coarse_tags(lexicon, self.bundles)[FIRST_VALUE:]
        return np.searchsorted(known, np.stack([tags, tags + 1], axis=1)).astype(np.int32)

    @cached_property
    def _entries(self) -> list[np.ndarray]:
        return list(np.ascontiguousarray(self.dictionary))


def bundle_strings(lexicon: Lexicon, tagger: Tagging) -> dict[str, list[str]]:
    """For each source that the tagger fills, each bundle's string. One that is unset is empty."""
    return {
        name: [
            lexicon.sources[name].strings[row - FIRST_VALUE] if row >= FIRST_VALUE else ""
            for row in rows
        ]
        for name, rows in zip(TAG_SOURCES, tagger.bundles.tolist())
        if name in lexicon.sources
    }


def coarse_source(lexicon: Lexicon) -> str:
    return "upos" if "upos" in lexicon.sources else "xpos"


def coarse_tags(lexicon: Lexicon, bundles: np.ndarray) -> np.ndarray:
    """The coarse tag of each bundle, counted from FIRST_VALUE."""
    rows = bundles[TAG_SOURCES.index(coarse_source(lexicon))]
    return np.append(np.arange(FIRST_VALUE), rows).astype(np.uint32)


def set_coarse_tags(
    lexicon: Lexicon, tokens: np.ndarray, coarse: np.ndarray, seconds: np.ndarray | int = NOT_SET
) -> None:
    lexicon.fill(tokens, coarse_source(lexicon), coarse.view(np.int32))
    tokens[:, lexicon.computed["ALT"]] = seconds


def bundle_cells(lexicon: Lexicon, bundles: np.ndarray) -> Cells:
    """What each bundle sets beside its coarse tag."""
    table = np.full((FIRST_VALUE + bundles.shape[1], lexicon.width), NOT_SET, np.uint32)
    columns = [lexicon.computed["GUESS"]]
    table[:, columns[0]] = np.arange(len(table))
    for name, rows in zip(TAG_SOURCES, bundles):
        if name in lexicon.sources and name != coarse_source(lexicon):
            lexicon.fill(table[FIRST_VALUE:], name, np.ascontiguousarray(rows))
            first = lexicon.first_column[name]
            columns += range(first, first + len(lexicon.sources[name].columns))
    return _cells(table, columns)


def _cells(table: np.ndarray, columns: Any) -> Cells:
    return np.array(columns, np.int32), np.ascontiguousarray(table[:, columns])
