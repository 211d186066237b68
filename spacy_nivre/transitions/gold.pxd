from libc.stdint cimport int32_t

from spacy_nivre.transitions.system cimport Gold


cdef class GoldTrees:
    cdef Gold* words
    cdef object table
    cdef const int32_t* starts
    cdef readonly object offsets

    cdef const Gold* tree(self, int sentence) noexcept nogil
