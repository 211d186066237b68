"""The encoder, trained from nothing."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import spacy
from helpers import DEV, TRAIN, is_tree, las, read, refusal, run

from spacy_nivre import NivreError
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.features.lexicon import Words
from spacy_nivre.features.model import Features
from spacy_nivre.guides.encoder.encoder import Encoder
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import Analyser, parse_with
from spacy_nivre.support.parallel import workers
from spacy_nivre.training.encoder.batches import Batch
from spacy_nivre.training.encoder.network import Noise, Pass
from spacy_nivre.training.stage_order import begin_training, train_model
from spacy_nivre.transitions.registry import SYSTEMS

SMALL = Encoder(width=32, inputs=32, hidden=32, epochs=25)


def settings_of(**options):
    return make_settings({"guide": SMALL, **options})


@cache
def model():
    return train_model(read(), settings_of())


@pytest.fixture(scope="module")
def nlp():
    nlp = spacy.blank("en")
    nlp.add_pipe("nivre_parser", config={"confidence": True}).use(model().calibrated(read(DEV)))
    return nlp


@pytest.mark.parametrize(
    "options",
    [{"system": system.name} for system in SYSTEMS[1:]]
    + [{"labelling": "joint"}, {"labelling": "pass"}, {"direction": "right-to-left"}]
    + [{"tagger": "doc"}, {"tagger": "none"}, {"decoder": "look-ahead"}]
    + [{"guide": replace(SMALL, table=None, depth=1)}, {"guide": replace(SMALL, depth=3)}]
    + [{"features": Features("default", ["CPOS STACK 0", "LLABELS INPUT 0", "DIST LEFT 0 RIGHT 0"])}],
    ids=str,
)  # fmt: skip
def test_learns_and_is_saved_with_any_other_block(options):
    trained = train_model(read(), settings_of(**options))
    parsed = parse_with(storage.loads(storage.dumps(trained)), read(DEV))
    assert parsed == parse_with(trained, read(DEV))
    assert all(is_tree(sentence.heads) for sentence in parsed)
    assert las(trained, read()) > 70


def test_the_same_seed_gives_the_same_model_on_any_cores():
    with workers(2):
        parallel = train_model(read(), settings_of())
    assert storage.dumps(parallel) == storage.dumps(model())
    assert storage.dumps(train_model(read(), settings_of(seed=1))) != storage.dumps(model())


@pytest.mark.parametrize("share", [0, 0.15, 0.9])
def test_that_share_of_the_sentences_is_shown_in_lower_case(share, monkeypatch):
    is_lower, types = [], Batch.types

    def watched(batch, shares, random):
        shown, (typed, lower, *_) = types(batch, shares, random), batch.corpus.types.numbers
        firsts = batch.words[batch.offsets[:-1]]
        is_lower.extend(
            (shown[batch.offsets[:-1]] == lower[firsts])[typed[firsts] != lower[firsts]]
        )
        return shown

    monkeypatch.setattr(Batch, "types", watched)
    train_model(read(), settings_of(guide=replace(SMALL, lower_case=share, epochs=10)))
    assert np.mean(is_lower) == pytest.approx(share, abs=0.03)


def test_a_model_names_its_table_and_does_not_copy_it():
    assert len(storage.dumps(model())) < 500_000


def test_the_gradients_are_those_of_the_loss():
    training_run = begin_training(read()[:20], settings_of())
    training_run.run()
    learner, random = training_run.learner, np.random.default_rng(0)
    batch = Batch(training_run.corpus, training_run.corpus.runs(np.arange(6), 1000)[0])

    def forward():
        return Pass(learner.weights, learner.rows, batch, Noise(0.2), np.random.default_rng(1))

    pull = random.standard_normal((first := forward()).vectors.shape, np.float32)
    first.backward(pull.copy())
    assert len(first.gradients) == 10
    for key, gradient in first.gradients.items():
        step, values = 0.01 * gradient / np.linalg.norm(gradient), []
        for change in (step, -2 * step, step):
            learner.weights[key] += change
            values.append(float((forward().vectors * pull).sum(dtype=np.float64)))
        assert values[0] - values[1] == pytest.approx(2 * (gradient * step).sum(), rel=0.08), key


def test_the_8_bit_encoder_gives_the_vectors_that_were_trained():
    training_run = begin_training(read()[:40], settings_of())
    training_run.run()
    learner, batch = training_run.learner, Batch(training_run.corpus, np.array([0]))
    floats = Pass(learner.weights, learner.rows, batch, Noise(), np.random.default_rng(0)).vectors
    analysis = learner.frozen().analyse(Words.of(read()[:40], ["form"]))
    assert np.abs(analysis.vectors[batch.words] / 64 - 1 - floats).max() < 0.1


def test_a_tree_does_not_depend_on_its_batch():
    assert parse_with(model(), read()) == [parse_with(model(), [each])[0] for each in read()]


def test_a_sentence_of_ten_thousand_words_is_one_tree():
    forms = [form for sentence in read() for form in sentence.forms] * 10
    analysis = model().analyse(Words.of_forms(forms[:10_000]))
    assert len(analysis.heads) == 10_000
    assert is_tree(model().parser.treebank_heads(analysis).tolist())


def test_confidences_explanations_and_other_trees(nlp):
    doc, parser = nlp("It rains. The dog chased a cat."), nlp.get_pipe("nivre_parser")
    assert [token.dep_ for token in doc[3:]] == ["det", "nsubj", "ROOT", "det", "obj", "punct"]
    assert (doc[5].pos_, doc[1].lemma_) == ("VERB", "rain")
    assert all(0 < token._.arc_confidence < 1 for token in doc)
    step = parser.explain(doc, top=20)[1][1]
    assert "VECTOR RIGHT 0 = dog" in [reason.text for reason in step.reasons]
    best, rival = sorted(step.scores.values(), reverse=True)[:2]
    assert sum(reason.weight for reason in step.reasons) == pytest.approx(best - rival, abs=1e-3)
    trees = parser.k_best(doc, 3)[1]
    assert len(trees) == 3
    assert list(trees[0].heads) == [token.head.i for token in doc[3:]]


def test_given_coarse_tags_are_kept_when_filling():
    analyser, sentence = Analyser(model()), read(DEV)[0]
    nouns = replace(sentence, upos=["NOUN"] * len(sentence))
    assert analyser.columns(analyser.sentences([nouns], fills=True))["upos"].tolist() == nouns.upos


def test_pairings_that_cannot_work_are_refused(tmp_path):
    with pytest.raises(NivreError, match="cannot be a part of another guide"):
        Divided("encoder")
    with pytest.raises(NivreError, match="these features have none"):
        train_model(read(), settings_of(features="fast"))
    with pytest.raises(NivreError, match="VECTOR is a feature for the guide 'encoder'"):
        train_model(read(), make_settings({"features": Features("fast", ["VECTOR STACK 0"])}))
    assert "Search with another guide" in refusal("search", TRAIN, tmp_path, "--config", "encoder")


def test_plain_train_says_that_it_exists(tmp_path, monkeypatch):
    monkeypatch.setattr("spacy_nivre.tasks.train.training._WORDS_FOR_NO_START", 100)
    assert "--config encoder" in run("train", DEV, tmp_path, "--jobs", 1).stdout
    assert "--config encoder" not in run("train", DEV, tmp_path, "--config", "encoder").stdout
