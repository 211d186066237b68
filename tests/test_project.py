"""The workflow in project.yml, its sample, and the ways to install the package."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy
from helpers import DEV, ROOT, TRAIN, assert_whole_sentences, read
from trying import fresh_clone
from udtools import Validator
from weasel.util import load_project_config

RUN = ("-m", "spacy", "project", "run")


@pytest.fixture
def clone(tmp_path):
    return fresh_clone(tmp_path / "clone")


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


def saved_blocks(clone):
    config = spacy.util.load_config(clone / "training" / "model-best" / "config.cfg")
    return config["components"]["nivre_parser"]


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")


def test_the_train_workflow_leaves_arc_eager_with_an_svm(clone):
    shutil.copy(DEV, clone / "my dev.conllu")
    assert "20 sentences" in python(*RUN, "train", ".", "--vars.dev", "my dev.conllu", cwd=clone)
    assert_whole_sentences(spacy.load(clone / "training" / "model-best")("It parses this."))
    assert saved_blocks(clone)["system"]["@misc"] == "spacy_nivre.ArcEager.v1"
    assert saved_blocks(clone)["guide"]["@misc"] == "spacy_nivre.Linear.v1"


def test_the_workflow_overrides_a_block_only_when_asked(clone):
    edit(clone / "configs" / "yamada.cfg", "OwnTags", "NoTags")
    python(*RUN, "train", ".", "--vars.config", "yamada", cwd=clone)
    assert saved_blocks(clone)["system"]["@misc"] == "spacy_nivre.Yamada.v1"
    assert saved_blocks(clone)["tagger"]["@misc"] == "spacy_nivre.NoTags.v1"
    (clone / "configs" / "yamada.cfg").rename(clone / "my own.cfg")
    asked = ["--vars.config_file", "my own.cfg", "--vars.tags", "doc"]
    python(*RUN, "fit", ".", *asked, cwd=clone)
    assert saved_blocks(clone)["system"]["@misc"] == "spacy_nivre.Yamada.v1"
    assert saved_blocks(clone)["tagger"]["@misc"] == "spacy_nivre.DocTags.v1"


def test_python_in_a_clone_says_what_to_do_if_nothing_is_installed(clone):
    without_packages = [sys.executable, "-S", "-E", "-c", "import spacy_nivre"]
    said = subprocess.run(without_packages, cwd=clone, capture_output=True, text=True).stderr
    assert said.splitlines()[-1] == (
        f"ImportError: spacy-nivre is not built for this Python: run `pip install .` in {clone}."
    )


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A plain install, of a wheel that is built from the sdist."""
    if not os.environ.get("SPACY_NIVRE_TEST_INSTALL"):
        pytest.skip("needs the network")
    folder = tmp_path_factory.mktemp("install")
    python("-m", "build", "--installer", "uv", "--outdir", folder, ROOT, cwd=folder)
    site = folder / "site"
    python("-m", "pip", "install", "--no-deps", "--target", site, *folder.glob("*.whl"), cwd=folder)
    return site


def test_a_plain_install_works_outside_the_clone(site, tmp_path):
    program = (
        "import spacy, spacy_nivre.config.presets as presets; print(presets.config_path('fast'));"
        "print(spacy.load('model')('It works.')[:].root.dep_)"
    )
    python("-m", "spacy", "nivre", "train", DEV, "model", cwd=tmp_path, PYTHONPATH=str(site))
    assert python("-c", program, cwd=tmp_path, PYTHONPATH=str(site)).split() == [
        str(site / "spacy_nivre" / "configs" / "fast.cfg"),
        "ROOT",
    ]


def test_a_plain_install_runs_the_clones_workflow(site, clone):
    in_clone = dict(cwd=clone, PYTHONPATH=str(site))
    program = "import spacy_nivre.model.parser as module; print(module.__file__)"
    assert python("-c", program, **in_clone).startswith(str(site))
    edit(clone / "configs" / "arc-eager.cfg", 'Linear.v1"', 'Linear.v1"\ncost = 0.25')
    python(Path(sys.executable).with_name("spacy"), "project", "run", "train", **in_clone)
    assert saved_blocks(clone)["guide"]["cost"] == 0.25
    python(*RUN, "train", ".", "--vars.config", "decision-tree", **in_clone)
    assert "instances" in python("-m", "spacy", "nivre", "tree", "training/model-best", **in_clone)


def test_a_model_is_included_in_the_clone_and_not_in_the_install(site, clone):
    in_clone = dict(cwd=clone, PYTHONPATH=str(site))
    python("-m", "spacy", "nivre", "train", DEV, "training/sv", "--config", "fast", **in_clone)
    model = Path("spacy_nivre", "included", "sv", "model.nivre")
    python(*RUN, "include", ".", "--vars.lang", "sv", **in_clone)
    assert (site / model).read_bytes() == (ROOT / model).read_bytes()
    assert (clone / model).read_bytes() != (ROOT / model).read_bytes()
