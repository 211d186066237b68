"""The quicker getters give what spaCy's own do."""

import pickle
import string

import pytest
import spacy
from hypothesis import example, given
from hypothesis import strategies as st

from spacy_nivre.pipeline.annotation.lexemes import quicken


@pytest.fixture(scope="module", params=["en", "fr", "tr"])
def getters(request):
    vocab = spacy.blank(request.param).vocab
    own = dict(vocab.lex_attr_getters)
    quicken(vocab)
    assert sum(own[key] is not vocab.lex_attr_getters[key] for key in own) > 10
    return own, pickle.loads(pickle.dumps(vocab)).lex_attr_getters


@given(word=st.text(string.ascii_letters, min_size=1) | st.text(min_size=1))
@example(word="aB" * 49 + "c")
@example(word="a" * 100)
@example(word="@[`{")
@example(word="www.example.org")
def test_every_attribute_is_the_same(getters, word):
    own, quick = getters
    assert {key: get(word) for key, get in quick.items()} == {key: own[key](word) for key in own}
