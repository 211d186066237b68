"""The feature table: a row for each word, and a column of integers for each attribute in use."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from spacy_nivre.features.columns import Column, Source, split_atoms
from spacy_nivre.features.language import DOC_ATTRIBUTES, SEGMENTER_COLUMNS, TAGGER_COLUMNS, Feature
from spacy_nivre.features.normal_forms import Respeller, lexicon_form, without_joiners
from spacy_nivre.features.word_types import WordTypes
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings
from spacy_nivre.treebank.sentence import BLANK, UNIVERSAL_TAGS, Sentence

NOTHING, NOT_SET, UNKNOWN, FIRST_VALUE = range(4)
TAG_SOURCES = ("upos", "xpos", "feats")
_FREQUENT_WORDS = 150  # these are classes of their own where there are no tags
_MAX_SLOTS = 12
_SPELT_SOURCES = ("form", "lemma")
_SOURCES = {"LEX": "form", "LEMMA": "lemma", "CPOS": "upos", "POS": "xpos", "MORPH": "feats"}

View = tuple[str, str, str]  # a source, one of columns.VIEWS, and its argument
WordClassifying = Callable[[str, str], Callable[[str], str] | None]  # from a view and its argument


@dataclass
class Words:
    """Words in a row, cut by `offsets` into sentences or Docs.

    Each source has a string for each word. A column of the lexicon's `types` is read quickest.
    """

    sources: dict[str, Any]
    offsets: np.ndarray

    @classmethod
    def of(cls, sentences: Sequence[Sentence], sources: Iterable[str]) -> "Words":
        columns = {
            source: list(chain.from_iterable([sentence.column(source) for sentence in sentences]))
            for source in sources
        }
        return cls(columns, np.cumsum([0, *map(len, sentences)], dtype=np.int32))

    @classmethod
    def of_forms(cls, forms: Sequence[str]) -> "Words":
        return cls({"form": forms}, np.array([0, len(forms)], np.int32))


def view_of(feature: Feature, available: Iterable[str]) -> View | None:
    """The column that a feature reads, if any. A stand-in serves for a source not `available`."""
    attribute, arguments = feature.attribute, feature.arguments
    view, argument = "whole", ""
    if attribute in ("LOWER", "SHAPE", "CLUSTER", "LIKE"):
        attribute, view, argument = "LEX", attribute.lower(), "".join(arguments)
    elif attribute in ("PREFIX", "SUFFIX"):
        view = attribute.lower() if arguments[1:] else "lower-" + attribute.lower()
        argument, attribute = (*arguments, "LEX")[:2]
    elif attribute == "FEAT":
        attribute, view, argument = "MORPH", "feature", arguments[0]
    elif attribute == "SPLIT":
        view, (attribute, argument) = "atom", (*arguments, "|")[:2]
    elif attribute in ("INPUTARC", "INPUTARCDIR"):
        attribute, view = "PHEAD", "number"
    elif attribute not in (
        *_SOURCES,
        *TAGGER_COLUMNS,
        *SEGMENTER_COLUMNS,
        *DOC_ATTRIBUTES,
        "PDEPREL",
        "VECTOR",
    ):
        return None
    source = _SOURCES.get(attribute, attribute)
    if source in available or source not in ("lemma", "upos", "xpos"):
        return source, view, argument
    if source == "lemma":
        return "form", "lower" if view == "whole" else view, argument
    other = "xpos" if source == "upos" else "upos"
    return (other, view, argument) if other in available else ("form", "class", "")


@saved_as("lexicon")
class Lexicon:
    """The strings that training saw, and how they are numbered in the feature table.

    `vocabularies` gives each source's strings and columns. `computed` names the columns
    that stages fill. `coarse_rows` gives the coarse tag's row for each fine tag's.
    Two flags are false in old models: `normalized` (words are in normal form) in format 1, and
    `spelt` (forms are looked up by `lexicon_form`) up to format 3.
    `letters` has the treebank's spelling of the letters that it does not use.
    """

    def __init__(
        self,
        vocabularies: dict[str, tuple[list[str], list[Column]]],
        computed: Sequence[str],
        coarse_rows: np.ndarray | None,
        normalized: bool = False,
        spelt: bool = False,
        letters: dict[str, str] | None = None,
    ) -> None:
        self.fields = dict(
            vocabularies=vocabularies,
            computed=computed,
            coarse_rows=coarse_rows,
            normalized=normalized,
            spelt=spelt,
            letters=letters,
        )
        self.letters: dict[int, str] = str.maketrans(letters or {})
        self.computed = {name: column for column, name in enumerate(computed)}
        self.coarse_rows = coarse_rows
        self.sources: dict[str, Source] = {}
        self.first_column: dict[str, int] = {}
        self.width = len(computed)
        for name, (strings, columns) in vocabularies.items():
            blanks = () if name == "form" else ("", BLANK)
            is_spelt = normalized and name in _SPELT_SOURCES
            respell = Respeller(strings, spelt, self.letters) if is_spelt else None
            analysed = name in _SPELT_SOURCES or any(each.view != "whole" for each in columns)
            self.sources[name] = Source(strings, columns, blanks, respell, analysed)
            self.first_column[name] = self.width
            self.width += len(columns)
        self.has_universal_tags = "upos" in self.sources and UNIVERSAL_TAGS.issuperset(
            self.sources["upos"].strings
        )
        self.tag_column = self.column_of(Feature("CPOS"))
        self.lower_column = self.column_of(Feature("LOWER"))
        self.form_column = self.column_of(Feature("LEX"))
        self._types = WordTypes()
        self.n_lower = FIRST_VALUE + len(self.values_of(self.lower_column))
        if coarse_rows is not None and not (
            coarse_rows.shape == (self.n_rows("xpos"),)
            and 0 <= coarse_rows.min() <= coarse_rows.max() < self.n_rows("upos")
        ):
            raise ValueError("the map from fine tags to coarse ones is wrong")

    @property
    def types(self) -> WordTypes:
        """The table for the next batch. That may be a new one, so ask once a batch."""
        if self._types.is_full:
            self._types = WordTypes()
        return self._types

    def n_rows(self, source: str) -> int:
        return FIRST_VALUE + (len(self.sources[source].strings) if source in self.sources else 0)

    def column_of(self, feature: Feature, otherwise: int = 0) -> int:
        return (self.columns_of(feature) or [otherwise])[0]

    def inputs(self, tagged: bool) -> list[str]:
        """The sources that the input must bring, given whether a tagger supplies the tags."""
        return [name for name in self.sources if not (tagged and name in TAG_SOURCES)]

    def columns_of(self, feature: Feature) -> list[int] | None:
        """None if it reads no column; empty if the training data never filled its column."""
        view = view_of(feature, self.sources)
        if view is None:
            return None
        name = view[0]
        if name not in self.sources:
            return [self.computed[name]] if name in self.computed else []
        return [
            self.first_column[name] + number
            for number, column in enumerate(self.sources[name].columns)
            if (column.view, column.argument) == view[1:]
        ]

    def values_of(self, column: int) -> list[str]:
        """The strings that a column's values stand for, from FIRST_VALUE on."""
        for name, first in self.first_column.items():
            if 0 <= column - first < len(self.sources[name].columns):
                return self.sources[name].columns[column - first].values
        return []

    def encode(self, words: Words) -> np.ndarray:
        """Columns of sources that `words` lacks are left NOT_SET, for the tagger to fill."""
        return self.read(words)[0]

    def read(self, words: Words) -> tuple[np.ndarray, Strings]:
        """The feature table, and the words' forms as types."""
        first = next(iter(words.sources.values()))
        is_typed = isinstance(first, Strings) and isinstance(first.table, WordTypes)
        types = first.table if is_typed else self.types
        feature_table = np.empty((len(first), self.width), np.uint32)
        feature_table.fill(NOT_SET)
        rows, forms = {}, None
        for name, values in words.sources.items():
            values = types.strings(values)
            rows[name] = self.sources[name].read(feature_table, self.first_column[name], values)
            forms = values if name == "form" else forms
        if "upos" in rows:
            self._settle_coarse_tags(feature_table, rows, words.sources["upos"])
        return feature_table, types.strings(()) if forms is None else forms

    def _settle_coarse_tags(
        self, feature_table: np.ndarray, rows: dict[str, np.ndarray], tags: Sequence[str]
    ) -> None:
        coarse = rows["upos"]
        if self.has_universal_tags and UNKNOWN in coarse:
            coarse = self.sources["upos"].rows(list(map(str.upper, tags)))
        if self.coarse_rows is not None and "xpos" in rows:
            # A Doc's POS is often set only later in the pipeline, and is always universal.
            given = coarse >= FIRST_VALUE
            if not (self.has_universal_tags and given.all()):
                trusted = given & self.has_universal_tags
                coarse = np.where(trusted, coarse, self.coarse_rows[rows["xpos"]])
        if coarse is not rows["upos"] and (changed := coarse != rows["upos"]).any():
            self.fill(own := feature_table[changed], "upos", coarse[changed])
            feature_table[changed] = own

    def fill(self, feature_table: np.ndarray, name: str, rows: np.ndarray) -> None:
        self.sources[name].fill(feature_table, self.first_column[name], rows)


def _by_spelling(typed: Counter[str]) -> Counter[str]:
    """Words that differ only in their joiners are counted under the commonest spelling."""
    spellings, counts, usual = Counter[str](), Counter[str](), dict[str, str]()
    for text, count in typed.items():
        spellings[lexicon_form(text)] += count
    for form, _ in spellings.most_common():
        usual.setdefault(without_joiners(form), form)
    for form, count in spellings.items():
        counts[usual[without_joiners(form)]] += count
    del counts[""]
    return counts


def build_lexicon(
    words: Words,
    features: Iterable[Feature],
    computed: Sequence[str],
    other_forms: Iterable[str] = (),
    left_out: Iterable[str] = (),
    word_classes: WordClassifying | None = None,
) -> Lexicon:
    """Holds every source that `words` has, with the columns that `features` read.

    The forms in `left_out` stay unknown. `word_classes` learns the views that come from vectors.
    """
    counts = {name: Counter(values) for name, values in words.sources.items()}
    for form in left_out:
        del counts["form"][form]
    counts["form"].update(other_forms)
    for name in counts.keys() & _SPELT_SOURCES:
        counts[name] = _by_spelling(counts[name])
    views = dict.fromkeys(filter(None, (view_of(feature, counts) for feature in features)))
    vocabularies = {}
    for name, strings in counts.items():
        if name != "form":
            del strings[BLANK], strings[""]
        columns = [
            column
            for source, view, argument in views
            if source == name
            for column in _build_columns(view, argument, strings, word_classes)
        ]
        vocabularies[name] = (_by_frequency(strings), columns)
    lexicon = Lexicon(vocabularies, computed, None, normalized=True, spelt=True)
    if "upos" not in counts or "xpos" not in counts:
        return lexicon
    coarse, fine = (lexicon.sources[name].rows(words.sources[name]) for name in ("upos", "xpos"))
    coarse_rows = np.full(len(counts["xpos"]) + FIRST_VALUE, UNKNOWN, np.int32)
    pairs = Counter(zip(fine.tolist(), coarse.tolist()))
    for (fine_row, coarse_row), _ in reversed(pairs.most_common()):
        coarse_rows[fine_row] = coarse_row
    return Lexicon(vocabularies, computed, coarse_rows, normalized=True, spelt=True)


def _by_frequency(counts: Counter[str]) -> list[str]:
    return [text for text, _ in counts.most_common()]


def _build_columns(
    view: str, argument: str, strings: Counter[str], word_classes: WordClassifying | None = None
) -> list[Column]:
    classes = None
    if view in ("cluster", "like") and not (
        classes := word_classes and word_classes(view, argument)
    ):
        return []
    if view == "atom":
        return [Column(view, argument, atoms) for atoms in _atom_slots(strings, argument)]
    known: list[str] = []
    if view == "class":
        lower = Counter[str]()
        for text, count in strings.items():
            lower[text.lower()] += count
        known = _by_frequency(lower)[:_FREQUENT_WORDS]
    probe, values = Column(view, argument, known, classes), Counter[str]()
    for text, count in strings.items():
        if (value := probe.value_of(text)) is not None:
            values[value] += count
    if view in ("whole", "lower") and values:
        return [Column(view, argument, None)]
    return (
        [Column(view, argument, _by_frequency(values), classes)]
        if values or view == "number"
        else []
    )


def _atom_slots(strings: Counter[str], separators: str) -> list[list[str]]:
    """Packs atoms such as `Case=Nom` into few columns. Two atoms of one word never share one."""
    counts, companions = Counter[str](), dict[str, set[str]]()
    for text, count in strings.items():
        atoms = split_atoms(text, separators)
        for atom in atoms:
            counts[atom] += count
            companions.setdefault(atom, set()).update(atoms)
    slots: list[list[str]] = [[] for _ in range(_MAX_SLOTS)]
    for atom in _by_frequency(counts):
        for slot in slots:
            if companions[atom].isdisjoint(slot):
                slot.append(atom)
                break
    return [slot for slot in slots if slot]
