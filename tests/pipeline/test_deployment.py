"""How apps run the component, and the pipelines that they put it in."""

import json
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from helpers import DEV, arcs, assert_whole_sentences, pipeline, read
from spacy.cli.init_config import init_config
from spacy.cli.package import package
from spacy.cli.train import train
from spacy.language import Language
from spacy.tokens import DocBin
from thinc.api import ConfigValidationError

from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.surface import surface_of

TEXTS = [surface_of(sentence).text for sentence in read(DEV)]
CHEF = "The chef put a cake on the table."


@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_several_processes(model, method, write):
    if method == "fork" and os.name == "nt":
        pytest.skip("Windows cannot fork")
    program = f"""
import multiprocessing, spacy
def view(doc):
    return [(t.head.i, t.dep_, t.tag_, str(t.morph)) for t in doc], [c.text for c in doc.noun_chunks]
if __name__ == "__main__":
    multiprocessing.set_start_method({method!r})
    nlp, texts = spacy.load({str(model)!r}), {TEXTS!r}
    pairs = nlp.pipe(zip(texts, range(99)), as_tuples=True, n_process=2, batch_size=3)
    assert [(view(doc), n) for doc, n in pairs] == [(view(nlp(t)), n) for n, t in enumerate(texts)]
"""
    subprocess.run([sys.executable, write(program, "app.py")], check=True, timeout=120)


def test_an_error_handler_loses_only_the_doc_at_fault():
    nlp, lost = pipeline(tagger="doc"), []
    nlp.set_error_handler(lambda name, pipe, docs, error: lost.extend(doc.text for doc in docs))
    docs = [
        make_doc(nlp.vocab, read()[:1]),
        nlp.make_doc("No tags"),
        make_doc(nlp.vocab, read()[1:2]),
    ]
    assert list(nlp.pipe(docs)) == [docs[0], docs[2]]
    assert lost == ["No tags"]


def test_threads_share_a_pipeline(nlp):
    texts = [" ".join(TEXTS[start:] * 20) for start in range(12)]
    with ThreadPoolExecutor(4) as pool:
        docs = list(pool.map(nlp, map(nlp.make_doc, texts)))
    assert list(map(arcs, docs)) == [arcs(nlp(text)) for text in texts]


def test_pickling(nlp):
    copy = pickle.loads(pickle.dumps(nlp))
    assert arcs(copy(CHEF)) == arcs(nlp(CHEF))
    assert len(list(copy(CHEF).noun_chunks)) == 3


@pytest.mark.parametrize("sourced", [False, True])
def test_memory_zones_leave_nothing_behind(model, sourced):
    nlp = spacy.blank("en") if sourced else spacy.load(model)
    if sourced:
        nlp.add_pipe("nivre_parser", source=spacy.load(model))
    sizes, views = [], []
    for zone in range(3):
        with nlp.memory_zone():
            nlp(" ".join(f"new{zone}word{number}" for number in range(200)) + " det obj NN")
            views.append([(t.dep_, t.tag_, str(t.morph)) for t in nlp(CHEF)])
        sizes.append(len(nlp.vocab.strings))
    assert sizes[0] == sizes[2]
    assert views[0] == views[2] == [(t.dep_, t.tag_, str(t.morph)) for t in nlp(CHEF)]


def test_sourced_and_renamed_and_beside_another(nlp, tmp_path):
    app = spacy.blank("en")
    app.add_pipe("nivre_parser", name="first", source=pipeline(tagger="none"))
    app.add_pipe("nivre_parser", name="second", source=nlp)
    app.rename_pipe("second", "parser")
    app.to_disk(tmp_path)
    for each in (app, spacy.load(tmp_path)):
        assert arcs(each(CHEF)) == arcs(nlp(CHEF))
        assert len(list(each(CHEF).noun_chunks)) == 3


def test_a_package_declares_its_need_for_us(model, tmp_path):
    package(model, tmp_path, name="mine", version="1.0", create_sdist=False)
    meta = json.loads((tmp_path / "en_mine-1.0" / "meta.json").read_text())
    assert any(need.replace("_", "-").startswith("spacy-nivre") for need in meta["requirements"])


def spacy_train(tmp_path, config, **overrides):
    corpus, vocab = tmp_path / "train.spacy", spacy.blank("en").vocab
    docs = [make_doc(vocab, read()[start : start + 5]) for start in range(0, 180, 5)]
    for doc in docs:
        doc.ents = [spacy.tokens.Span(doc, t.i, t.i + 1, "NAME") for t in doc if t.pos_ == "PROPN"]
    DocBin(docs=docs).to_disk(corpus)
    config.to_disk(tmp_path / "config.cfg")
    paths = {"paths.train": str(corpus), "paths.dev": str(corpus)}
    steps = {"training.max_steps": 20, "training.eval_frequency": 20}
    train(tmp_path / "config.cfg", tmp_path, overrides=paths | steps | overrides)
    return spacy.load(tmp_path / "model-last")


@pytest.mark.parametrize(("neighbour", "tags"), [("tagger", "own"), ("ner", "own")])
def test_training_beside_a_new_neural_component(neighbour, tags, tmp_path):
    config = init_config(pipeline=[neighbour], silent=True)
    config["nlp"]["pipeline"].append("nivre_parser")
    config["components"]["nivre_parser"] = {
        "factory": "nivre_parser",
        "tagger": tags,
        "features": "fast",
    }
    nlp = spacy_train(tmp_path, config)
    assert nlp.meta["performance"]["dep_las"] > 0.8
    assert nlp.get_pipe(neighbour).labels
    assert_whole_sentences(nlp(CHEF))


@Language.component("tag_by_length", assigns=["token.tag"])
def tag_by_length(doc):
    for token in doc:
        token.tag_ = f"L{len(token)}"
    return doc


def test_a_frozen_tagger_gives_the_training_tags(tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("tag_by_length")
    nlp.add_pipe("nivre_parser", config={"tagger": "doc", "features": "fast"})
    nlp = spacy_train(tmp_path, nlp.config, **{"training.frozen_components": ["tag_by_length"]})
    assert "L3" in nlp.get_pipe("nivre_parser").trained.lexicon.sources["xpos"].strings
    assert nlp.meta["performance"]["dep_las"] > 0.8


def test_an_untrained_component_says_what_to_do(tmp_path):
    nlp = spacy.blank("af")
    nlp.add_pipe("nivre_parser")
    nlp.initialize()
    nlp.to_disk(tmp_path)
    for each in (nlp, spacy.load(tmp_path)):
        with pytest.raises(NivreError, match="not trained.*spacy-nivre train"):
            each("Hej")


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"system": "arc-eger"}, "Did you mean 'arc-eager'"),
        ({"guide": {"@misc": "spacy_nivre.ArcEager.v1"}}, "a guide block such as"),
        ({"guide": {"epochs": 3}}, "@misc"),
        (
            {"features": {"@misc": "spacy_nivre.Features.v1", "templates": ["POS STAK 0"]}},
            "'STACK'",
        ),
    ],
)
def test_a_misconfigured_component_says_what_to_do(config, message):
    with pytest.raises((NivreError, ConfigValidationError), match=message):
        spacy.blank("en").add_pipe("nivre_parser", config=config)
