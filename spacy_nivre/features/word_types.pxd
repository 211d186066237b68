cimport cython
from libc.stdint cimport int32_t, uint8_t, uint64_t

from spacy_nivre.support.string_table cimport Strings, StringTable
from spacy_nivre.features.key_index cimport KeyIndex


@cython.final
cdef class Shelf:
    cdef readonly object rows
    cdef object flag_array
    cdef uint8_t* cells
    cdef uint8_t* flags
    cdef Py_ssize_t capacity, row_size
    cdef KeyIndex index

    cdef object numbered(self, const uint64_t* keys, Py_ssize_t size)
    cdef list lacking(self, const int32_t* numbers, Py_ssize_t size)
    cdef int _reserve(self, Py_ssize_t size) except -1
    cdef void put(self, int number, const void* row) noexcept
    cdef void gather(self, const int32_t* numbers, Py_ssize_t size, int32_t* target) noexcept


cdef class WordTypes(StringTable):
    cdef dict shelves
    cdef Shelf by_spacy_key

    cdef Shelf shelf(self, owner, Py_ssize_t row_size)
    cpdef Strings of_keys(self, keys, spell)


cdef inline WordTypes types_of(Strings words):
    return <WordTypes?>words.table
