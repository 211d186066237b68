"""What a dictionary adds: conjugation, other persons, commands, and lemmas."""

from collections import Counter

import pytest
from helpers import is_tree

from spacy_nivre.formats.word_list import Inflection
from spacy_nivre.training.inflection.compounds import (
    compound_mark,
    particles_of,
    unmarked,
    without_particles,
)
from spacy_nivre.training.inflection.dictionary import Dictionary
from spacy_nivre.training.inflection.lemmas import DictionaryLemmas
from spacy_nivre.training.inflection.persons import Persons
from spacy_nivre.training.stages.compound_splitter import train_splitter
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

STEMS = ["hol", "mach", "sag", "kauf", "lach", "koch"]
ENDINGS = {"V;IND;PRS;3;SG": "t", "V;IND;PRS;2;SG": "st", "V;IMP;2;SG": "", "V;NFIN": "en"}
REGULAR = [Inflection(f"{x}en", x + end, cell) for x in STEMS for cell, end in ENDINGS.items()]
STRONG = [
    Inflection("sprechen", x) for x in "spricht sprichst sprich sprach sprachen sprecht".split()
]
THIRD, SECOND = (f"Mood=Ind|Number=Sing|Person={n}|Tense=Pres" for n in (3, 2))


def cell(features):
    return frozenset(features.split(";"))


def sentence(*words):
    """Each word is form/lemma/tag/morphology/head/label."""
    forms, lemmas, tags, feats, heads, labels = zip(*(word.split("/") for word in words))
    gaps = [" " * (form != ".") for form in (*forms[1:], "")]
    return Sentence(
        forms, lemmas, tags, ["_"] * len(forms), feats, [*map(int, heads)], labels, gaps
    )


def clause(subject, verb, lemma, feats):
    return sentence(
        *subject,
        f"{verb}/{lemma}/VERB/{feats}/0/root",
        f"viel/viel/ADV/_/{len(subject) + 1}/advmod",
        f"././PUNCT/_/{len(subject) + 1}/punct",
    )


THE_MAN = ["Der/der/DET/_/2/det", "Mann/Mann/NOUN/_/3/nsubj"]
YOU = ["Du/du/PRON/Number=Sing|Person=2|PronType=Prs/2/nsubj"]
GOLD = [clause(THE_MAN, "lacht", "lachen", THIRD), clause(YOU, "kochst", "kochen", SECOND)]


@pytest.mark.parametrize(
    ("lemma", "seen", "wanted", "forms"),
    [
        ("bauen", "baut", "V;IND;PRS;2;SG", ["baust"]),
        ("sprechen", "spricht", "V;IND;PRS;2;SG", ["sprichst"]),
        ("sprechen", "spricht", "V;IMP;2;SG", ["sprich"]),
        ("geben", "gibt", "V;IND;PRS;2;SG", []),  # irregular, and not in the dictionary
    ],
)
def test_a_verb_is_conjugated_by_its_endings_or_by_analogy(lemma, seen, wanted, forms):
    conjugation = Dictionary(REGULAR + STRONG).conjugation
    assert conjugation.forms_in(cell(wanted), lemma, seen, cell("V;IND;PRS;3;SG")) == forms


def test_a_statement_is_put_in_the_second_person_and_made_a_command():
    persons = Persons(GOLD, Dictionary(REGULAR + STRONG).conjugation)
    source = [clause(THE_MAN, "spricht", "sprechen", THIRD)]
    made = {surface_of(x).text: x for seed in range(20) for x in persons.variants(source, 99, seed)}
    assert made.keys() == {"Du sprichst viel.", "Sprich viel.", "Sprich viel!"}
    assert made["Du sprichst viel."].feats[1] == SECOND
    assert made["Sprich viel."].feats[0] == "Mood=Imp|Number=Sing|Person=2"
    assert made["Sprich viel."].heads == [0, 1, 1] and all(is_tree(x.heads) for x in made.values())


def test_a_teachers_person_is_corrected_where_the_ending_has_one():
    silver = [clause([YOU[0].replace("=2", "=3")], "baust", "bauen", THIRD)]
    (corrected,) = Persons(GOLD, Dictionary(REGULAR).conjugation).corrected(silver, GOLD)
    assert corrected.feats[:2] == ("Number=Sing|Person=2|PronType=Prs", SECOND)


@pytest.mark.parametrize(("habit", "lemma"), [("en", "bauen"), ("t", None)])
def test_a_dictionary_is_trusted_only_where_it_follows_the_treebank(habit, lemma):
    """It gives a participle its verb. One treebank does too, and the other does not."""
    entries = [Inflection(f"{x}en", f"{x}te") for x in [*STEMS, "bau"]]
    gold = [sentence(f"{x}te/{x}{habit}/ADJ/_/0/root") for x in STEMS]
    lemmas = DictionaryLemmas(Dictionary(entries), gold, Counter())
    assert lemmas.lemma("baute", "baute", "ADJ", "_") == lemma


@pytest.mark.parametrize(
    ("form", "given", "lemma"),
    [
        ("baute", "bautn", "bauen"),  # no word
        ("baute", "baute", "bauen"),  # left as it was
        ("baute", "sagen", "sagen"),  # a word, which the treebank may well mean
        ("bte", "bte", "bte"),  # an abbreviation
        ("rennte", "rennn", "rennn"),  # unknown to the dictionary
    ],
)
def test_a_dictionary_mends_a_treebanks_slips(form, given, lemma):
    entries = [Inflection(f"{x}en", f"{x}te") for x in [*STEMS, "bau"]] + [
        Inflection("bauen", "bte")
    ]
    gold = [sentence(f"{x}te/{x}en/VERB/_/0/root") for x in STEMS]
    lemmas = DictionaryLemmas(Dictionary(entries), gold, Counter())
    (mended,) = lemmas.without_slips([sentence(f"{form}/{given}/VERB/_/0/root")])
    assert mended.lemmas == (lemma,)


@pytest.mark.parametrize(
    ("form", "lemma", "tag", "plain"),
    [
        ("regeringsleiders", "regering_leider", "NOUN", "regeringsleider"),
        ("oud-chef", "oud_chef", "NOUN", "oud-chef"),
        ("opgebeld", "op_bellen", "VERB", "opbellen"),
        ("_", "_", "SYM", "_"),
    ],
)
def test_a_compound_is_learnt_without_its_marks(form, lemma, tag, plain):
    assert unmarked(form, lemma, tag) == plain


def test_a_new_compound_gets_the_treebanks_mark():
    parts = "strip boek kook week blad werk".split()
    lemmas = [(f"{x}s{y}", f"{x}_{y}", 3) for x in parts[:4] for y in parts[:4]]
    assert compound_mark(lemma for _, lemma, _ in lemmas) == "_" and not compound_mark(parts)
    splitter = train_splitter("_", lemmas, {(x, 3): 9 for x in parts})
    found = [splitter.marked(x, 3) for x in ("werksblad", "boek", "xyzsblad")]
    assert found == ["werk_blad", "boek", "xyzsblad"]
    assert splitter.marked("werksblad", 4) == "werksblad"  # a tag that has no compounds


def test_a_particle_that_stands_apart_is_learnt_apart():
    parted = sentence("belt/op_bellen/VERB/_/0/root", "op/op/ADP/_/1/compound:prt")
    assert particles_of([parted] * 10) == ("compound:prt", "_")
    assert particles_of(GOLD) is None
    assert without_particles(parted, "compound:prt").lemmas == ["bellen", "op"]
