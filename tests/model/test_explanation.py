import json

import numpy as np
import pytest
import spacy
from helpers import DEV, arcs, examples, las, pipeline, read, run, trained

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.model.confidence import calibrate, most_confident_accuracy
from spacy_nivre.support.errors import NivreError
from spacy_nivre.training.stage_order import train_model

TEXT = "The chef put a cake on the table.  It was good."


def test_the_steps_build_the_parse(nlp):
    doc = nlp(TEXT)
    first, second = nlp.get_pipe("nivre_parser").explain(nlp.make_doc(TEXT))
    built = sorted(step.arc for step in first + second if step.arc)
    assert built == sorted(
        (t.head.text, t.dep_, t.text) for t in doc if t.dep_ not in ("ROOT", "dep")
    )
    assert (first[1].stack, first[1].input[0], first[1].transition) == (["The"], "chef", "Left-Arc")


def test_the_weights_add_up_to_the_lead(nlp):
    for step in nlp.get_pipe("nivre_parser").explain(nlp(TEXT), top=1000)[0]:
        if step.scores:
            best, second = list(step.scores.values())[:2]
            assert next(iter(step.scores)) == step.transition
            assert sum(reason.weight for reason in step.reasons) == pytest.approx(
                best - second, abs=1e-3
            )


def test_the_command(model):
    assert "chef --det--> The" in run("explain", model, TEXT).stdout
    assert len(json.loads(run("explain", model, TEXT, "--json").stdout)) == 2


def test_confidence_is_off_until_it_is_asked_for(tmp_path):
    nlp = pipeline()
    component, plain = nlp.get_pipe("nivre_parser"), nlp(TEXT)
    assert (plain[0]._.arc_confidence, plain.user_data) == (None, {})
    component.confidence = True
    with pytest.raises(NivreError, match="--dev"):
        nlp(TEXT)
    component.calibrate(examples(nlp, read(DEV)))
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path, config={"components.nivre_parser.confidence": True})
    assert arcs(loaded(TEXT)) == arcs(plain)
    assert [t._.arc_confidence for t in loaded(TEXT)] == [t._.arc_confidence for t in nlp(TEXT)]


def test_confidences_hold_on_sentences_that_did_not_calibrate_them():
    model = train_model(read()[::2], make_settings({"features": "fast"}))
    parts = [read()[1::4], read()[3::4]]
    judged = list(map(model.judge, parts))
    right = np.concatenate([hits for _, hits in judged])
    confidences = np.concatenate(
        [model.calibrated(other).confidences(own) for (own, _), other in zip(judged, parts[::-1])]
    )
    assert confidences.mean() == pytest.approx(right.mean(), abs=0.04)
    assert most_confident_accuracy(confidences, right, 0.5) > 100 * right.mean() + 10


def test_confidence_without_a_dev_set_holds_some_training_data_out():
    assert 0 < pipeline(confidence=True)(TEXT)[0]._.arc_confidence < 1


def test_calibration_finds_the_true_probabilities():
    random = np.random.default_rng(0)
    margins, labels = random.uniform(0, 4, (20_000, 4)), random.integers(0, 2, 20_000)
    truth = 1 / (1 + np.exp(1 - margins[:, 0] + labels))
    calibration = calibrate(margins, labels, random.random(20_000) < truth, 2)
    assert np.abs(calibration.probabilities(margins, labels) - truth).mean() < 0.02


def test_an_arc_is_right_as_las_counts_it():
    assert 100 * trained().judge(read(DEV))[1].mean() == pytest.approx(las(trained(), read(DEV)))


def test_each_token_gets_its_own_confidence():
    nlp = pipeline(confidence=True)
    analysis, _ = (model := nlp.get_pipe("nivre_parser").trained).judge(read(DEV)[:1])
    found = [token._.arc_confidence for token in nlp(make_doc(nlp.vocab, read(DEV)[:1]))]
    assert found == pytest.approx(model.confidences(analysis))
