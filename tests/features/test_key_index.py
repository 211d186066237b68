"""The table that numbers keys."""

import numpy as np

from spacy_nivre.features.key_index import KeyIndex, shortened


def test_shortened_keys_are_found_by_their_whole_ones():
    keys, others = np.random.default_rng(0).integers(0, 2**64, (2, 5000), np.uint64)
    index = KeyIndex(np.unique(shortened(keys, 12)))
    assert not (index.keys() << np.uint64(25)).any()
    assert np.array_equal(index.keys()[index.find_all(keys)], shortened(keys, 12))
    assert (index.find_all(others) >= 0).sum() < 10
    assert np.array_equal(index.add_all(others), index.find_all(others))
