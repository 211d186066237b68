"""Our scores against those of the official UD scorer."""

import json

import pytest
from helpers import DEV, read, run, treebanks
from udtools import udeval

from spacy_nivre.treebank.surface import surface_of

TAG_SCORES = dict(upos="UPOS", xpos="XPOS", ufeats="UFeats", all_tags="AllTags", lemmas="Lemmas")


def assert_agrees(gold, system):
    ours = json.loads(run("evaluate", gold, system, "--json").stdout)
    official = udeval.evaluate(*(udeval.load_conllu_file(str(path)) for path in (gold, system)))
    assert 0 < ours["las"] < 100
    for name in ("UAS", "LAS", "CLAS"):
        assert ours[name.lower()] == pytest.approx(100 * official[name].f1, abs=1e-9)
    for name in ("Words", "Sentences"):
        assert ours[f"{name.lower()}_found"] == pytest.approx(100 * official[name].f1, abs=1e-9)
    for key, name in TAG_SCORES.items():
        if key == "ufeats" and gold.name.startswith("vi_"):  # which has no features
            assert ours[key] is None
        else:
            assert ours[key] == pytest.approx(100 * official[name].f1, abs=1e-9)
    return ours


@pytest.fixture(params=["sample", "UD_English-EWT", "UD_Wolof-WTB", "UD_Vietnamese-VTB"])
def gold(request):
    return DEV if request.param == "sample" else next((treebanks() / request.param).glob("*dev*"))


def test_on_gold_words(gold, model, tmp_path):
    run("parse", model, gold, "-o", tmp_path / "parsed.conllu")
    assert_agrees(gold, tmp_path / "parsed.conllu")


def test_on_raw_text(gold, model, tmp_path, write):
    text = write(" ".join(surface_of(sentence).text for sentence in read(gold)), "raw.txt")
    run("parse", model, text, "-o", tmp_path / "parsed.conllu")
    assert_agrees(gold, tmp_path / "parsed.conllu")
    assert_agrees(tmp_path / "parsed.conllu", gold)
