"""The files in configs/ are short, and whole once spaCy has loaded them."""

import pytest
import spacy
from helpers import DEV, TRAIN, run
from spacy.training.initialize import init_nlp
from spacy.util import load_config, load_model_from_config

from spacy_nivre.config.presets import config_path, preset_names


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    corpus = tmp_path_factory.mktemp("corpus") / "dev.spacy"
    run("convert", DEV, corpus)
    return dict.fromkeys(["paths.train", "paths.dev"], str(corpus))


@pytest.mark.parametrize("name", preset_names())
def test_spacy_train_and_spacy_debug_get_a_whole_config(name, paths):
    if name == "transformer":  # which would fetch one
        paths = paths | {"components.nivre_parser.guide.transformer": None}
    overrides = paths | {"components.nivre_parser.jobs": 1}
    trained = init_nlp(load_config(config_path(name), overrides))
    assert trained.get_pipe("nivre_parser").labels
    assert trained.config["training"]["max_steps"] == (name != "encoder")
    assert "FillDefaults" not in trained.config.to_str()
    debugged = load_model_from_config(load_config(config_path(name), overrides))
    for section in ("training", "corpora", "initialize"):
        assert debugged.config[section].keys() == trained.config[section].keys()


@pytest.mark.parametrize(
    ("name", "system", "guide"),
    [
        ("arc-eager", "arc-eager", "linear"),
        ("yamada", "yamada", "linear"),
        ("decision-tree", "arc-eager", "tree"),
    ],
)
def test_a_classic_config_parses_raw_text(name, system, guide, tmp_path):
    run("train", TRAIN, tmp_path, "--config", name, "--jobs", 1)
    nlp = spacy.load(tmp_path)
    settings = nlp.get_pipe("nivre_parser").settings
    assert (settings.system.name, settings.guide.name) == (system, guide)
    assert nlp("She gave the dog a bone.")[0].dep_ == "nsubj"
