"""English as people type it: spellings, cases, layouts and lemmas."""

import textwrap
import unicodedata

import pytest
import spacy
from helpers import DEV, read, refusal, rows, run, validator_errors
from spacy.lookups import Lookups
from spacy.tokens import Span

import spacy_nivre
from spacy_nivre.treebank.surface import running_text

BEHIND_SPACY = spacy.blank("en")
BEHIND_SPACY.add_pipe("nivre_parser")
EN = spacy_nivre.load("en")
both = pytest.mark.parametrize("nlp", [EN, BEHIND_SPACY], ids=["learnt", "spacy"])
PLAIN = """They're late, and Zoë said "the first office isn't open" to me."""


def parse_of(doc):
    words = [token for token in doc if token.pos_ != "SPACE"]
    return [(words.index(token.head), token.dep_, token.tag_) for token in words]


def sentences(doc):
    return [sentence.text.strip() for sentence in doc.sents]


@both
@pytest.mark.parametrize(
    "typed",
    [PLAIN.replace("'", "’").replace(' "', " “").replace('" ', "” "), PLAIN.replace(' "', " «").replace('" ', "» "),
     unicodedata.normalize("NFD", PLAIN), PLAIN.replace(" ", "\xa0"), PLAIN.replace("fi", "ﬁ"),
     PLAIN.replace("office", "of\xadfice\u200e").replace(" to", " \u200b to"), PLAIN.replace("said", "ｓａｉｄ")],
)  # fmt: skip
def test_the_spelling_changes_nothing(nlp, typed):
    assert parse_of(nlp(typed)) == parse_of(nlp(PLAIN))


@pytest.mark.parametrize("case", [str.upper, str.lower, str.title])
def test_nor_does_the_case_of_a_whole_sentence(case):
    text = "We met the new manager in London on Monday."
    assert parse_of(EN(case(text))) == parse_of(EN(text))


@both
def test_marks_and_symbols(nlp):
    assert [token.dep_ for token in nlp("• Buy milk")] == ["punct", "ROOT", "obj"]
    party = nlp("We won 🎉 and went home.")[2]
    assert (party.pos_, party.lemma_) == ("SYM", "🎉")
    assert party.dep_ in ("discourse", "punct")


@both
@pytest.mark.parametrize(
    "lines",
    [["Opening hours\n", "The shop opens at nine."], ["Opening hours", "The shop opens at nine."],
     ["Shopping", "• Buy milk", "• call mum"], ["1. Open the lid", "2. Pour the water in"],
     ["hi there", "are you coming tonight", "i can bring some food"], ["She gave the dog\na bone."]],
)  # fmt: skip
def test_layout_is_evidence(nlp, lines):
    assert sentences(nlp("\n".join(lines))) == list(map(str.strip, lines))


@both
def test_wrapped_prose_parses_as_if_it_were_not(nlp):
    (text,) = running_text(read(DEV))
    assert parse_of(nlp(textwrap.fill(text, 72, break_on_hyphens=False))) == parse_of(nlp(text))


def test_what_is_set_upstream_wins():
    doc = EN.make_doc("Opening hours\n\nThe shop opens")
    for token in doc[1:]:
        token.is_sent_start = token.text == "opens"
    assert sentences(EN(doc)) == ["Opening hours\n\nThe shop", "opens"]
    text = "We saw Stop! The Movie is long."
    assert len(sentences(EN(text))) == 2
    doc = EN.make_doc(text)
    doc.ents = [Span(doc, 2, 6, "FILM")]
    assert len(sentences(EN(doc))) == 1


def test_lemmas():
    lemmas = [token.lemma_ for token in EN("The mice weren’t glorping Zorbian ﬁles.")]
    assert lemmas == ["the", "mouse", "be", "not", "glorp", "Zorbian", "file", "."]
    doc = EN.make_doc("Dogs barked")
    doc[0].lemma_ = "mine"
    assert [token.lemma_ for token in EN(doc)] == ["mine", "bark"]


@pytest.mark.parametrize("sourced", [False, True])
def test_a_later_lemmatizer_keeps_its_say(sourced):
    nlp = spacy.blank("en")
    nlp.add_pipe("nivre_parser", source=EN if sourced else None)
    assert nlp("Dogs barked")[1].lemma_ == "bark"
    lookups = Lookups()
    lookups.add_table("lemma_lookup", {"barked": "woof"})
    nlp.add_pipe("lemmatizer", name="mine", config={"mode": "lookup"}).initialize(lookups=lookups)
    assert [token.lemma_ for token in nlp("Dogs barked")] == ["Dogs", "woof"]
    assert EN("Dogs barked")[1].lemma_ == "bark"


@pytest.mark.parametrize(
    ("format", "text", "expected"),
    [("lines", "It rains. We stay\nin here\n", "It|rains|.|We|stay / in|here"),
     ("tokens", "I don't know. Why\n\nNew-York  .\n", "I|don't|know.|Why / New-York|."),
     ("words", "I\nlike\nNew York\n\n\n#\ndon't", "I|like|New York / #|don't")],
)  # fmt: skip
def test_your_own_words_and_sentences(format, text, expected, write):
    output = run("parse", "en", write(text, "a.txt"), "--format", format).stdout
    found = [[cells[1] for cells in rows(each)] for each in output.strip().split("\n\n")]
    assert " / ".join(map("|".join, found)) == expected
    assert validator_errors(write(output)) == ""
    assert "holds no text" in refusal("parse", "en", write(" \n"), "--format", format)


def test_fill_changes_blank_cells_only(write, tmp_path):
    given = "1\tDogs\tmine\t_\t_\t_\t_\t_\t_\t_\r\n2\tbark\t_\tVERB\t_\t_\t_\t_\t_\tX=1\r\n\r\n"
    file = write(given)
    assert [cells[2:6] for cells in rows(run("parse", "en", file).stdout)] == [
        c[2:6] for c in rows(given.strip())
    ]
    filled = run("parse", "en", file, "--fill").stdout_bytes.decode()
    assert [cells[2:4] for cells in rows(filled.replace("\r", ""))] == [
        ["mine", "NOUN"],
        ["bark", "VERB"],
    ]
    assert "NNS\tNumber=Plur" in filled
    assert filled.endswith("X=1\r\n\r\n")
    run("convert", file, tmp_path / "a.spacy")
    run("parse", "en", tmp_path / "a.spacy", "--fill", "-o", tmp_path / "b.spacy")
    (doc,) = spacy.tokens.DocBin().from_disk(tmp_path / "b.spacy").get_docs(EN.vocab)
    assert [(token.lemma_, token.pos_) for token in doc] == [("mine", "NOUN"), ("bark", "VERB")]


def test_dev_is_scored_from_raw_text_too(tmp_path):
    report = run("train", DEV, tmp_path, "--dev", DEV, "--config", "fast").stdout
    assert "from gold words" in report
    assert "from raw text" in report
