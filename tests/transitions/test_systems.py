"""What every transition system must do."""

import pickle
from functools import cache

import pytest
from helpers import (
    DEV,
    assert_whole_sentences,
    follow_oracle,
    is_tree,
    las,
    pipeline,
    read,
    stepper,
    treebank_files,
    trees,
)
from hypothesis import given
from hypothesis import strategies as st

from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.transitions.projectivize import crossing_arcs, encode_tree
from spacy_nivre.transitions.registry import SYSTEMS

pytestmark = pytest.mark.parametrize("system", [each() for each in SYSTEMS], ids=lambda s: s.name)


@given(data=st.data())
def test_oracle_rebuilds_every_tree_of_its_class(system, data):
    heads = data.draw(trees(20, system.projective))
    assert follow_oracle(system, heads)[1] == heads


@cache
def treebank_trees(projective):
    return {
        tuple(encode_tree(sentence.heads, sentence.labels, "lift" if projective else None)[0])
        for path in treebank_files()
        for sentence in read.__wrapped__(path)
    }


def test_oracle_rebuilds_the_treebanks(system):
    reach = system.fields.get("window", 10**9)
    for heads in treebank_trees(system.projective):
        if any(head and abs(head - word) > reach for word, head in enumerate(heads, 1)):
            continue
        assert tuple(follow_oracle(system, heads)[1]) == heads


@given(length=st.integers(1, 30), random=st.randoms(use_true_random=True))
def test_any_guide_ends_with_a_tree(system, length, random):
    state, leanings = stepper(system, length), [random.random() ** 4 + 1e-9 for _ in range(4)]
    while legal := state.legal():
        state.take(random.choices(legal, [leanings[move] for move in legal])[0])
    assert is_tree(state.heads)
    assert not (system.projective and crossing_arcs(state.heads))


@pytest.mark.parametrize("favourite", range(4))
def test_a_stubborn_guide_takes_linear_time(system, favourite):
    length = 1000
    state, moves = stepper(system, length), 0
    while legal := state.legal():
        state.take(favourite if favourite in legal else legal[0])
        moves += 1
    assert is_tree(state.heads)
    assert moves <= 140 * length


def test_an_illegal_move_is_refused(system):
    with pytest.raises(ValueError, match="not legal"):
        stepper(system, 3).take(1)


def test_pickles_with_its_settings(system):
    copy = pickle.loads(pickle.dumps(system))
    assert (type(copy), copy.fields) == (type(system), system.fields)


@pytest.mark.parametrize("labelling", ["separate", "joint", "pass"])
@pytest.mark.parametrize("direction", ["left-to-right", "right-to-left"])
def test_learns_saves_and_explains(system, direction, labelling, tmp_path):
    sentences = read()[:60]
    nlp = pipeline(
        "en",
        sentences,
        system=system.name,
        features="default",
        tagger="doc",
        direction=direction,
        labelling=labelling,
    )
    component = nlp.get_pipe("nivre_parser")
    component.from_bytes(component.to_bytes())
    assert las(component.trained, sentences) > 95
    doc = nlp(make_doc(nlp.vocab, read(DEV)))
    assert_whole_sentences(doc)
    for span, steps in zip(doc.sents, component.explain(doc), strict=True):
        assert sorted(step.arc[2] for step in steps if step.arc) == sorted(
            t.text for t in span if t.dep_ != "ROOT"
        )
