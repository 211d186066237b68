import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_nivre.support.string_table import Strings, StringTable, strings_of


@given(st.lists(st.text(max_size=40) | st.text("ab", max_size=3), max_size=200))
def test_equal_strings_and_no_others_share_a_number(texts):
    table = StringTable()
    ends = np.cumsum(list(map(len, texts)), dtype=np.int32)
    column = table.substrings("".join(texts), ends - np.int32(list(map(len, texts))), ends)
    assert column.tolist() == texts == pickle.loads(pickle.dumps(column)).tolist()
    assert table.strings(texts).numbers.tolist() == column.numbers.tolist()
    assert table.size == len(set(texts))


def test_a_column_outlasts_the_growth_of_its_table():
    table = StringTable()
    column = table.strings(words := ["a", "é" * 100, "\ud800"])
    table.strings(map(str, range(100_000)))
    assert (list(column), column[-1], column[1:], list(column.take([2, 2]))) == (
        words,
        "\ud800",
        words[1:],
        ["\ud800"] * 2,
    )


def test_a_wrong_index_is_refused():
    column = strings_of(["a"])
    with pytest.raises(ValueError, match="outside"):
        Strings(column.table, np.int32([1]))
    with pytest.raises(ValueError, match="outside"):
        column.table.substrings("abc", np.int32([0]), np.int32([4]))
    with pytest.raises(IndexError):
        column[1]
