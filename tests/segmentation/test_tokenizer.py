"""The learnt tokenizer."""

import pickle
import unicodedata
from dataclasses import replace
from random import Random

import pytest
import spacy
from helpers import DEV, TRAIN, conllu, examples, read, refusal, run
from hypothesis import given
from hypothesis import strategies as st
from spacy.attrs import NORM, ORTH
from spacy.tokenizer import Tokenizer

import spacy_nivre
from spacy_nivre import NivreError
from spacy_nivre.pipeline.tokenizer import TOKENIZER, LearntTokenizer
from spacy_nivre.segmentation import tokenizer
from spacy_nivre.training.stages.tokenizer import train_tokenizer
from spacy_nivre.treebank.sentence import Sentence

EN = spacy_nivre.load("en")
PIECES = st.sampled_from(
    [*"ab.,'’-@#1 \n\t\xa0\u0301\u200b\u200dﬁ…猫🎉\0", "\n\n", "n't", "http://", "• "]
)


def words(text, nlp=EN):
    return [token.text for token in nlp.make_doc(text)]


def sentence(forms, gap):
    blanks = ["_"] * len(forms)
    return Sentence(forms, blanks, blanks, blanks, blanks, gaps=[gap] * len(forms))


@given(st.lists(PIECES).map("".join) | st.text())
def test_the_text_never_changes(text):
    assert EN(text).text == text


def test_a_mark_against_a_word_is_cut_off_though_the_treebank_has_none():
    learnt = train_tokenizer([sentence(x.split(), " ") for x in ("dogs bark .", "owls hunt mice")])
    found = learnt.tokenize("--Cats purr--foxes yelp in Lyon(France)").forms
    assert " ".join(found) == "-- Cats purr -- foxes yelp in Lyon ( France )"


@pytest.mark.parametrize(
    "tokens",
    ["I| do|n't| know|.", "They|’re| late|.", "DO|N'T| GO|!", "See| www.a.com/x?y=1|,| or| (|https://b.org/c|)|.",
     "Ask| ann.lee+1@mail.co.uk|.", "Hi| @ann| #tbt", "Go| 👨\u200d👩\u200d👧|🇫🇷|👍🏽|!", "It| costs| $|3.50|.", "a| \n\n|b"],
)  # fmt: skip
def test_english(tokens):
    expected = [each if each.isspace() else each.strip() for each in tokens.split("|")]
    assert words(tokens.replace("|", "")) == [x.removeprefix(" ") for x in expected]


def test_decomposed_accents_are_tokenized_alike():
    text = "Zoë's café isn't in Hà Nội, 한국."
    assert words(unicodedata.normalize("NFD", text)) == [
        unicodedata.normalize("NFD", x) for x in words(text)
    ]


@pytest.mark.parametrize(
    ("vocabulary", "gap"),
    [("我们 喜欢 猫 北京 大学 的 人", ""), ("học_sinh đi bộ_đội nhà sinh_viên", " ")],
)
def test_scripts_with_no_spaces_and_words_with_spaces(vocabulary, gap):
    known = [word.replace("_", " ") for word in vocabulary.split()]
    rows = [
        [known[(a * n + b) % len(known)] for n in range(6)] for a in range(1, 5) for b in range(30)
    ]
    classifier = train_tokenizer([sentence(forms, gap) for forms in rows]).classifier
    new = known[::-1]
    tokenize = tokenizer.Tokenizer(classifier).tokenize
    assert tokenize(gap.join(new)).forms == new
    assert len(tokenize(known[0][:1] + "\n\n" + known[0][1:]).forms) > 1


@pytest.mark.parametrize(
    "piece", ["a", ".", "a.", "@a.b", "http://", "\u0301", " ", "\n", "a\n", "- ", ".com"]
)
def test_a_long_run_is_tokenized(piece):
    """With quadratic time anywhere, this would not end."""
    text = "x" + piece * (400_000 // len(piece))
    assert "".join(EN.tokenizer.learnt.tokenize(text).forms) == "".join(text.split())


def test_special_cases_hold_and_are_saved(tmp_path):
    nlp = spacy_nivre.load("en")
    nlp.tokenizer.add_special_case("gimme", [{ORTH: "gim", NORM: "give"}, {"ORTH": "me"}])
    nlp.tokenizer.add_special_case("don't", [{ORTH: "don't"}])
    nlp.to_disk(tmp_path)
    again = spacy_nivre.load("en").from_bytes(nlp.to_bytes())
    for each in (nlp, spacy.load(tmp_path), again, pickle.loads(pickle.dumps(nlp))):
        assert words("(gimme!) don't gimmes", each) == [
            "(",
            "gim",
            "me",
            "!",
            ")",
            "don't",
            "gimmes",
        ]
        assert each("gimme")[0].norm_ == "give"
    assert words("gimme", spacy_nivre.load("en")) == words("gimme")
    for tokens in ([{ORTH: "give"}], [{ORTH: "gimme", "LEMMA": "give"}], []):
        with pytest.raises(NivreError, match="special case"):
            nlp.tokenizer.add_special_case("gimme", tokens)


def test_train_chooses_the_tokenizer(model, write, tmp_path):
    assert isinstance(spacy.load(model).tokenizer, LearntTokenizer)
    run("train", DEV, tmp_path / "a", "--config", "fast", "--tokenizer", "spacy")
    spaced = write(conllu("Dogs/2/nsubj bark/0/root ./2/punct"))
    assert "no record of its spaces" in run("train", spaced, tmp_path / "b").stderr
    assert all(type(spacy.load(tmp_path / name).tokenizer) is Tokenizer for name in "ab")
    assert "learnt" in refusal("train", TRAIN, tmp_path / "c", "--tokenizer", "other")


def test_initialize_learns_once_and_from_trees():
    nlp = spacy.blank("en", config={"nlp": {"tokenizer": {"@tokenizers": TOKENIZER}}})
    nlp.initialize(lambda: examples(nlp, [replace(each, heads=None) for each in read()]))
    assert nlp.tokenizer.learnt.classifier is None
    assert words("It isn't.", nlp) == ["It", "is", "n't", "."]
    nlp.initialize(lambda: examples(nlp))
    learnt = nlp.tokenizer.learnt.classifier
    nlp.initialize(lambda: examples(nlp, read(DEV)))
    assert nlp.tokenizer.learnt.classifier is learnt is not None


def test_a_word_is_whole_again_after_a_memory_zone():
    nlp, text = spacy_nivre.load("en"), "Zyxw saw qwfp, and qwfp saw Zyxw."
    with nlp.memory_zone():
        assert nlp(text).text == text
    assert [nlp(text).text for _ in range(2)] == [text, text]


def test_a_list_of_words_helps_to_tokenize_a_script_with_no_spaces(write, tmp_path):
    """Any character can start a word here, so only the list tells where a new word ends."""
    random, letters = Random(0), [chr(0x4E00 + number) for number in range(60)]
    listed = ["".join(random.choices(letters, k=random.randint(2, 4))) for _ in range(1500)]
    rows = [listed[start : start + 5] for start in range(0, 1400, 5)]
    trees = (" ".join(f"{x}/{min(i, 1)}/dep" for i, x in enumerate(row)) for row in rows)
    treebank = write(conllu(*trees).replace("\t_\n", "\tSpaceAfter=No\n"), "train.conllu")
    dictionary = write("\ufeff" + "".join(f"{word} 3 n\r\n" for word in listed), "words.txt")
    found = []
    for options in ([], ["--words", dictionary]):
        run("train", treebank, tmp_path / "out", "--config", "fast", *options)
        cut = words("".join(listed[1400:]), spacy.load(tmp_path / "out"))
        found.append(len(set(cut) & set(listed[1400:])))
    assert found[0] < 50
    assert found[1] > 80
    assert "has no words" in refusal("train", treebank, tmp_path / "b", "--words", write("\n", "a"))
    options = ["--words", dictionary, "--tokenizer", "spacy"]
    assert "--words is for" in refusal("train", treebank, tmp_path / "b", *options)
