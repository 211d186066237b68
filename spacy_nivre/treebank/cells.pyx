"""The inner loops of reading lines whose cells are parted by tabs."""

from libc.stdint cimport int32_t

from spacy_nivre.support.arrays cimport data as array_data
from spacy_nivre.support.letters cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from spacy_nivre.support.substrings cimport shared_substring

import numpy as np

cdef enum:
    WIDTH = 10
    HEAD = 6

cdef enum Line:
    WORD
    RANGE_OR_EMPTY_NODE
    COMMENT
    BLANK
    UNTIDY


def tidy_columns(list lines not None):
    """The numbers of the lines with words, and their ten columns. None if a line needs more care:
    padding, quotes, an empty cell, another width, or an ID out of turn."""
    cdef Py_ssize_t[WIDTH + 1] edges
    cdef Py_ssize_t number, column
    cdef Line kind
    cdef list word_lines = [], cells = []
    cdef str line
    for number in range(len(lines)):
        line = lines[number]
        kind = _classify(line, len(word_lines) + 1, edges)
        if kind == UNTIDY:
            return None
        if kind == WORD:
            word_lines.append(number)
            for column in range(WIDTH):
                cells.append(shared_substring(line, edges[column], edges[column + 1] - 1))
    flat = tuple(cells)
    return word_lines, [flat[column::WIDTH] for column in range(WIDTH)]


def tidy_passage(list lines not None, list wanted not None):
    """As `tidy_columns`, for many sentences: the numbers of the lines with words, where each
    sentence starts among those, and the `wanted` columns."""
    cdef Py_ssize_t[WIDTH + 1] edges
    cdef int[WIDTH] places
    cdef Py_ssize_t i, number, place, n_words = 0, in_sentence = 0, n_wanted = len(wanted)
    cdef bint lacks_words = False
    if n_wanted > WIDTH or not set(wanted) <= set(range(WIDTH)):
        raise ValueError("there is no such column")
    for i in range(n_wanted):
        places[i] = wanted[i]
    word_lines = np.empty(len(lines), np.int32)
    cdef int32_t* word_line = <int32_t*>array_data(word_lines, np.int32, len(lines))
    cdef list offsets = [], columns = [[] for _ in wanted]
    cdef str line
    cdef Line kind
    for number in range(len(lines)):
        line = lines[number]
        kind = _classify(line, in_sentence + 1, edges)
        if kind == UNTIDY or (kind == BLANK and lacks_words):
            return None
        if kind == BLANK:
            in_sentence = 0
        elif kind == RANGE_OR_EMPTY_NODE:
            lacks_words = not in_sentence
        elif kind == WORD:
            if not _is_head(line, edges[HEAD], edges[HEAD + 1] - 1):
                return None
            if not in_sentence:
                offsets.append(n_words)
            word_line[n_words], lacks_words = number, False
            n_words, in_sentence = n_words + 1, in_sentence + 1
            for i in range(n_wanted):
                place = places[i]
                (<list>columns[i]).append(
                    shared_substring(line, edges[place], edges[place + 1] - 1)
                )
    if lacks_words or not n_words:
        return None
    return word_lines[:n_words], np.array([*offsets, n_words], np.int32), columns


cdef inline Line _classify(str line, Py_ssize_t next_id, Py_ssize_t* edges) except *:
    """What kind of line it is. For a word, `edges` are those of its cells."""
    if not line:
        return UNTIDY
    cdef Py_UCS4 first = line[0]
    if first == u"#":
        return COMMENT
    if first in u"\r\n":
        return BLANK
    if not _find_cells(line, edges):
        return UNTIDY
    if _whole_number(line, 0, edges[1] - 1) == next_id:
        return WORD
    return RANGE_OR_EMPTY_NODE if _is_range_or_empty_node(line, edges[1] - 1) else UNTIDY


cdef inline bint _is_head(str line, Py_ssize_t start, Py_ssize_t end) except -1:
    return (end == start + 1 and line[start] in u"0_") or _whole_number(line, start, end) > 0


cdef bint _find_cells(str line, Py_ssize_t* edges) noexcept:
    """Cell n runs from edges[n] to just before the tab at edges[n + 1] - 1."""
    cdef int kind = PyUnicode_KIND(line), column = 0
    cdef const void* data = PyUnicode_DATA(line)
    cdef Py_ssize_t i, end = len(line)
    cdef Py_UCS4 letter, last = u"\t"
    while end and PyUnicode_READ(kind, data, end - 1) in u"\r\n":
        end -= 1
    edges[0] = 0
    for i in range(end + 1):
        letter = u"\t"
        if i < end:
            letter = PyUnicode_READ(kind, data, i)
        if letter == u"\t":
            if last in u"\t " or column == WIDTH:
                return False
            column += 1
            edges[column] = i + 1
        elif (letter == u" " and last == u"\t") or (letter == u'"' and last == u'"'):
            return False
        last = letter
    return column == WIDTH


cdef int _whole_number(str line, Py_ssize_t start, Py_ssize_t end) noexcept:
    """0 unless it is positive, and has no leading zero."""
    cdef int kind = PyUnicode_KIND(line), digit, value = 0
    cdef Py_ssize_t i
    for i in range(start, end):
        digit = <int>PyUnicode_READ(kind, PyUnicode_DATA(line), i) - ord("0")
        if not 0 <= digit <= 9 or not (value or digit) or end - start > 8:
            return 0
        value = 10 * value + digit
    return value


cdef bint _is_range_or_empty_node(str line, Py_ssize_t end) except -1:
    cdef Py_ssize_t mark = max(line.find("-", 0, end), line.find(".", 0, end))
    return mark > 0 and _whole_number(line, 0, mark) > 0 and _whole_number(line, mark + 1, end) > 0
