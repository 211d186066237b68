"""`train` with a dictionary, and with the letters of a second script."""

import pytest
import spacy
from helpers import TRAIN, read, refusal, run

from spacy_nivre.formats.word_list import read_dictionary, read_letters
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.morphology.typed_letters import in_script_of

QUICK = ("--lang", "en", "--config", "fast", "--tags", "own", "--jobs", 1)
CYRILLIC = dict(zip("дгт", "dgt"))


@pytest.mark.parametrize(
    "content",
    [
        "go\twent\tV;PST\nÄpfel\tÄpfeln\n",
        "\ufeff# a comment\r\ngo\twent\tV;PST \r\n\r\nA\u0308pfel\tA\u0308pfeln\t",
        'go,went,V;PST\n"Äpfel","Äpfeln"\n',
        'go;went;"V;PST"\nÄpfel;Äpfeln;\n',
        "go went V;PST\nÄpfel  Äpfeln\n",
    ],
)
def test_a_dictionary_as_people_save_it(content, write):
    assert read_dictionary(write(content, "a.tsv")) == [
        ("go", "went", "V;PST"),
        ("Äpfel", "Äpfeln", ""),
    ]


@pytest.mark.parametrize(
    "content", ["乾\t干 乾\nљ\tlj\n", "乾 干 乾\nљ lj\n", "乾,干 乾,dry\nљ,lj,checked\n"]
)
def test_letters_may_have_several_spellings_and_a_note(content, write):
    assert read_letters(write(content, "a.tsv")) == {"乾": ["干", "乾"], "љ": ["lj"]}


@pytest.mark.parametrize(
    ("option", "content", "cause"),
    [
        ("--dictionary", "go\twent\ngone\n", "a.tsv, line 2: a line must have a lemma"),
        ("--dictionary", "\twent\tV;PST\n", "line 1: a line must have a lemma"),
        ("--dictionary", "go\tV;PST\twent\n", "line 1: the features must come last"),
        ("--dictionary", "".join(f"go{x}\tgo\n" for x in "abcdefgh"), "more lemmas than forms"),
        ("--dictionary", "\n", "it is empty"),
        ("--letters", "ab\tc\n", "a.tsv, line 1: 'ab' is not one letter"),
    ],
)
def test_a_bad_list_is_named(option, content, cause, write, tmp_path):
    assert cause in refusal("train", TRAIN, tmp_path / "out", option, write(content, "a.tsv"))


@pytest.mark.parametrize("option", [("--labelled", 5), ("--related", TRAIN)])
def test_an_option_for_a_teacher_needs_one(option, tmp_path):
    assert "goes with --teacher" in refusal("train", TRAIN, tmp_path / "out", *option)


def test_a_dictionary_gives_a_form_that_no_rule_would(write, tmp_path):
    verbs = [
        (x, f"{x}{end}")
        for x in "walk want play help work open".split()
        for end in ("", "ed", "s", "ing")
    ]
    verbs += [("forsake", x) for x in ("forsake", "forsakes", "forsaking", "forsook")]
    path = write("".join(f"{lemma}\t{form}\n" for lemma, form in verbs), "verbs.tsv")
    lemmas = []
    for name, options in (("plain", ()), ("informed", ("--dictionary", path))):
        run("train", TRAIN, tmp_path / name, *QUICK, *options)
        lemmas.append(spacy.load(tmp_path / name)("She forsook the dog.")[1].lemma_)
    assert lemmas[0] != "forsake" == lemmas[1]


def test_a_second_script_is_parsed_alike_and_keeps_its_letters(write, tmp_path):
    path = write("".join(f"{x}\t{y}\n" for x, y in CYRILLIC.items()), "letters.tsv")
    run("train", TRAIN, tmp_path / "out", *QUICK, "--letters", path)
    nlp, table = spacy.load(tmp_path / "out"), str.maketrans("dgt", "дгт")
    text = "My dogs didn't want the old garden."
    usual, other = nlp(text), nlp(text.translate(table))
    assert [(x.tag_, x.dep_, x.head.i) for x in other] == [
        (x.tag_, x.dep_, x.head.i) for x in usual
    ]
    assert [other[1].lemma_, usual[1].lemma_] == ["дoг", "dog"]


@pytest.mark.parametrize(
    ("form", "lemma", "right"),
    [
        ("је", "biti", "бити"),
        ("Људи", "čovek", "човек"),
        ("коњи", "konj", "коњ"),
        ("инјекције", "injekcija", "инјекција"),
        ("konji", "konj", "konj"),
    ],
)
def test_a_word_in_a_second_alphabet_has_all_its_lemma_in_it(form, lemma, right):
    letters = dict(zip("абвдеијклнотуцчЉљњ", [*"abvdeijklnotucč", "Lj", "lj", "nj"], strict=True))
    assert in_script_of(lemma, form, str.maketrans(letters)) == right


def test_an_abbreviation_is_known_in_the_second_script(write, tmp_path):
    path = write("М\tM\nр\tr\n", "letters.tsv")
    run("train", TRAIN, tmp_path / "out", *QUICK, "--letters", path)
    doc = spacy.load(tmp_path / "out")("We saw Мр. Smith there.")
    assert (doc[2].text, len(list(doc.sents))) == ("Мр.", 1)


def test_a_listed_word_with_a_full_stop_ends_no_sentence_before_a_name(write, tmp_path):
    counts = []
    for name, options in (("plain", ()), ("informed", ("--words", write("Abate.\n", "a.txt")))):
        run("train", TRAIN, tmp_path / name, *QUICK, *options)
        counts.append(len(list(spacy.load(tmp_path / name)("We met Abate. Kowalski left.").sents)))
    assert counts == [2, 1]


def test_a_treebank_with_no_decimals_keeps_them_whole(tmp_path):
    write_sentences(read()[:20], path := tmp_path / "few.conllu")
    run("train", path, tmp_path / "out", *QUICK)
    assert spacy.load(tmp_path / "out")("It rose 3,5 by 7:45 today.")[2:5].text == "3,5 by 7:45"
