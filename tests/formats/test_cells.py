import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from spacy_nivre.formats.conll.cells import tidy_columns, with_cells
from spacy_nivre.support.string_table import StringTable

ROWS = st.lists(
    st.lists(st.text("aAbBé😀_#", min_size=1, max_size=2), min_size=9, max_size=9), min_size=1
)


@given(ROWS, st.sampled_from(["\n", "\r\n", ""]))
def test_cells_are_read_and_replaced_as_split_and_join_would(rows, end):
    rows = [[str(number), *row] for number, row in enumerate(rows, 1)]
    asides = ["# a comment\n", "1-2" + "\t_" * 9 + "\n"]
    lines = asides + ["\t".join(row) + end for row in rows]
    word_lines, columns = tidy_columns(lines, StringTable())
    assert (word_lines, columns) == (list(range(2, len(lines))), list(zip(*rows)))
    new = [[cell] * len(rows) for cell in "x0éy"]
    edited = ["\t".join(["x", *row[1:6], "0", "é", row[8], "y"]) + end for row in rows]
    assert with_cells(lines, np.int32(word_lines), [0, 6, 7, 9], new) == "".join(asides + edited)


@pytest.mark.parametrize(
    "start", ["2\ta", "01\ta", "1.0\ta", "1\t", "1\ta ", '1\t""', "1", "1\ta\tb"]
)
def test_an_untidy_line_is_left_to_the_careful_reader(start):
    assert tidy_columns([start + "\t_" * 8], StringTable()) is None


def test_a_wrong_index_is_refused():
    with pytest.raises(ValueError, match="too few cells"):
        with_cells(["a\tb"], np.int32([0]), [5], [["x"]])
    with pytest.raises(ValueError):
        with_cells(["a\tb"], np.int32([1]), [0], [["x"]])
