"""Quick looks at a text, which spare most texts the slower rules."""

from cpython.unicode cimport Py_UNICODE_ISLINEBREAK, PyUnicode_FindChar
from libc.stdint cimport int32_t, uint8_t

from spacy_nivre.support.arrays cimport data, empty

import numpy as np


def touching(starts, ends):
    """1 for each token that starts where the one before it ends."""
    cdef Py_ssize_t i, size = len(starts)
    cdef const int32_t* start = <int32_t*>data(starts, np.int32, size)
    cdef const int32_t* end = <int32_t*>data(ends, np.int32, size)
    found = empty(size, np.uint8)
    cdef uint8_t* target = <uint8_t*>data(found, np.uint8, size)
    for i in range(size):
        target[i] = i > 0 and start[i] == end[i - 1]
    return found


cdef bint _has_line_break(str text, Py_ssize_t end) except -1:
    cdef Py_UCS4 character
    for character in u"\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029":
        if PyUnicode_FindChar(text, character, 0, end, 1) >= 0:
            return True
    return False


def has_lines(str text not None):
    """Whether a line break lies between two characters that are not whitespace."""
    cdef Py_UCS4 character
    cdef bint started = False, broken = False
    if not _has_line_break(text, len(text.rstrip())):
        return False
    for character in text:
        if 32 <= <unsigned int>character < 127 and not broken:
            started |= character != u" "  # with no branch, which would fail at each space
        elif character.isspace():
            broken |= started and Py_UNICODE_ISLINEBREAK(character)
        elif broken:
            return True
        else:
            started = True
    return False


def may_have_address(str text not None):
    """False if it cannot hold a URL, an e-mail address, a handle or a file's name."""
    cdef Py_UCS4 mark
    cdef Py_ssize_t place, size = len(text)
    for mark in u".:@#＠／ｗ":
        place = 0
        while place := PyUnicode_FindChar(text, mark, place, size, 1) + 1:
            if mark not in u".:" or place < size and not text[place].isspace():
                return True
    return False


def rows_among(list forms not None, dict table not None):
    """The places of the forms that are keys of the table."""
    cdef Py_ssize_t i
    return [i for i in range(len(forms)) if forms[i] in table] if table else []
