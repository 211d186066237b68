"""Errors."""

import pytest

from spacy_nivre.support.errors import NivreError, check_range


def test_a_range_has_two_ends():
    check_range("size", 5, 1, 5)
    for value in (0, 6):
        with pytest.raises(NivreError, match=f"from 1 to 5, not {value}"):
            check_range("size", value, 1, 5)
