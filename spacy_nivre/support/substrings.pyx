"""Most words and cells repeat. One string for them all is made, hashed and freed only once."""

from cpython.list cimport PyList_GET_ITEM
from cpython.unicode cimport PyUnicode_Substring
from libc.stdint cimport uint32_t

from spacy_nivre.support.letters cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ


cdef enum:
    RECENT_BITS = 15
    LONGEST_RECENT = 200


cdef list _recent = [""] * (1 << RECENT_BITS)
cdef uint32_t[1 << RECENT_BITS] _hashes  # so that a miss reads no string


cdef str shared_substring(str text, Py_ssize_t start, Py_ssize_t end):
    """`text[start:end]`, which must lie within the text."""
    cdef int kind = PyUnicode_KIND(text), known_kind
    cdef const void* content = PyUnicode_DATA(text)
    cdef const void* known_content
    cdef uint32_t key = 0
    cdef Py_ssize_t i
    cdef str known
    for i in range(start, end):
        key = (key + <uint32_t>PyUnicode_READ(kind, content, i)) * 2654435761U
    cdef uint32_t slot = key >> (32 - RECENT_BITS)
    if _hashes[slot] == key and len(known := <str>PyList_GET_ITEM(_recent, slot)) == end - start:
        known_kind, known_content = PyUnicode_KIND(known), PyUnicode_DATA(known)
        for i in range(end - start):
            if (PyUnicode_READ(kind, content, start + i)
                    != PyUnicode_READ(known_kind, known_content, i)):
                break
        else:
            return known
    known = PyUnicode_Substring(text, start, end)
    if end - start <= LONGEST_RECENT:
        _hashes[slot], _recent[slot] = key, known
    return known
