"""Quick looks at a text, which spare most texts the slower rules."""

from cpython.unicode cimport Py_UNICODE_ISLINEBREAK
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


def has_lines(str text not None):
    """Whether a line break lies between two characters that are not whitespace."""
    cdef Py_UCS4 character
    cdef bint started = False, broken = False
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
    cdef Py_UCS4 character, last = u" "
    for character in text:
        if (last in u".:" and not character.isspace()) or character in u"@#＠／ｗ":
            return True
        last = character
    return False


def rows_among(list forms not None, dict table not None):
    """The places of the forms that are keys of the table."""
    cdef Py_ssize_t i
    return [i for i in range(len(forms)) if forms[i] in table] if table else []
