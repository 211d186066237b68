"""What every stage of a model must do."""

import copy
from dataclasses import dataclass, replace

import numpy as np
from helpers import DEV, read, trained

from spacy_nivre.features.lexicon import Words
from spacy_nivre.features.stage import Stage
from spacy_nivre.model import storage
from spacy_nivre.support import saved


def test_a_stage_leaves_its_inputs_alone():
    model = trained(tagger="own")
    words = Words.of(read(DEV), model.inputs)
    marks = np.zeros(words.offsets[-1], np.int8)
    marks[words.offsets[:-1]] = 1
    gaps = np.arange(len(marks)).astype(np.uint8) % 5
    analysis = replace(model, stages=()).analyse(words, marks, gaps=gaps, expands=True)
    for stage in model.stages:
        arrays = {name: a for name, a in vars(analysis).items() if isinstance(a, np.ndarray)}
        before = copy.deepcopy(arrays)
        analysis = analysis.after(stage)
        assert all(np.array_equal(arrays[name], before[name]) for name in arrays), stage


def test_a_new_stage_runs_and_is_saved(monkeypatch):
    @dataclass(frozen=True)
    class Lengths(Stage):
        needs, gives = ("offsets",), ("lengths",)
        extra: int

        def run(self, offsets):
            return (np.diff(offsets) + self.extra,)

    monkeypatch.setitem(saved.PARTS, "lengths", Lengths)
    monkeypatch.setitem(saved.SAVED_NAMES, "lengths", {})
    model = replace(trained(), stages=(Lengths(1), *trained().stages))
    analysis = storage.loads(storage.dumps(model)).analyse(Words.of(read(DEV), model.inputs))
    assert analysis.lengths.tolist() == [len(sentence) + 1 for sentence in read(DEV)]
