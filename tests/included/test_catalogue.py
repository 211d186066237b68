import json
import shutil

import pytest
import spacy
from helpers import run

import spacy_nivre
from spacy_nivre import included


@pytest.mark.parametrize("name", included.names())
def test_a_manifest_has_the_labels_and_the_terms_of_its_model(name):
    about, nlp = included.manifest(name), spacy_nivre.load(name)
    nlp("Word")
    assert list(nlp.get_pipe("nivre_parser").labels) == about.labels
    assert all(source["name"] and source["terms"] for source in about.sources)
    assert f"\n{name} " in run("models").stdout


def test_a_new_model_is_only_a_folder(tmp_path, monkeypatch, write):
    folder = shutil.copytree(included.folder("en"), tmp_path / "home" / "af")
    about = included.manifest("en")._replace(language="af")
    (folder / "manifest.json").write_text(json.dumps(about._asdict()))
    monkeypatch.setattr(included, "HOME", folder.parent)
    assert "\naf " in run("models").stdout
    assert "nsubj" in run("parse", "af", write("Dogs bark.", "a.txt")).stdout
    assert spacy_nivre.load("af").lang == "af"
    nlp = spacy.blank("af")
    nlp.add_pipe("nivre_parser")
    assert nlp("Dogs bark.")[0].dep_ == "nsubj"


@pytest.mark.parametrize("name", included.names())
def test_a_model_fits_the_room_of_its_recipe(name):
    size = sum(path.stat().st_size for path in included.folder(name).iterdir())
    assert size <= included.manifest(name).recipe["megabytes"] * 1e6
