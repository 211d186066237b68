"""An included model's terms and credits go wherever the model does."""

import copy
import subprocess
import sys
import zipfile

import pytest
import spacy
from helpers import examples, read, trained
from spacy.cli.package import package

import spacy_nivre
from spacy_nivre import included
from spacy_nivre.model import storage
from spacy_nivre.pipeline.credits import credit, credited
from spacy_nivre.pipeline.learning import adapt

WORDNET = 'THIS SOFTWARE AND DATABASE IS PROVIDED "AS IS" AND PRINCETON'
STOCK = {
    "license": "MIT",
    "sources": [{"name": "OntoNotes 5"}],
    "notes": "For our app.",
    "performance": {"dep_las": 0.9, "dep_las_per_type": {}, "sents_f": 0.9, "ents_f": 0.8},
}


def notices(name):
    return included.notices(name).values()


def stock():
    nlp = spacy.blank("en")
    nlp.meta.update(copy.deepcopy(STOCK))
    return nlp


@pytest.mark.parametrize("name", included.names())
def test_a_model_is_known_by_its_fingerprint(name):
    model = included.model(name)
    assert included.manifest(name).fingerprint == included.fingerprint(model)
    assert included.origin_of(model) == name


def test_an_update_keeps_its_origin_and_a_new_model_has_none():
    parser = spacy_nivre.load("de").get_pipe("nivre_parser")
    adapt(parser, read()[:2], jobs=1)
    assert included.origin_of(storage.loads(parser.to_bytes())) == "de"
    assert included.origin_of(trained()) is included.origin_of(None) is None


@pytest.mark.parametrize("name", included.names())
def test_a_source_whose_terms_require_a_notice_has_one(name):
    for source in included.manifest(name).sources:
        if source["terms"].startswith(("MIT", "Apache", "BSD", "the WordNet")):
            assert source["notices"], source["name"]
    assert all(notices(name))


@pytest.mark.parametrize(
    ("name", "passage"),
    [
        *((name, WORDNET) for name in included.of_language("en")),
        ("ja", "Neither the name of the UniDic Consortium"),
        ("ja", "Works Applications Co., Ltd."),
        ("ja", "END OF TERMS AND CONDITIONS"),
        ("zh", "Copyright (c) 2013 Sun Junyi"),
    ],
)
def test_the_notices_are_whole(name, passage):
    assert any(passage in text for text in notices(name))


def test_a_pipeline_keeps_its_own_terms_and_loses_its_parsers_scores():
    credit(nlp := stock(), "en_spacy")
    assert nlp.meta["license"] == "CC BY-SA 4.0 (spacy-nivre's model en_spacy); MIT"
    assert nlp.meta["sources"][0] == {"name": "OntoNotes 5"}
    assert nlp.meta["performance"] == {"ents_f": 0.8}


def test_crediting_again_changes_nothing_and_keeps_the_models_own_scores():
    credit(nlp := stock(), "en")
    nlp.meta["performance"]["dep_las"] = 0.85
    before = copy.deepcopy(nlp.meta)
    credit(nlp, "en")
    assert nlp.meta == before


def test_the_credits_go_with_the_model():
    credit(nlp := stock(), "en", "ja")
    credit(nlp, "de")
    assert "WordNet" not in str(nlp.meta) and "UniDic" not in str(nlp.meta)
    credit(nlp, None)
    assert all(nlp.meta[key] == STOCK[key] for key in ("license", "sources", "notes"))
    credit(blank := spacy.blank("en"), "en")
    credit(blank, None)
    assert blank.meta == spacy.blank("en").meta


def test_a_packaged_wheel_has_the_terms(tmp_path):
    pytest.importorskip("setuptools", "70.1")  # which builds a wheel by itself
    nlp = stock()
    nlp.add_pipe("nivre_parser", config={"model": "en_spacy"})
    nlp.to_disk(tmp_path / "saved")
    package(tmp_path / "saved", tmp_path, name="app", version="1.0", create_sdist=False)
    build = [sys.executable, "setup.py", "--quiet", "bdist_wheel"]
    subprocess.run(build, cwd=tmp_path / "en_app-1.0", check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.rglob("*.whl"))) as wheel:
        metadata = wheel.read("en_app-1.0.dist-info/METADATA").decode()
    assert "\nLicense: CC BY-SA 4.0" in metadata
    assert all(each["name"] in metadata for each in included.manifest("en_spacy").sources)
    assert all(text in metadata for text in notices("en_spacy"))
    assert "ENTS_F" in metadata and "DEP_LAS" not in metadata


def test_the_component_credits_its_model_until_it_is_trained_anew(tmp_path):
    nlp = spacy.blank("de")
    nlp.add_pipe("nivre_parser", config={"jobs": 1})
    nlp.to_disk(tmp_path / "included")
    nlp.initialize(lambda: examples(nlp, read()[:20]))
    nlp.to_disk(tmp_path / "own")
    assert credited(spacy.load(tmp_path / "included")) == ["de"]
    assert credited(nlp) == credited(spacy.load(tmp_path / "own")) == []
    assert not spacy.load(tmp_path / "own").meta["license"]
