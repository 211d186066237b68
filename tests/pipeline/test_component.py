"""The component inside spaCy: configured, trained, scored and saved."""

import json
import subprocess
import sys

import pytest
import spacy
from helpers import DEV, ROOT, TRAIN, arcs, assert_whole_sentences, examples, pipeline, read, run
from spacy.cli.evaluate import evaluate
from spacy.cli.train import train
from spacy.training import Example

from spacy_nivre.config.blocks import BLOCKS, block_config
from spacy_nivre.config.presets import preset_names
from spacy_nivre.config.settings import Settings
from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.support.errors import NivreError
from spacy_nivre.tasks.train.building import new_pipeline

TEXT = "She gave the dog a bone. The dog was happy."


def test_raw_text_is_segmented_tagged_and_parsed(nlp):
    doc = nlp(TEXT)
    assert [sentence.text for sentence in doc.sents] == [
        "She gave the dog a bone.",
        "The dog was happy.",
    ]
    assert (doc[0].dep_, doc[0].head.text, doc[1].dep_) == ("nsubj", "gave", "ROOT")
    assert (doc[0].pos_, doc[0].tag_, doc[0].morph.get("Case")) == ("PRON", "PRP", ["Nom"])
    assert_whole_sentences(doc)


def test_found_by_entry_point_and_parses_without_the_training_libraries(model, tmp_path):
    program = (
        f"import spacy, sys; assert spacy.load({str(model)!r})('It works.')[1].dep_;"
        "assert not {'sklearn', 'scipy', 'liblinear', 'joblib'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True, cwd=tmp_path)


def test_each_block_is_set_from_the_config():
    nlp = pipeline(
        system={"@misc": "spacy_nivre.ArcEager.v1"},
        features={"@misc": "spacy_nivre.Features.v1", "templates": ["POS STACK 0 + POS INPUT 0"]},
        guide={"@misc": "spacy_nivre.Linear.v1", "cost": 0.5},
        decoder={"@misc": "spacy_nivre.Greedy.v1"},
        tagger={"@misc": "spacy_nivre.NoTags.v1"},
    )
    component = nlp.get_pipe("nivre_parser")
    assert component.settings.guide.cost == 0.5
    assert component.trained.parser.classifiers["moves"].space.names == (
        "POS STACK 0",
        "POS INPUT 0",
    )
    assert not nlp(TEXT).has_annotation("TAG")


def test_the_default_config_is_the_factorys_default():
    settings = component_of(new_pipeline("default")).settings
    assert settings.features.load("arc-eager") == Settings().features.load("arc-eager")
    for kind in set(BLOCKS) - {"features"}:
        assert block_config(getattr(settings, kind)) == block_config(getattr(Settings(), kind))


# The config `transformer` would download one. Its own tests make one instead.
@pytest.mark.parametrize("name", [name for name in preset_names() if name != "transformer"])
def test_every_preset_trains(name, tmp_path):
    run("train", DEV, tmp_path, "--config", name, "--jobs", 1)
    assert_whole_sentences(spacy.load(tmp_path)(make_doc(spacy.blank("xx").vocab, read()[:3])))


def test_doc_tags_say_what_to_add():
    nlp = pipeline(tagger="doc")
    with pytest.raises(NivreError, match=r"Add a tagger.*--tags own"):
        nlp(TEXT)
    assert (
        nlp.evaluate([Example(make_doc(nlp.vocab, [s]), make_doc(nlp.vocab, [s])) for s in read()])[
            "dep_las"
        ]
        > 0.9
    )


def test_spacy_train_and_evaluate(tmp_path):
    corpus = tmp_path / "train.spacy"
    run("convert", TRAIN, corpus)
    overrides = {"paths.train": str(corpus), "paths.dev": str(corpus), "nlp.lang": "en"}
    train(ROOT / "configs" / "fast.cfg", tmp_path, overrides=overrides)
    scores = evaluate(str(tmp_path / "model-best"), corpus)
    assert scores["dep_las"] > 0.85
    assert scores["sents_f"] > 0.9
    run("parse", tmp_path / "model-best", TRAIN, "-o", tmp_path / "parsed.conllu")
    assert (
        json.loads(run("evaluate", TRAIN, tmp_path / "parsed.conllu", "--json").stdout)["las"] > 90
    )


def test_saves_and_loads(nlp, tmp_path):
    nlp.to_disk(tmp_path)
    from_bytes = spacy.blank("en")
    from_bytes.add_pipe("nivre_parser")
    for copy in (spacy.load(tmp_path), from_bytes.from_bytes(nlp.to_bytes())):
        assert arcs(copy(TEXT)) == arcs(nlp(TEXT))
        assert copy.pipe_labels == nlp.pipe_labels


def test_a_feature_file_is_not_needed_after_training(tmp_path, write):
    features = write("POS STACK 0\nPOS INPUT 0\n", "mine.txt")
    nlp = pipeline(features=str(features))
    nlp.to_disk(tmp_path / "model")
    features.unlink()
    assert arcs(spacy.load(tmp_path / "model")(TEXT)) == arcs(nlp(TEXT))


def test_examples_without_trees_are_refused():
    nlp = spacy.blank("en")
    nlp.add_pipe("nivre_parser")
    with pytest.raises(NivreError, match="none of the examples"):
        nlp.initialize(lambda: [Example(each.x, each.x) for each in examples(nlp)])
