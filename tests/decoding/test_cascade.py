import numpy as np
import pytest
from helpers import DEV, read, trained, with_parser

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.decoding.decoders import Cascade, Greedy
from spacy_nivre.features.lexicon import Words
from spacy_nivre.features.model import Features
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.model.explanation import explain_sentence


def trees(model):
    return [(sentence.heads, sentence.labels) for sentence in parse_with(model, read(DEV))]


@pytest.mark.parametrize("labelling", ["separate", "pass"])
def test_the_lead_runs_from_the_small_model_to_the_full_one(labelling):
    model = trained(features="default", labelling=labelling)
    full = with_parser(model, decoder=Greedy())
    small = with_parser(full, classifiers=model.parser.first_stage)
    assert trees(with_parser(model, decoder=Cascade(1000))) == trees(full) != trees(small)
    # Only an exact tie sends a choice on.
    assert trees(with_parser(model, decoder=Cascade(0))) == trees(small)


def test_an_explanation_follows_the_model_that_chose():
    model = with_parser(trained(features="default"), decoder=Cascade(0.5))
    for sentence, parsed in zip(read(DEV), parse_with(model, read(DEV))):
        analysis = model.analyse(Words.of([sentence], model.inputs), keep_paths=True)
        steps = explain_sentence(model, analysis, 0, range(len(sentence)), 1)
        assert all(next(iter(step.scores)) == step.transition for step in steps if step.scores)
        for _, label, word in (step.arc for step in steps if step.arc):
            assert label.startswith(parsed.labels[word])
        assert np.isfinite(model.calibrated([sentence]).confidences(analysis)).all()


@pytest.mark.parametrize(
    ("options", "first"),
    [
        ({}, "default.first"),
        ({"features": Features("lexical", first="non-lexical")}, "non-lexical"),
        ({"features": "lexical"}, None),
        ({"features": Features("default", templates=["LEX STACK 3"])}, None),
        ({"guide": "linear"}, None),
        ({"labelling": "joint"}, None),
        ({"decoder": "greedy"}, None),
    ],
)
def test_when_there_is_a_first_stage(options, first):
    stage = make_settings(options).first_stage
    assert (stage and stage.features.source) == first
