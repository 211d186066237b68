"""The network: its rows, its integer arithmetic, and its choice in two steps."""

from dataclasses import replace

import numpy as np
import pytest
import spacy
from helpers import DEV, TRAIN, las, read, rows, run, with_parser

from spacy_nivre import NivreError
from spacy_nivre.config.taggers import OwnTags
from spacy_nivre.decoding.decoders import Beam
from spacy_nivre.features.templates import Templates
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.guides.guide import Instances
from spacy_nivre.guides.network.inputs import Inputs
from spacy_nivre.guides.network.layout import lay_out
from spacy_nivre.guides.network.network import Network
from spacy_nivre.guides.network.network_scorer import NetworkScorer, from_weights
from spacy_nivre.model.analyser import parse_with

RANDOM = np.random.default_rng(0)
TEMPLATES = Templates([(), (0,), (1,), (0, 1)], 2)
# Small values by falling frequency, and bit sets.
VALUES = np.stack([RANDOM.geometric(0.2, 4000), 1 << RANDOM.integers(32, size=4000)], 1)
VALUES = VALUES.astype(np.uint32)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("taught")
    run("train", TRAIN, folder, "--config", "taught", "--lang", "en", "--dev", DEV)
    return folder


def test_frequent_values_get_rows_of_their_own_within_the_size():
    inputs = lay_out(TEMPLATES, VALUES, 100)
    assert inputs.n_rows <= 100
    assert (inputs.fields["bits"] > 0).tolist() == [True, False, True, True]
    direct = inputs.rows(np.uint32([[value, 1] for value in (1, 2, 3, 500, 2**32 - 1)]))[:, 0]
    assert len(set(direct)) == 4
    assert direct[3] == direct[4]
    assert inputs.rows(RANDOM.integers(2**32, size=(999, 2), dtype=np.uint32)).max() < inputs.n_rows


@pytest.mark.parametrize("width", [32, 64, 96, 128, 224])
def test_integers_score_as_the_floats_do(width):
    inputs, edges = lay_out(TEMPLATES, VALUES, 100), np.int32([0, 1, 4, 6])
    table, outputs = (RANDOM.normal(size=(size, width)) for size in (inputs.n_rows, 3 + 6))
    sums = table[inputs.rows(VALUES)].sum(axis=1).clip(0) @ outputs.T
    parts = np.split(sums[:, 3:], edges[1:-1], axis=1)
    expected = np.hstack([x - x.max(1, keepdims=True) + sums[:, [n]] for n, x in enumerate(parts)])
    scorer = from_weights(inputs, edges, table, outputs)
    assert np.abs(scorer.scores(VALUES) - expected).max() < 0.1 * expected.std()
    assert (scorer.predict(VALUES) == scorer.scores(VALUES).argmax(axis=1)).all()
    scores = scorer.scores(VALUES[:1])[0]
    shares = [share for *_, share in scorer.reasons(VALUES[0], 1, 2)]
    assert sum(shares) == pytest.approx(scores[1] - scores[2], abs=1e-3)


def test_it_learns_what_no_linear_guide_can():
    values = RANDOM.integers(2, size=(2000, 2), dtype=np.uint32)
    either = Instances(
        values, (values[:, 0] ^ values[:, 1]).astype(np.int32), 2, Templates([(0,), (1,)], 2)
    )
    assert (Network(width=32).fit(either).predict(values) == either.classes).all()


def test_tables_that_point_outside_are_refused():
    inputs = lay_out(TEMPLATES, VALUES, 100)
    for change in ({"cells": inputs.fields["cells"] + 99}, {"cells": inputs.fields["cells"][:-1]}):
        with pytest.raises(ValueError, match="outside"):
            Inputs(**inputs.fields | change)
    weights = np.ones((inputs.n_rows, 32)), np.ones((4, 32))
    fields = from_weights(inputs, np.int32([0, 1, 2]), *weights).fields
    for change in ({"rows": fields["rows"][1:]}, {"edges": np.int32([0, 2, 2])}):
        with pytest.raises(ValueError, match="expected|shape"):
            NetworkScorer(**fields | change)


def test_settings_that_cannot_work_are_refused():
    with pytest.raises(NivreError, match="multiple of 32"):
        Network(width=50)
    with pytest.raises(NivreError, match="one pass"):
        OwnTags(width=64, passes=2)


def test_choosing_the_move_and_then_the_label_is_choosing_the_best_class(folder):
    model = spacy.load(folder).get_pipe("nivre_parser").trained
    narrow = with_parser(model, decoder=Beam(1, update="none"))
    assert parse_with(model, read(DEV)) == parse_with(narrow, read(DEV))
    assert las(model, read(DEV)) > 55


def test_its_tagger_keeps_to_a_given_coarse_tag(folder, tmp_path):
    first = read(DEV)[0]
    blanks = ["_"] * len(first)
    nouns = replace(first, upos=["NOUN"] * len(first), xpos=blanks, feats=blanks, origin=None)
    write_sentences([nouns], tmp_path / "nouns.conllu", "conllu")
    filled = rows(run("parse", folder, tmp_path / "nouns.conllu", "--fill").stdout)
    assert {cells[4] for cells in filled} <= {"NN", "NNS"}


def test_a_class_that_is_hardly_ever_chosen_is_dropped():
    inputs, edges = lay_out(TEMPLATES, VALUES, 100), np.int32([0, 2, 9])
    weights = (RANDOM.normal(size=(size, 64)) for size in (inputs.n_rows, 2 + 9))
    whole = from_weights(inputs, edges, *weights)
    scorer = whole.without_rare_classes(np.repeat([3, 4, 5, 6, 7, 8], [50, 1, 20, 20, 20, 9]), 0.05)
    assert scorer.fields["kept"].tolist() == [0, 3, 5, 6, 7, 8]  # each group keeps one
    chosen, before = scorer.predict(VALUES), whole.predict(VALUES)
    assert not np.isin(chosen, [1, 2, 4]).any()
    assert (chosen == before)[~np.isin(before, [1, 2, 4])].all()
    assert (chosen == scorer.scores(VALUES).argmax(axis=1)).all()
    for kept in ([0, 1], [3, 0], [0, 9], [-1, 0, 3], [0, 3, 3]):
        with pytest.raises(ValueError, match="must keep"):
            NetworkScorer(**whole.fields | {"kept": np.int32(kept)})


def test_of_classes_that_tie_the_first_wins():
    inputs = lay_out(TEMPLATES, VALUES, 100)
    outputs = np.zeros((1 + 11, 32))
    outputs[[1 + 3, 1 + 5, 1 + 8]] = 1
    scorer = from_weights(inputs, np.int32([0, 11]), np.ones((inputs.n_rows, 32)), outputs)
    assert set(scorer.predict(VALUES)) == {3}
