"""The inner loop of writing a table as text."""

from libc.stdint cimport int64_t

from spacy_nivre.support.arrays cimport Of, data
from spacy_nivre.support.string_table cimport Entry, Strings, content_of, entry_at
from spacy_nivre.formats.output cimport Output, add, add_entry, add_number

import numpy as np


def joined_rows(list columns not None, list glue not None, cells, bint quotes):
    """Rows of a table, in UTF-8. Each of `glue` goes before a cell, and the last after the row.

    A column is an array of whole numbers from 0, or values whose bytes `cells` has. A plain word
    in a column of Strings needs no lookup there: it stands as it is or, with `quotes`, in those.
    """
    cdef Py_ssize_t i, row, width = len(columns), size = len(columns[0]) if columns else 0
    if any([len(each) != size for each in columns]):
        raise ValueError("the table's columns differ in length")
    cdef Output output = Output()
    cdef list cell_of = [b""] * width, last = [output] * width
    cdef bytes piece
    arrays = [
        np.ascontiguousarray(x, np.int64) if isinstance(x, np.ndarray) else None for x in columns
    ]
    pointers = np.zeros(width, np.uintp)
    cdef const int64_t** numbers = <const int64_t**>data(pointers, Of.uintp, width)
    for i in range(width):
        if arrays[i] is not None:
            numbers[i] = <int64_t*>data(arrays[i], Of.int64, size)
    for row in range(size):
        for i in range(width):
            piece, column = glue[i], columns[i]
            add(output, piece, len(piece))
            if numbers[i] != NULL:
                add_number(output, numbers[i][row])
                continue
            if type(column) is not Strings:
                value = (<list?>column)[row]
            elif _is_plain(entry_at(<Strings>column, row)):
                add(output, b'"', quotes)
                add_entry(output, entry_at(<Strings>column, row))
                add(output, b'"', quotes)
                continue
            else:
                value = (<Strings>column).at(row)
            if value is not last[i]:
                last[i], cell_of[i] = value, cells[value]
            piece = cell_of[i]
            add(output, piece, len(piece))
        piece = glue[width]
        add(output, piece, len(piece))
    return output.take()


cdef inline bint _is_plain(const Entry* entry) noexcept:
    """Whether it starts with an ASCII letter, and has nothing that a format must escape."""
    cdef const unsigned char* content = <const unsigned char*>content_of(entry)
    cdef bint is_plain = entry.is_tidy and 97 <= content[0] | 32 <= 122
    cdef size_t i
    for i in range(entry.size):
        is_plain &= (content[i] > 44) & (content[i] != c";") & (content[i] != c"\\")
    return is_plain
