"""A dictionary's own accents, and letters that Python takes for none."""

import pytest

from spacy_nivre.formats.word_list import Inflection
from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.training.inflection.accents import as_spelt
from spacy_nivre.training.lexical_resources import CorpusStatistics
from spacy_nivre.treebank.sentence import Sentence


def gold(forms, lemmas):
    blanks = ["_"] * len(forms.split())
    return [Sentence(forms.split(), lemmas.split(), blanks, blanks, blanks)] * 200


def test_an_accent_that_text_lacks_goes_and_the_same_on_another_letter_stays():
    entries = [Inflection("kúća", "kúće"), Inflection("sûd", "sûda")]
    found = as_spelt(entries, gold("kuću sud", "kuća sud"), [])
    assert [each[:2] for each in found] == [("kuća", "kuće"), ("sud", "suda")]


def test_lemmas_keep_the_vowels_that_the_treebanks_have():
    found = as_spelt([Inflection("كَتَب", "كَتَبَت")], gold("كتبت", "كَتَب"), ["كَتَبَ"] * 100)
    assert found == [Inflection("كَتَب", "كتبت")]


def test_a_few_words_take_no_accent_away():
    entries = [Inflection("Vogel", "Vögel")]
    assert as_spelt(entries, gold("Der Vogel", "der Vogel")[:2], []) == entries


@pytest.mark.parametrize("word", ["किताबें", "புத்தகம்", "می\u200cروم", "book"])
def test_a_word_with_vowel_signs_or_joiners_is_counted_whole(word):
    assert is_alphabetic(word)
    assert not is_alphabetic(word + "1")
    assert CorpusStatistics.of([f"{word} {word}, {word}"]).bare == {word: 3}
