"""The decoders against exhaustive search."""

import numpy as np
import pytest
from helpers import DEV, las, pipeline, read, trained, with_parser
from scipy.special import log_softmax

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.decoding import replay
from spacy_nivre.decoding.decoders import Beam, LookAhead
from spacy_nivre.features.lexicon import Words
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.model import storage
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.support.errors import NivreError
from spacy_nivre.transitions.registry import SYSTEMS
from spacy_nivre.transitions.stepper import Stepper

every_system = pytest.mark.parametrize("system", [system.name for system in SYSTEMS])


def openings(model, length):
    """The first words of some dev sentences."""
    for sentence in read(DEV)[:6]:
        sources = Words.of([sentence], model.inputs).sources
        yield Words(
            {name: column[:length] for name, column in sources.items()}, np.int32([0, length])
        )


def rows(model, words, start=(), choices=99, raw=False):
    """Every way to go on after the moves `start`, for so many choices: (score, moves)."""
    state = Stepper(model.parser.system, model.parser.workspace(model.analyse(words)))
    for move in start:
        replay.advance(model.parser.engine, state, move, -1)
    legal = state.legal()
    if not legal or not choices:
        return [(0.0, start)]
    scores = np.array(replay.look(model.parser.engine, state)[1])[legal]
    return [
        (gain + score, moves)
        for move, gain in zip(legal, scores if raw else log_softmax(scores))
        for score, moves in rows(model, words, (*start, move), choices - (len(legal) > 1), raw)
    ]


def path(model, decoder, words):
    return tuple(with_parser(model, decoder=decoder).analyse(words, keep_paths=True).paths[0])


@every_system
@pytest.mark.parametrize("labelling", ["separate", "joint"])
def test_depth_one_and_width_one_are_greedy(system, labelling):
    model = trained(system=system, labelling=labelling)
    for decoder in (LookAhead(1), Beam(1, "none"), Beam(1)):
        assert parse_with(with_parser(model, decoder=decoder), read(DEV)) == parse_with(
            model, read(DEV)
        )


@every_system
@pytest.mark.parametrize("depth", [2, 3])
def test_look_ahead_takes_the_first_move_of_the_best_row(system, depth):
    model = trained(system=system)
    for words in openings(model, 4):
        moves = path(model, LookAhead(depth, temperature=1), words)
        for taken in range(len(moves)):
            found = rows(model, words, moves[:taken], depth)
            with_ours = max(score for score, row in found if row[taken] == moves[taken])
            assert with_ours == pytest.approx(max(found)[0])


@every_system
@pytest.mark.parametrize("update", ["none", "early"])
def test_a_wide_beam_is_exhaustive(system, update):
    model, beam = trained(system=system), Beam(4096, update, temperature=1)
    for words in openings(model, 3):
        found = rows(model, words, raw=update != "none")
        scores = {moves: score for score, moves in found}
        assert scores[path(model, beam, words)] == pytest.approx(max(found)[0])
        search = beam.search(model.parser.engine)
        search.parse(model.parser.workspace(model.analyse(words)), model.parser.lifts)
        assert [tree[0] for tree in search.last_beam()] == pytest.approx(
            sorted(scores.values())[::-1]
        )


@every_system
@pytest.mark.parametrize(
    ("update", "labelling"), [("max-violation", "separate"), ("early", "joint")]
)
def test_global_training_learns(system, update, labelling):
    """From a start too weak to fit the data, so that what is gained is the beam's own work."""
    options = {"system": system, "labelling": labelling, "guide": Perceptron(1, members=1)}
    globally, locally = (trained(decoder=Beam(4, how), **options) for how in (update, "none"))
    assert las(storage.loads(storage.dumps(globally)), read()) > las(locally, read()) + 1


def test_global_training_needs_a_guide_with_weights():
    with pytest.raises(NivreError, match='update to "none"'):
        make_settings({"guide": "divided", "decoder": "beam"})


@pytest.mark.parametrize("decoder", ["greedy", "beam"])
def test_the_k_best_trees(decoder):
    nlp = pipeline(decoder=decoder)
    doc = nlp("The chef put a cake on the table.  It was good.")
    first, second = nlp.get_pipe("nivre_parser").k_best(doc, 3)
    assert len({(*tree.heads, *tree.deps) for tree in first}) == 3
    assert first[0].score >= first[1].score >= first[2].score
    assert list(zip(second[0].heads, second[0].deps)) == [(t.head.i, t.dep_) for t in doc[10:]]


@pytest.mark.parametrize("decoder", [LookAhead(), Beam(update="none")])
def test_a_very_long_sentence_is_parsed_greedily(decoder):
    model = trained()
    words = Words.of(read(), model.inputs)
    words.offsets = words.offsets[[0, -1]]
    assert path(model, decoder, words) == path(model, model.parser.decoder, words)
