"""A 64-bit key for a string, or for a part of one, with no new string made."""

from libc.stdint cimport uint64_t

from spacy_nivre.support.letters cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ


cdef inline uint64_t with_letter(uint64_t key, Py_UCS4 letter) noexcept:
    return ((key ^ key >> 29) + <uint64_t>letter + 1) * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t part_key(str text, Py_ssize_t start, Py_ssize_t end) except? 0:
    """Whatever of the range lies outside the text is left out."""
    cdef Py_ssize_t i, size = len(text)
    cdef int kind = PyUnicode_KIND(text)
    cdef const void* content = PyUnicode_DATA(text)
    cdef uint64_t key = 0
    for i in range(max(start, 0), min(end, size)):
        key = with_letter(key, PyUnicode_READ(kind, content, i))
    return key


cdef inline uint64_t text_key(str text) except? 0:
    return part_key(text, 0, len(text))
