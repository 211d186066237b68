"""What a release has saved keeps opening. The files here are never made again.

Each was made from the sample in assets/. trees.json has what each model made of eight sentences.
From format 2 there are whole pipelines too, each with its parse of text.txt.
"""

import json
import shutil
from pathlib import Path

import pytest
from helpers import DEV, read, run

from spacy_nivre.model import migrations, storage
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.support.saved import fields_of

FOLDERS = sorted(Path(__file__).parent.glob("format-*"))
TREES = {
    folder / f"{name}.nivre": trees
    for folder in FOLDERS
    for name, trees in json.loads((folder / "trees.json").read_text("utf-8")).items()
}
PIPELINES = [path.parent for folder in FOLDERS for path in sorted(folder.glob("*/meta.json"))]
SEARCH = ["--config", "papers/nilsson-start", "--plain", "--generations", 1, "--jobs", 1]


def trees_of(parser):
    parsed = parse_with(parser, read(DEV)[:4] + read()[:4])
    return " ".join(f"{head}:{label}" for s in parsed for head, label in zip(s.heads, s.labels))


def short(path):
    return f"{path.parent.name}/{path.name}"


def test_the_current_format_has_its_files():
    assert Path(__file__).with_name(f"format-{storage.FORMAT_VERSION}") in FOLDERS


@pytest.mark.parametrize("path", TREES, ids=short)
def test_a_model_parses_as_it_did(path):
    assert trees_of(storage.read(path)) == TREES[path]


@pytest.mark.parametrize("path", PIPELINES, ids=short)
def test_a_pipeline_parses_text_as_it_did(path):
    text = path.with_name("text.txt")
    parsed = run("parse", path, text).stdout.replace(f" id = {text}\n", "\n", 1)
    assert parsed == path.with_suffix(".conllu").read_text("utf-8")


@pytest.mark.parametrize("folder", FOLDERS, ids=short)
def test_a_docbin_gives_back_its_treebank(folder, tmp_path):
    run("convert", folder / "dev.spacy", tmp_path / "dev.conllu")
    assert (tmp_path / "dev.conllu").read_bytes() == DEV.read_bytes()


@pytest.mark.parametrize("folder", FOLDERS, ids=short)
def test_a_search_reuses_its_trials(folder, tmp_path):
    shutil.copy(folder / "trials.jsonl", tmp_path)
    run("search", DEV, tmp_path, *SEARCH)
    assert (tmp_path / "trials.jsonl").read_bytes() == (folder / "trials.jsonl").read_bytes()


@pytest.mark.parametrize("path", TREES, ids=short)
def test_a_model_is_saved_again_in_the_current_format(path):
    again = storage.dumps(storage.read(path))
    assert storage.unseal(again, "")[0] == storage.FORMAT_VERSION
    assert trees_of(storage.loads(again)) == TREES[path]


@pytest.mark.parametrize(
    ("old", "fields"),
    [
        ({"StackLazy": (7,)}, {"swaps_per_word": 7}),
        ({"StackEager": (7,)}, {"swaps_per_word": 7}),
        ({"StackProjective": ()}, {}),
        ({"ArcStandard": ()}, {}),
        ({"Covington": (9,)}, {"window": 9}),
        ({"Yamada": (5,)}, {"max_passes": 5}),
        ({"StepBack": (5, False, True)}, {"max_passes": 5, "wait_left": False, "step_back": True}),
        ({"LookAhead": (2, 0.5)}, {"depth": 2, "temperature": 0.5}),
        ({"Beam": (3, "early", 4, 0.5)}, {"width": 3, "update": "early", "epochs": 4, "temperature": 0.5}),
    ],
)  # fmt: skip
def test_the_other_blocks_of_format_1(old, fields):
    part = storage._revive(migrations._named(old))
    assert ([type(part).__name__], fields_of(part)) == (list(old), fields)
