"""The model `xx`."""

import pytest
import spacy
from helpers import DEV, TRAIN, las, read, refusal, rows, run

from spacy_nivre import NivreError, included
from spacy_nivre.formats.writing import write_sentences

GALICIAN = "Os nenos xogan en Vigo. A nai le un libro."


def test_it_parses_a_language_that_it_never_saw():
    result = run("parse", "xx", "-", stdin=GALICIAN)
    first, _ = map(rows, result.stdout.strip().split("\n\n"))
    assert [cells[7] for cells in first] == "det nsubj root case obl punct".split()
    assert not result.stderr


def test_a_blank_pipeline_of_any_language_gets_it():
    nlp = spacy.blank("xx")
    assert nlp.add_pipe("nivre_parser").trained is included.model("xx")
    assert next(nlp(GALICIAN).noun_chunks).text == "Os nenos"


def test_a_language_with_no_model_asks_to_be_trained_and_names_it():
    nlp = spacy.blank("ga")
    nlp.add_pipe("nivre_parser")
    with pytest.raises(NivreError, match=r"is not trained.*\(xx, which"):
        nlp("Tá sé fuar.")
    assert "--from xx --lang ga" in refusal("parse", "ga", "-")


def test_train_advises_it_for_a_small_treebank_and_it_gains(tmp_path):
    write_sentences(read(TRAIN)[:15], few := tmp_path / "few.conllu")
    assert "--from xx" in run("train", few, tmp_path / "plain", "--jobs", 1).stdout
    advice = run("train", few, tmp_path / "started", "--from", "xx", "--jobs", 1).stdout
    assert "--from xx" not in advice
    plain, started = (spacy.load(tmp_path / name) for name in ("plain", "started"))
    scores = [las(nlp.get_pipe("nivre_parser").trained, read(DEV)) for nlp in (plain, started)]
    assert scores[1] > scores[0] + 5
    assert "spacy-nivre's model xx" in started.meta["license"]
    assert not plain.meta["license"]
