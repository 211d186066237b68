"""What tokens, sentences and lemmas get from beyond the treebank."""

from dataclasses import replace

import pytest
from helpers import read

from spacy_nivre.segmentation.abbreviations import KINDS
from spacy_nivre.segmentation.addresses import addresses
from spacy_nivre.training.augmentation.clitics import made_up_tokens
from spacy_nivre.training.lexical_resources import CorpusStatistics, LexicalResources
from spacy_nivre.training.stages.sentence_rules import train_sentence_rules
from spacy_nivre.treebank.sentence import Sentence

PLAIN, DOUBTFUL, SURE, LEADING = KINDS


def sentence(text, tags=None):
    """A `|` parts two tokens that have no space between them."""
    forms = text.replace("|", "| ").split()
    gaps, blanks = ["" if form[-1] == "|" else " " for form in forms], ["_"] * len(forms)
    forms = [form.rstrip("|") for form in forms]
    return Sentence(forms, blanks, tags.split() if tags else blanks, blanks, blanks, gaps=gaps)


@pytest.mark.parametrize(
    "marked",
    ["Open <src/main.rs>.", r"In <C:\docs\plan.odt>, see", "请打开<main.py>文件",
     "Файл <отчёт.docx> готов", "At <example.io:8080/a?b=1>.", "Edit <.gitignore> too", "(<IMG_01.JPG>)",
     "<~/notes.md>", "It is done.then we go", "It weighs 2.5kg, e.g. this", "Well..maybe", "The end.Next"],
)  # fmt: skip
def test_addresses(marked):
    text = marked.replace("<", "").replace(">", "")
    for start, end in addresses(text, {"then"}):
        text = f"{text[:start]}<{text[start:end]}>{text[end:]}"
    assert text == marked


def test_raw_text_shows_abbreviations_and_titles():
    lines = ["We saw the cat. The abt. ten mice met Archd. Wu and Archd. Li.", "It is the end."] * 4
    found = train_sentence_rules(
        read(), LexicalResources(statistics=CorpusStatistics.of(lines))
    ).abbreviations
    assert [found.kind(word) for word in ("abt", "Archd", "cat", "end")] == [
        SURE,
        LEADING,
        PLAIN,
        PLAIN,
    ]


def test_a_listed_abbreviation_that_is_a_word_is_doubtful():
    found = train_sentence_rules(read(), LexicalResources(["the.", "zorb."])).abbreviations
    assert [found.kind(word) for word in ("the", "zorb", "Zorb")] == [DOUBTFUL, SURE, SURE]


def test_a_treebank_overrules_the_sentence_rules():
    resources = LexicalResources(["Dr."])
    usual = [sentence('"|Why|?|" Tom asked Dr. Li|.')] * 5
    other = [sentence('"|Why|?|"'), sentence("Tom asked|."), sentence("Ask Dr|. Li|.")] * 5
    kept, dropped = (train_sentence_rules(each, resources) for each in (usual, other))
    assert ("speaker" in kept.rules, kept.abbreviations.attaches) == (True, True)
    assert ("speaker" in dropped.rules, dropped.abbreviations.attaches) == (False, False)


def test_clitics_are_joined_to_other_hosts():
    hosts = [f"{first}{second}re" for first in "bcdfg" for second in "aeio"]
    seen = [
        replace(sentence(f"{host}|{clitic}", "VERB PRON"), multiword={0: (host + clitic, 2)})
        for host, clitic in zip(hosts, ["lo", "la", "mi"] * 7)
    ]
    made_up = made_up_tokens([*seen, sentence("me lo dare", "PRON PRON VERB")], 0)
    assert {parts[1:] for parts in made_up if parts[1:]} == {
        ("lo",),
        ("la",),
        ("mi",),
        ("me",),
        ("me", "lo"),
    }
    assert made_up_tokens(seen[:5], 0) == []
