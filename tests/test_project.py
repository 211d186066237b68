"""The workflow in project.yml, its sample, and the ways to install the package."""

import os
import shutil
import subprocess
import sys

import pytest
import spacy
from helpers import DEV, ROOT, TRAIN, assert_whole_sentences, read
from udtools import Validator
from weasel.util import load_project_config


def python(*arguments, cwd, **variables):
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(
        command, cwd=cwd, env=os.environ | variables, capture_output=True, text=True
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def test_the_sample_is_valid_and_says_who_labelled_it():
    assert Validator(lang="en", output=None).validate_files([str(TRAIN), str(DEV)]).passed()
    assert len(read(TRAIN)) + len(read(DEV)) == 200
    assert all("model-labelled" in path.read_text("utf-8") for path in (TRAIN, DEV))


def test_each_step_needs_only_assets_and_the_outputs_of_earlier_steps(tmp_path):
    shutil.copy(ROOT / "project.yml", tmp_path)
    project = load_project_config(tmp_path)
    made = {asset["dest"] for asset in project["assets"]}
    for command in project["commands"]:
        assert set(command.get("deps", [])) <= made, command["name"]
        made.update(command.get("outputs", []))


def test_the_train_workflow_leaves_a_pipeline(tmp_path):
    shutil.copy(ROOT / "project.yml", tmp_path)
    shutil.copy(DEV, tmp_path / "my dev.conllu")
    shutil.copytree(ROOT / "assets", tmp_path / "assets", ignore=shutil.ignore_patterns("ewt"))
    output = python(
        "-m", "spacy", "project", "run", "train", ".", "--vars.dev", "my dev.conllu", cwd=tmp_path
    )
    assert "20 sentences" in output
    assert_whole_sentences(spacy.load(tmp_path / "training" / "model-best")("It parses this."))


@pytest.mark.skipif(not os.environ.get("SPACY_NIVRE_TEST_INSTALL"), reason="needs the network")
def test_a_wheel_built_from_the_sdist_works_outside_the_checkout(tmp_path):
    python("-m", "build", "--installer", "uv", "--outdir", tmp_path, ROOT, cwd=tmp_path)
    site = tmp_path / "site"
    python(
        "-m", "pip", "install", "--no-deps", "--target", site, *tmp_path.glob("*.whl"), cwd=tmp_path
    )
    program = (
        "import spacy, spacy_nivre.config.presets as presets; print(presets.config_path('fast'));"
        "print(spacy.load('model')('It works.')[:].root.dep_)"
    )
    python("-m", "spacy", "nivre", "train", DEV, "model", cwd=tmp_path, PYTHONPATH=str(site))
    assert python("-c", program, cwd=tmp_path, PYTHONPATH=str(site)).split() == [
        str(site / "spacy_nivre" / "configs" / "fast.cfg"),
        "ROOT",
    ]
