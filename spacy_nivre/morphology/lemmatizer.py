"""Gives each word its lemma: from a dictionary of forms and tags, or else by rules."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from spacy_nivre.features.feature_table import nonzero_entries
from spacy_nivre.features.lexicon import Lexicon
from spacy_nivre.features.stage import Analysis, Stage
from spacy_nivre.morphology.compound_splitter import CompoundSplitter
from spacy_nivre.morphology.edit_script_ranker import EditScriptRanker
from spacy_nivre.morphology.homographs import Homograph
from spacy_nivre.morphology.lemma_finder import LemmaFinder
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings


@saved_as("lemmatizer", ranker="rewriter")
@dataclass(frozen=True)
class Lemmatizer(Stage):
    """The stage that finds lemmas.

    The dictionary leads from each of `keys` to one of `entries`, which is a place in `lemmas`.
    The place 0 stands for the word itself.
    `cases` has a lemma's case for each coarse tag and each style of the word.
    `irregular` has (tag, lemma) pairs for forms that the dictionary lacks, such as `geese`. The tag
    is a coarse tag's number, or `~n` for full tag n.
    `particles` is a label and a mark, where a treebank makes a word with that label a part of its
    head's lemma: Dutch `belt ... op` has `op_bellen`. Its `splitter` marks the parts of compounds.
    """

    needs = ("lexicon", "forms", "feature_table", "offsets", "full_tags")
    gives = ("lemmas",)
    keys: np.ndarray
    entries: np.ndarray
    lemmas: tuple[str, ...]
    ranker: EditScriptRanker
    cases: np.ndarray
    irregular: dict[str, Sequence[tuple[int, str]]] = field(default_factory=dict)
    homographs: tuple[Homograph, ...] = ()
    particles: tuple[str, str] | None = None
    splitter: CompoundSplitter | None = None

    @cached_property
    def _finder(self) -> LemmaFinder:
        dictionary = (self.keys, self.entries, self.lemmas)
        return LemmaFinder(*dictionary, self.ranker, self.cases, self.irregular, self.splitter)

    def _is_homograph(self, lexicon: Lexicon) -> np.ndarray:
        """By lower-cased word: its own number if it is a homograph, and else 0. It is cached."""
        if "_words" not in vars(self):
            words = [each.word for each in self.homographs]
            vars(self)["_words"] = np.zeros(lexicon.n_lower, np.uint32)
            vars(self)["_words"][words] = words
        return vars(self)["_words"]

    def check(self, lexicon: Lexicon) -> None:
        if not {str}.issuperset(map(type, self.lemmas)):
            raise ValueError("a lemma is not a string")
        if self.particles and list(map(type, self.particles)) != [str, str]:
            raise ValueError("the particles are not a label and a mark")

    def add_particles(self, analysis: Analysis, label_names: np.ndarray) -> None:
        """After the parser, which finds them."""
        if self.particles and (lemmas := analysis.lemmas) is not None:
            label, mark = self.particles
            rows = (label_names == label).take(analysis.labels).nonzero()[0].tolist()
            numbers = lemmas.numbers.copy()
            for row in rows:
                lemma = f"{analysis.forms[row].lower()}{mark}{lemmas[analysis.heads[row]]}"
                numbers[analysis.heads[row]] = lemmas.table.number_of(lemma)
            analysis.lemmas = Strings(lemmas.table, numbers) if rows else lemmas

    def run(
        self,
        lexicon: Lexicon,
        forms: Strings,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        full_tags: np.ndarray,
    ) -> tuple[Strings]:
        columns = (lexicon.form_column, lexicon.lower_column, lexicon.tag_column)
        numbers = self._finder.find(
            forms, feature_table, columns, offsets, full_tags, lexicon.letters
        )
        if self.homographs:
            rows, words = nonzero_entries(self._is_homograph(lexicon), feature_table, columns[1])
            for each in self.homographs if rows else ():
                if own := [row for row, word in zip(rows, words) if word == each.word]:
                    for row, entry in each.settle(lexicon, feature_table, offsets, np.array(own)):
                        lemma = self.lemmas[entry] if entry else forms[row]
                        numbers[row] = forms.table.number_of(lemma)
        return (Strings(forms.table, numbers),)
