"""A memory zone takes its strings away when it ends. No later Doc may need one of them."""

import pytest
import spacy
from helpers import read
from spacy.tokens import Doc

import spacy_nivre
from spacy_nivre.treebank.surface import surface_of

TEXTS = ["The mice saw a mouse.", "The mice ran.", *(surface_of(each).text for each in read()[:60])]
# As words, these come into a zone before the parser can add them as labels and tags.
OUR_STRINGS = "nsubj:pass nmod:poss ROOT NN NNS DT . _ _SP NP Number Number=Plur Number=Sing mouse"


def strings_of(doc):
    def of_token(token):
        words = [word[:6] for word in token._.syntactic_words]
        tags = (token.pos_, token.tag_, str(token.morph), list(token.morph), token.morph.to_dict())
        return token.text, token.norm_, token.lemma_, token.dep_, *tags, words

    return list(map(of_token, doc)), [chunk.label_ for chunk in doc.noun_chunks]


@pytest.fixture(params=["en", "en_spacy", "trained", "sourced"])
def load(request, model):
    def sourced():
        nlp = spacy.blank("en")
        nlp.add_pipe("nivre_parser", source=spacy.load(model))
        return nlp

    name = model if request.param == "trained" else request.param
    return sourced if name == "sourced" else lambda: spacy_nivre.load(name)


@pytest.mark.parametrize("first_use", ["before", "inside"])
def test_every_string_can_be_read_in_every_zone_and_after(load, first_use):
    expected, nlp = list(map(strings_of, load().pipe(TEXTS))), load()
    if first_use == "before":
        nlp("Hello")
    with nlp.memory_zone():
        nlp(Doc(nlp.vocab, OUR_STRINGS.split()))
    for text, strings in zip(TEXTS, expected):
        with nlp.memory_zone():
            assert strings_of(nlp(text)) == strings
    assert list(map(strings_of, nlp.pipe(TEXTS))) == expected


def test_a_tokenizer_that_has_not_learnt_keeps_its_norms():
    config = {"nlp": {"tokenizer": {"@tokenizers": "spacy_nivre.Tokenizer.v1"}}}
    nlp = spacy.blank("en", config=config)
    for _ in range(3):
        with nlp.memory_zone():
            assert [(t.text, t.norm_) for t in nlp("gonna")] == [("gon", "going"), ("na", "to")]
