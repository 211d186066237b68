"""The stages' loops over a feature table. On a short text, NumPy's calls cost more than these."""

from libc.stdint cimport int8_t, int32_t, uint8_t, uint32_t

from spacy_nivre.support.arrays cimport Of, boundaries, data, empty, indices
from spacy_nivre.transitions.state cimport FIRST_VALUE, NOT_SET

import numpy as np

GOES_ON, STARTS = FIRST_VALUE, FIRST_VALUE + 1  # the segmenter's classes
SHAPES = N_SHAPES
CASES = UNCASED, LOWER, CAPITAL, UPPER


cdef enum:
    UNCASED, LOWER, CAPITAL, UPPER


cdef enum:
    N_SHAPES = 32  # that the segmenter tells apart; the rarer ones count as one


ctypedef struct Cells:
    uint32_t* first
    Py_ssize_t size, stride


cdef Cells _column(feature_table, int column) except *:
    cdef Py_ssize_t size, width
    size, width = feature_table.shape
    if not 0 <= column < width:
        raise ValueError("the column lies outside the feature table")
    return Cells(<uint32_t*>data(feature_table, Of.uint32, size * width) + column, size, width)


cdef inline Py_ssize_t _below(uint32_t value, Py_ssize_t limit) except -1:
    if value >= limit:
        raise ValueError("a table is too short for a value of the feature table")
    return value


def run_stages(analysis, stages):
    """The work of `Analysis.run`."""
    cdef tuple needs, gives, outputs
    cdef Py_ssize_t i
    for stage in stages:
        needs, gives = stage.needs, stage.gives
        outputs = stage.run(*[getattr(analysis, name) for name in needs])
        if len(outputs) != len(gives):
            raise ValueError(f"a stage gave {len(outputs)} results for {gives}")
        for i in range(len(gives)):
            setattr(analysis, gives[i], outputs[i])


def put_rows(feature_table, columns_and_table, rows):
    """`feature_table[:, columns] = table[rows]`."""
    columns, table = columns_and_table
    cdef Cells cells = _column(feature_table, 0)
    cdef Py_ssize_t i, j, row, limit = len(table), width = len(columns)
    cdef const int32_t* column = indices(columns, width, 0, cells.stride)
    cdef const uint32_t* source = <uint32_t*>data(table, Of.uint32, limit * width)
    cdef const uint32_t* chosen = <uint32_t*>data(rows, Of.uint32, cells.size)
    for i in range(cells.size):
        row = _below(chosen[i], limit)
        for j in range(width):
            cells.first[i * cells.stride + column[j]] = source[row * width + j]


def nonzero_entries(table, feature_table, int column):
    """The rows at which `table[feature_table[:, column]]` is not 0, and its values there."""
    cdef Cells cells = _column(feature_table, column)
    cdef Py_ssize_t i, limit = len(table)
    cdef const uint32_t* source = <uint32_t*>data(table, Of.uint32, limit)
    cdef uint32_t entry
    cdef list rows = [], entries = []
    for i in range(cells.size):
        entry = source[_below(cells.first[i * cells.stride], limit)]
        if entry:
            rows.append(i)
            entries.append(entry)
    return rows, entries


def neighbours(feature_table, int lower_column, habits, offsets, list rows not None):
    """For each of the sorted `rows`: (left habit, right habit, left word, right word)."""
    cdef Cells lower = _column(feature_table, lower_column)
    cdef Py_ssize_t row, sentence = 0, limit = len(habits)
    cdef const uint32_t* habit = <uint32_t*>data(habits, Of.uint32, limit)
    cdef const int32_t* edges = boundaries(offsets, lower.size)
    contexts = np.empty((len(rows), 4), np.uint32)
    cdef uint32_t* target = <uint32_t*>data(contexts, Of.uint32, 4 * len(rows))
    for row in rows:
        if not edges[sentence] <= row < lower.size:
            raise ValueError("the rows must rise, within the feature table")
        while edges[sentence + 1] <= row:
            sentence += 1
        target[2] = lower.first[(row - 1) * lower.stride] if row > edges[sentence] else 0
        target[3] = lower.first[(row + 1) * lower.stride] if row + 1 < edges[sentence + 1] else 0
        target[0], target[1] = habit[_below(target[2], limit)], habit[_below(target[3], limit)]
        target += 4
    return contexts


def known_starts(feature_table, int shape_column, goes_on, marks):
    """Each token's class where its mark or its pair of shapes settles it, and else NOT_SET.
    Also returns how many are NOT_SET."""
    cdef Cells shapes = _column(feature_table, shape_column)
    cdef const int8_t* is_sure = <int8_t*>data(goes_on, Of.int8, N_SHAPES * N_SHAPES)
    cdef const int8_t* mark = <int8_t*>data(marks, Of.int8, shapes.size)
    classes = empty(shapes.size, Of.uint32)
    cdef uint32_t* known = <uint32_t*>data(classes, Of.uint32, shapes.size)
    cdef uint32_t shape, before = 0
    cdef Py_ssize_t i, n_open = 0
    for i in range(shapes.size):
        shape = min(shapes.first[i * shapes.stride], N_SHAPES - 1)
        known[i] = (FIRST_VALUE + 1 if mark[i] > 0 else
                    FIRST_VALUE if mark[i] < 0 or is_sure[before * N_SHAPES + shape] else NOT_SET)
        n_open += known[i] == NOT_SET
        before = shape
    return classes, n_open


def offsets_of(classes):
    """The sentences' offsets: each row whose class is STARTS, and then the number of rows."""
    cdef Py_ssize_t i, count = 0, size = len(classes)
    cdef const uint32_t* source = <uint32_t*>data(classes, Of.uint32, size)
    offsets = empty(size + 1, Of.int32)
    cdef int32_t* target = <int32_t*>data(offsets, Of.int32, size + 1)
    for i in range(size):
        target[count] = i
        count += source[i] == FIRST_VALUE + 1
    target[count] = size
    return offsets[:count + 1]


def with_layout(feature_table, int gap_column, gaps, int habit_column, habits, int lower_column):
    """A copy, with each token's gap and habit."""
    feature_table = feature_table.copy()
    cdef Cells gap = _column(feature_table, gap_column)
    cdef Cells habit = _column(feature_table, habit_column)
    cdef Cells lower = _column(feature_table, lower_column)
    cdef Py_ssize_t i, limit = len(habits)
    cdef const uint8_t* kinds = <uint8_t*>data(gaps, Of.uint8, gap.size)
    cdef const uint32_t* table = <uint32_t*>data(habits, Of.uint32, limit)
    for i in range(gap.size):
        gap.first[i * gap.stride] = FIRST_VALUE + kinds[i]
        habit.first[i * gap.stride] = table[_below(lower.first[i * gap.stride], limit)]
    return feature_table


def in_usual_case(feature_table, offsets, int shape_column, int lower_column, cases, usual):
    """The work of `Truecaser`. The table is copied if it has to change."""
    cdef Cells shapes = _column(feature_table, shape_column)
    cdef Cells lower = _column(feature_table, lower_column)
    cdef Py_ssize_t n_shapes = len(cases), n_words = usual.shape[1], stride = shapes.stride
    cdef const uint8_t* case_of = <uint8_t*>data(cases, Of.uint8, n_shapes)
    cdef const uint32_t* inner = <uint32_t*>data(usual, Of.uint32, 2 * n_words)
    cdef const int32_t* edges = boundaries(offsets, shapes.size)
    cdef Py_ssize_t i, sentence, word, raised, telling, capitals, uppers, cased
    cdef int typed
    result = feature_table
    for sentence in range(len(offsets) - 1):
        raised = telling = capitals = uppers = cased = 0
        for i in range(edges[sentence], edges[sentence + 1]):
            typed = case_of[_below(shapes.first[i * stride], n_shapes)]
            word = _below(lower.first[i * stride], n_words)
            cased += typed != UNCASED
            capitals += typed >= CAPITAL
            uppers += typed == UPPER
            # Only a word that is usually in lower case tells of Title Case.
            if i > edges[sentence] and case_of[_below(inner[word], n_shapes)] == LOWER:
                telling += 1
                raised += typed >= CAPITAL
        if cased and (not capitals or uppers == cased or (raised > 1 and 2 * raised > telling)):
            if result is feature_table:
                result = feature_table.copy()
                shapes = _column(result, shape_column)
            for i in range(edges[sentence], edges[sentence + 1]):
                if case_of[shapes.first[i * stride]] != UNCASED:
                    word = lower.first[i * stride] + n_words * (i == edges[sentence])
                    shapes.first[i * stride] = inner[word]
    return result
