"""The model `en_spacy`, alone and in place of the parser of spaCy's own pipelines.

Those are tested where they are installed. `.ci/run` installs the small one.
"""

import pickle

import pytest
import spacy
from helpers import DEV, arcs, read, rows, run
from spacy.matcher import DependencyMatcher

import spacy_nivre
from spacy_nivre import NivreError
from spacy_nivre.treebank.surface import surface_of

CHEF = "The chef put a cake on the table."
DEPS = "det nsubj ROOT det dobj prep det pobj punct".split()


def swapped(nlp, **config):
    nlp.replace_pipe("parser", "nivre_parser", config=config)
    return nlp


@pytest.fixture(scope="module", params=["sm", "md", "lg"])
def stock(request):
    return pytest.importorskip(f"en_core_web_{request.param}")


@pytest.fixture(scope="module")
def ours(stock):
    return swapped(stock.load(), model="en_spacy")


def test_it_is_a_whole_pipeline():
    doc = spacy_nivre.load("en_spacy")("The chefs didn't put well-known cakes on the table.")
    assert [token.text for token in doc] == [token.text for token in spacy.blank("en")(doc.text)]
    chefs = doc[1]
    assert (chefs.tag_, chefs.pos_, str(chefs.morph)) == ("NNS", "NOUN", "Number=Plur")
    assert [(token.lemma_, token.dep_) for token in doc[1:4]] == [
        ("chef", "nsubj"),
        ("do", "aux"),
        ("not", "neg"),
    ]
    assert [each.text for each in doc.noun_chunks] == ["The chefs", "well-known cakes", "the table"]


def test_the_commands_take_its_name(write):
    found = [cells[7] for cells in rows(run("parse", "en_spacy", write(CHEF, "a.txt")).stdout)]
    assert found == [dep.lower() for dep in DEPS]
    assert "pobj" in run("explain", "en_spacy", CHEF).stdout


def test_it_is_pickled_by_name_and_knows_its_labels_unopened():
    nlp = spacy_nivre.load("en_spacy")
    labels = nlp.pipe_labels
    assert [token.dep_ for token in pickle.loads(pickle.dumps(nlp))(CHEF)] == DEPS
    assert len(pickle.dumps(nlp.get_pipe("nivre_parser"))) < 1e6
    nlp(CHEF)
    assert nlp.pipe_labels == labels


def test_an_unknown_model_is_refused():
    with pytest.raises(NivreError, match="en_spacy"):
        spacy.blank("en").add_pipe("nivre_parser", config={"model": "english"})


def test_the_rest_of_a_stock_pipeline_gives_what_it_gave(stock, ours):
    def words(doc):
        return [(t.tag_, t.pos_, str(t.morph), t.lemma_, t.ent_iob_, t.ent_type_) for t in doc]

    texts = [surface_of(sentence).text for sentence in read() + read(DEV)]
    pairs = list(zip(stock.load().pipe(texts), ours.pipe(texts)))
    assert all([t.tag_ for t in old] == [t.tag_ for t in new] for old, new in pairs)
    # Some of their rules read the parse.
    alike = [(old, new) for old, new in pairs if arcs(old) == arcs(new)]
    assert len(alike) > len(pairs) / 2
    assert all(words(old) == words(new) for old, new in alike)


def test_noun_chunks_and_the_dependency_matcher_work(ours):
    def node(name, attributes, head=None):
        link = {"LEFT_ID": head, "REL_OP": ">"} if head else {}
        return {"RIGHT_ID": name, "RIGHT_ATTRS": attributes, **link}

    doc = ours("Autonomous cars shift insurance liability toward manufacturers")
    assert [(each.text, each.root.dep_) for each in doc.noun_chunks] == [
        ("Autonomous cars", "nsubj"),
        ("insurance liability", "dobj"),
        ("manufacturers", "pobj"),
    ]
    pattern = [
        node("verb", {"ORTH": "founded"}),
        node("subject", {"DEP": "nsubj"}, "verb"),
        node("object", {"DEP": "dobj"}, "verb"),
        node("modifier", {"DEP": {"IN": ["amod", "compound"]}}, "object"),
    ]
    matcher = DependencyMatcher(ours.vocab)
    matcher.add("founded", [pattern])
    doc = ours("Lee, an experienced CEO, has founded two AI startups.")
    found = [[doc[place].text for place in places] for _, places in matcher(doc)]
    assert found == [["founded", "Lee", "startups", "AI"]]


def test_a_swapped_pipeline_is_saved_whole(tmp_path):
    nlp = swapped(pytest.importorskip("en_core_web_sm").load(), model="en_spacy")
    nlp.to_disk(tmp_path)
    assert spacy.load(tmp_path)(CHEF).to_json() == nlp(CHEF).to_json()
