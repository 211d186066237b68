"""What a feature reads, given a lexicon and a system."""

import numpy as np
import pytest

from spacy_nivre.features.language import parse_feature
from spacy_nivre.features.lexicon import Words, build_lexicon
from spacy_nivre.features.space import reads_of

WORDS = Words(
    {"form": list("abc"), "upos": ["VERB", "AUX", "AUX"], "xpos": ["V"] * 3}, np.int32([0, 3])
)
LEXICON = build_lexicon(WORDS, map(parse_feature, ["CPOS STACK 0", "POS STACK 0"]), [])


def test_a_fine_tag_implies_its_most_frequent_coarse_one():
    feature_table = LEXICON.encode(Words({"upos": ["_"], "xpos": ["V"]}, np.int32([0, 1])))
    assert feature_table[0, LEXICON.tag_column] == LEXICON.sources["upos"].rows(["AUX"])[0]


@pytest.mark.parametrize(
    ("on_stack", "left", "right"),
    [(False, ("STACK", 0), ("INPUT", 0)), (True, ("STACK", 1), ("STACK", 0))],
)
def test_left_and_right_are_the_pair_that_an_arc_would_join(on_stack, left, right):
    for side, place in (("LEFT", left), ("RIGHT", right)):
        ((_, addresses, *_),) = reads_of(parse_feature(f"POS {side} 0"), LEXICON, on_stack)
        assert addresses == ((*place, ()),)
