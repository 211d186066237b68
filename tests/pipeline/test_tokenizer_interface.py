"""The learnt tokenizer, as a spaCy app uses one."""

import pkgutil
import re

import pytest
import spacy
import spacy.lang
from helpers import examples, read
from spacy.attrs import NORM, ORTH
from spacy.tokenizer import Tokenizer
from spacy.training import Example

import spacy_nivre
from spacy_nivre import NivreError
from spacy_nivre.pipeline.tokenizer import TOKENIZER

LANGUAGES = [module.name for module in pkgutil.iter_modules(spacy.lang.__path__) if module.ispkg]


@pytest.fixture
def en():
    return spacy_nivre.load("en")


@pytest.mark.parametrize("text", ["I can't go", "We  won’t stay", "It's gonna rain", "They'll see"])
def test_norms_are_spacys(en, text):
    assert [token.norm_ for token in en(text)] == [token.norm_ for token in spacy.blank("en")(text)]


def test_a_norm_belongs_to_its_contraction(en):
    assert [token.norm_ for token in en("I can't. It is ca 5 m.") if token.text == "ca"] == [
        "can",
        "ca",
    ]


def test_evaluation_has_its_score(en):
    example = Example(en.make_doc("Dogs bark."), spacy.blank("en")("Dogs bark."))
    assert en.evaluate([example])["token_acc"] == 1


def test_explain(en):
    en.tokenizer.add_special_case("gimme", [{ORTH: "gim"}, {ORTH: "me"}])
    assert en.tokenizer.explain("Dr. Li, gimme gimme@example.com") == [
        ("ABBREVIATION", "Dr."), ("TOKEN", "Li"), ("TOKEN", ","), ("SPECIAL-1", "gim"),
        ("SPECIAL-2", "me"), ("ADDRESS", "gimme@example.com"),
    ]  # fmt: skip


def test_rules_have_spacys_shape(en):
    rule = [{ORTH: "zor"}, {ORTH: "bed", NORM: "bad"}]
    en.tokenizer.rules = {"zorbed": rule}
    assert en.tokenizer.rules == {"zorbed": rule}
    assert [token.norm_ for token in en("zorbed")] == ["zor", "bad"]
    en.tokenizer.rules = {}
    assert len(en("zorbed")) == 1


@pytest.mark.parametrize(
    "name", ["prefix_search", "suffix_search", "infix_finditer", "token_match", "url_match"]
)
def test_a_setting_that_it_lacks_is_refused(en, name):
    with pytest.raises(NivreError, match=f"has no {name}. Use its add_special_case"):
        setattr(en.tokenizer, name, re.compile("-").search)
    assert not hasattr(en.tokenizer, name)


def test_spacys_tokenizer_can_replace_it_and_be_saved(en, tmp_path):
    en.tokenizer = Tokenizer(en.vocab, infix_finditer=re.compile("~").finditer)
    en.to_disk(tmp_path)
    assert [token.text for token in spacy.load(tmp_path)("a~b c.")] == ["a", "~", "b", "c."]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_it_is_initialized_in_every_language(lang):
    nlp = spacy.blank(lang, config={"nlp": {"tokenizer": {"@tokenizers": TOKENIZER}}})
    nlp.initialize(lambda: examples(nlp, read()[:10]))
    assert [token.text for token in nlp("Open main.py now")] == ["Open", "main.py", "now"]
