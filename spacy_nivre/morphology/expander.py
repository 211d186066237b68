"""Expands multiword tokens: Italian `del` is one token, and the two words `di` and `il`."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, pairwise

import numpy as np

from spacy_nivre.features.feature_table import neighbours
from spacy_nivre.features.lexicon import Lexicon, Words
from spacy_nivre.features.normal_forms import DOTTED_I, lowered, normal_form
from spacy_nivre.features.stage import Stage
from spacy_nivre.morphology.edit_script_ranker import SEPARATOR, EditScriptRanker
from spacy_nivre.morphology.lemma_finder import CASES, in_case
from spacy_nivre.morphology.token_readings import ENTRIES, READINGS, bare, token_readings
from spacy_nivre.support.saved import saved_as
from spacy_nivre.support.string_table import Strings
from spacy_nivre.treebank.batch import Batch

ONE_WORD, DOUBTFUL, FIRST_EXPANSION = ENTRIES
_WHOLE, _OPEN = READINGS
*_, CAPITAL = CASES
_SHORTEST_NAME = 5  # letters
_LONGEST_SPLIT = 100  # letters; finding their places takes quadratic time


@saved_as("expander", ranker="rewriter")
@dataclass(frozen=True)
class Expander(Stage):
    """The stage that replaces each multiword token by its words.

    For each lower-cased word of the lexicon, `dictionary` has ONE_WORD, DOUBTFUL, or a place in
    `expansions`, counted from FIRST_EXPANSION. `ranker` decides the doubtful and the unknown
    ones, from their spelling and their neighbours, whose `habits` are as the segmenter's.
    It is never asked about the `whole_words`, which it would split wrongly.
    """

    needs = ("lexicon", "forms", "feature_table", "offsets", "expands")
    gives = ("feature_table", "offsets", "forms", "owners")
    dictionary: np.ndarray
    expansions: tuple[str, ...]
    ranker: EditScriptRanker
    habits: np.ndarray
    whole_words: tuple[str, ...] = ()

    @cached_property
    def _whole(self) -> frozenset[str]:
        return frozenset(self.whole_words)

    def may_split(self, word: str) -> bool:
        return self.ranker.may_change(word) and word not in self._whole

    def check(self, lexicon: Lexicon) -> None:
        if not (
            self.dictionary.shape == self.habits.shape == (lexicon.n_lower,)
            and self.dictionary.dtype == self.habits.dtype == np.uint32
            and self.dictionary.max() < FIRST_EXPANSION + len(self.expansions)
            and all(isinstance(words, str) for words in (*self.expansions, *self.whole_words))
        ):
            raise ValueError("the multiword tokens do not fit the lexicon")

    def run(
        self,
        lexicon: Lexicon,
        forms: Strings,
        feature_table: np.ndarray,
        offsets: np.ndarray,
        expands: bool,
    ) -> tuple[np.ndarray, np.ndarray, Strings, np.ndarray | None]:
        found = self._find(lexicon, forms, feature_table, offsets) if expands else {}
        if not found:
            return feature_table, offsets, forms, None
        sizes = np.ones(len(feature_table), np.int32)
        sizes[list(found)] = list(map(len, found.values()))
        owners = np.repeat(np.arange(len(feature_table), dtype=np.int32), sizes)
        rows = np.flatnonzero(sizes[owners] > 1)
        parts = forms.table.strings(chain.from_iterable(found.values()))
        feature_table, numbers = feature_table.take(owners, axis=0), forms.numbers.take(owners)
        feature_table[rows], numbers[rows] = lexicon.encode(Words.of_forms(parts)), parts.numbers
        words = Strings(forms.table, numbers)
        return feature_table, np.searchsorted(owners, offsets).astype(np.int32), words, owners

    def _find(
        self, lexicon: Lexicon, forms: Strings, feature_table: np.ndarray, offsets: np.ndarray
    ) -> dict[int, list[str]]:
        """The words of each multiword token, by its row."""
        column = lexicon.lower_column
        if not (readings := token_readings(self, forms, feature_table, column)):
            return {}
        readings = {
            n: x for n, x in readings.items() if x != _OPEN or not _is_name(forms, n, offsets)
        }
        doubtful = [row for row, reading in readings.items() if reading == _OPEN]
        contexts = neighbours(feature_table, column, self.habits, offsets, doubtful)
        results = iter(self.ranker.rewrite([bare(forms[row]) for row in doubtful], contexts))
        found = {}
        for row, reading in readings.items():
            if reading != _OPEN:
                found[row] = forms.table.text(reading).split(SEPARATOR)
            elif parts := _words_of(forms[row], next(results)):
                found[row] = parts
        return found

    def listed(self, forms: Strings, row: int, place: int) -> int:
        """The reading of a token with this place in `expansions`: for `del`, `di<SEPARATOR>il`."""
        parts = _words_of(forms[row], self.expansions[place])
        return forms.table.number_of(SEPARATOR.join(parts)) if parts else _WHOLE


def _is_name(forms: Strings, row: int, offsets: np.ndarray) -> bool:
    """Italian `Donatella`, after a word in lower case, is no verb with a clitic."""
    form = forms[row]
    is_capital = form.istitle() and form.isalpha() and len(form) >= _SHORTEST_NAME
    return is_capital and forms[row - 1].islower() and offsets[offsets.searchsorted(row)] != row


def _words_of(token: str, result: str) -> list[str] | None:
    """None if it is no multiword token after all. UD allows no space in one."""
    if SEPARATOR not in result:
        return None
    parts = result.split(SEPARATOR)
    is_sound = len(token.split()) == 1 and all(map(str.strip, parts))
    return _cased_as(token, parts) if is_sound else None


def _cased_as(token: str, parts: list[str]) -> list[str]:
    word = normal_form(token)
    if word == token and token.islower() and token.isalpha():
        return parts
    if DOTTED_I not in word:  # a treebank's `İ` may have been learnt so
        parts = [part.replace(DOTTED_I, "i") for part in parts]
    if lowered(word) == "".join(parts) and (pieces := _split_as(token, parts)):
        return pieces
    if token.isupper() and len(token) > 1:
        return [(part.replace("i", "İ") if "İ" in word else part).upper() for part in parts]
    return [in_case(CAPITAL, parts[0], word), *parts[1:]] if token[0].isupper() else parts


def _split_as(token: str, parts: list[str]) -> list[str] | None:
    """Splits the token as `parts` split its normal form. None if that is inside a character."""
    edges = [0, *accumulate(map(len, parts))]
    if len(token) != edges[-1]:
        if len(token) > _LONGEST_SPLIT:
            return None
        places = {len(normal_form(token[:end])): end for end in range(1, len(token) + 1)} | {0: 0}
        if not places.keys() >= set(edges):
            return None
        edges = [places[edge] for edge in edges]
    return [token[start:end] for start, end in pairwise(edges)]


def highest_words(owners: np.ndarray, heads: np.ndarray) -> np.ndarray:
    """For each run of words with one owner, the word nearest the root; the first, in a tie.

    If each run takes that word's head, the runs form a tree too.
    """
    depths, above = (heads != np.arange(len(heads))).astype(np.int32), heads
    shared = np.flatnonzero(np.bincount(owners)[owners] > 1)
    while (steps := depths[above])[shared].any():
        depths, above = depths + steps, above[above]
    highest = np.flatnonzero(np.diff(owners, prepend=-1))
    deepest_first = shared[np.lexsort((shared, depths[shared]))[::-1]]
    highest[owners[deepest_first]] = deepest_first
    return highest


def with_whole_tokens(batch: Batch) -> Batch:
    """Each token that its words spell is one word again, with the annotation of the highest."""
    owners, forms, feature_table = batch.owners, batch.columns["form"], batch.tokens.forms
    follows = np.zeros(len(owners), bool)
    for token in np.flatnonzero(np.bincount(owners) > 1).tolist():
        first, end = np.searchsorted(owners, [token, token + 1])
        follows[first + 1 : end] = "".join(forms[first:end]) == feature_table[token]
    groups = np.cumsum(~follows) - 1
    kept = highest_words(groups, batch.heads)
    words = forms.take(kept).tolist()
    for row in np.flatnonzero(follows).tolist():
        words[groups[row]] = feature_table[owners[row]]
    columns = {name: values.take(kept) for name, values in batch.columns.items()}
    return replace(
        batch,
        columns=columns | {"form": forms.table.strings(words)},
        heads=groups[batch.heads[kept]],
        offsets=np.append(groups[batch.offsets[:-1]], len(kept)),
        owners=owners[kept],
        confidences=batch.confidences[kept] if len(batch.confidences) else batch.confidences,
    )
