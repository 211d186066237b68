"""The model `de_spacy`, alone and in place of the parser of spaCy's German pipelines.

Those are tested where they are installed. `.ci/run` installs the small one.
"""

import warnings

import pytest
import spacy

import spacy_nivre
from spacy_nivre import included

COOK = "Der Koch stellt einen Kuchen auf den Tisch."
DEPS = "nk sb ROOT nk oa mo nk nk punct".split()
CHUNKS = ["Der Koch", "einen Kuchen", "den Tisch"]
THEIRS = ["TAG", "POS", "MORPH", "LEMMA", "ENT_TYPE"]


def test_it_is_a_whole_pipeline():
    doc = spacy_nivre.load("de_spacy")(f"{COOK} Die Kinder aßen ihn im Garten.")
    first, second = doc.sents
    assert [token.dep_ for token in first] == DEPS
    assert [chunk.text for chunk in first.noun_chunks] == CHUNKS
    assert [token.text for token in doc] == [token.text for token in spacy.blank("de")(doc.text)]
    children = second[1]
    assert (children.lemma_, children.pos_, children.tag_) == ("Kind", "NOUN", "NN")
    assert children.morph.get("Number") == ["Plur"]


@pytest.mark.parametrize("size", ["sm", "md", "lg"])
def test_a_stock_pipeline_gets_it_and_is_saved_whole(size, tmp_path):
    nlp = pytest.importorskip(f"de_core_news_{size}").load()
    before = nlp(COOK).to_array(THEIRS)
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        parser = nlp.replace_pipe("parser", "nivre_parser")
        doc = nlp(COOK)
    assert [token.dep_ for token in doc] == DEPS
    assert doc.to_array(THEIRS).tolist() == before.tolist()
    assert parser.trained is included.model("de_spacy")
    nlp.to_disk(tmp_path)
    assert [chunk.text for chunk in spacy.load(tmp_path)(COOK).noun_chunks] == CHUNKS
