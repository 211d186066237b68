"""The included models on ordinary text: four cases in five of each kind must be right."""

import re
from functools import cache

import pytest
from ordinary_cases import CHUNKS, LEMMAS, SENTENCES, TAGS, WORDS

import spacy_nivre
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.surface import surface_of

MARKED = re.compile(r"\[([^>\]]+)>?([^\]]*)\]")
parser_of, pipeline_of = cache(FileParser), cache(spacy_nivre.load)


def parse(model, case):
    text = MARKED.sub(r"\1", case).replace("‖ ", "").replace("‖", "")
    return parser_of(model).text_sentences([Paragraph(text, "newpar")])


def words(model, case, column):
    return [pair for x in parse(model, case) for pair in zip(x.forms, getattr(x, column))]


def has_lemma(model, case):
    return MARKED.search(case).groups() in words(model, case, "lemmas")


def has_tags(model, case):
    form, right = MARKED.search(case).groups()
    return set(right.split("|")) <= set(dict(words(model, case, "feats")).get(form, "").split("|"))


def has_words(model, case):
    forms = "+".join(form for form, _ in words(model, case, "lemmas"))
    return f"+{MARKED.search(case)[2]}+" in f"+{forms}+"


def has_sentences(model, case):
    found = parse(model, case)
    texts = [surface_of(each).text for each in found]
    keeps_years = not any(re.fullmatch(r"[\d.]{4,}\.", each.forms[-1]) for each in found)
    return keeps_years and texts == [text.strip() for text in case.split("‖")]


def has_chunks(model, case):
    doc = pipeline_of(model)(MARKED.sub(r"\1", case))
    return [chunk.text for chunk in doc.noun_chunks] == [x for x, _ in MARKED.findall(case)]


JUDGES = [
    (LEMMAS, has_lemma),
    (TAGS, has_tags),
    (WORDS, has_words),
    (SENTENCES, has_sentences),
    (CHUNKS, has_chunks),
]
KINDS = [
    pytest.param(model, judge, cases, id=f"{model} {judge.__name__} {kind}")
    for table, judge in JUDGES
    for (model, kind), cases in table.items()
]


@pytest.mark.parametrize(("model", "judge", "cases"), KINDS)
def test_four_in_five_are_right(model, judge, cases):
    cases = [line.strip() for line in cases.strip().splitlines()]
    wrong = [case for case in cases if not judge(model, case)]
    assert 5 * len(wrong) <= len(cases), wrong


@pytest.mark.parametrize("model", ["de", "en", "es", "fr", "it", "nl", "pt", "sv"])
def test_a_dash_or_a_bracket_that_touches_a_word_is_cut_off(model):
    tokens = pipeline_of(model).make_doc("--Anna, Lima(Peru), Porto[Portugal]")
    assert " ".join(x.text for x in tokens) == "-- Anna , Lima ( Peru ) , Porto [ Portugal ]"
