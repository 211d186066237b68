"""The loops between Docs' attribute arrays and a model's arrays."""

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport Of, data, empty, indices
from spacy_nivre.transitions.state cimport NOT_SET

import numpy as np

LEADING = ("IS_SPACE", "SENT_START", "SPACY", "ENT_IOB")  # the first columns that `gather` takes


cdef enum:
    IS_SPACE, SENT_START, SPACY, ENT_IOB


cdef enum:
    INSIDE_ENTITY = 1


def gather(list arrays not None, int width):
    """Joins the arrays of non-empty Docs. Returns a row for each column; a bit for each column
    that is not all 0; the Docs' edges; the segmenter's marks; and 1 where no space comes before."""
    cdef Py_ssize_t i, j, number, size, start = 0, total = sum(map(len, arrays))
    if not ENT_IOB < width or total >= 1 << 31:
        raise ValueError("the arrays have too few columns or too many rows")
    columns, edges = np.empty((width, total), np.uint64), empty(len(arrays) + 1, Of.int32)
    marks, gaps = empty(total, Of.int8), empty(total, Of.uint8)
    cdef uint64_t* cells = <uint64_t*>data(columns, Of.uint64, width * total)
    cdef int32_t* edge = <int32_t*>data(edges, Of.int32, len(arrays) + 1)
    cdef int8_t* mark = <int8_t*>data(marks, Of.int8, total)
    cdef uint8_t* gap = <uint8_t*>data(gaps, Of.uint8, total)
    cdef const uint64_t* row
    cdef uint64_t filled = 0
    cdef int8_t given
    for number, array in enumerate(arrays):
        size, edge[number] = len(array), start
        row = <uint64_t*>data(array, Of.uint64, size * width)
        for i in range(start, start + size):
            for j in range(width):
                cells[j * total + i] = row[j]
                filled |= <uint64_t>(row[j] != 0) << min(j, 63)
            given = <int8_t>row[SENT_START]
            mark[i] = (1 if given > 0 or i == start else
                       -1 if given < 0 or row[ENT_IOB] == INSIDE_ENTITY else 0)
            gap[i] = i > start and row[SPACY - width] == 0
            row += width
        start += size
    edge[len(arrays)] = total
    return columns, filled, edges, marks, gaps


def has_unset(feature_table, int column):
    cdef Py_ssize_t i, size = len(feature_table), width = feature_table.shape[1]
    cdef const uint32_t* cells = <uint32_t*>data(feature_table, Of.uint32, size * width)
    for i in range(size if 0 <= column < width else 0):
        if cells[i * width + column] == NOT_SET:
            return True
    return False


def annotation(heads, labels, label_keys, full_tags, tag_keys, lemmas, forms):
    """A row for each of HEAD, DEP, the tags, and LEMMA if there are `lemmas`.

    The last of `label_keys` is the root's. `tag_keys` has a row of tags for each full tag.
    """
    cdef Py_ssize_t i, j, size = len(heads), n_labels = len(label_keys), n_full_tags, n_tags
    n_full_tags, n_tags = tag_keys.shape
    cdef const int32_t* head = indices(heads, size, 0, size)
    cdef const int32_t* label = indices(labels, size, 0, n_labels)
    cdef const uint64_t* label_key = <uint64_t*>data(label_keys, Of.uint64, n_labels)
    cdef Py_ssize_t height = 2 + n_tags + (lemmas is not None)
    table = np.empty((height, size), np.uint64)
    cdef uint64_t* cells = <uint64_t*>data(table, Of.uint64, height * size)
    for i in range(size):
        cells[i] = <int64_t>head[i] - i
        cells[size + i] = label_key[n_labels - 1 if head[i] == i else label[i]]
    cdef const int32_t* full_tag
    cdef const uint64_t* keys
    if n_tags:
        full_tag = indices(full_tags, size, 0, n_full_tags)
        keys = <uint64_t*>data(tag_keys, Of.uint64, n_full_tags * n_tags)
        for j in range(n_tags):
            for i in range(size):
                cells[(2 + j) * size + i] = keys[full_tag[i] * n_tags + j]
    cdef const uint64_t* form
    if lemmas is not None:
        keys = <uint64_t*>data(lemmas, Of.uint64, size)
        form = <uint64_t*>data(forms, Of.uint64, size)
        for i in range(size):
            cells[(height - 1) * size + i] = keys[i] if keys[i] else form[i]
    return table
