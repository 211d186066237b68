cimport cython
from libc.stdint cimport int32_t, uint32_t

from spacy_nivre.guides.scorer cimport Scorer


ctypedef struct Weights:
    float* rows
    float* outputs
    float* biases
    float* products


@cython.final
cdef class VectorScorer(Scorer):
    cdef Weights weights
    cdef const int32_t* columns
    cdef const int32_t* starts
    cdef int width
    cdef size_t stride, n_words, first_word
    cdef object products

    cdef Weights _weights(self, rows, outputs, biases) except *
    cdef void _find_rows(self, Weights* weights, const uint32_t* values,
                         float** rows) noexcept nogil
    cdef void _score(self, const uint32_t* values, float* scores) noexcept nogil
    cdef void _hidden(self, const uint32_t* values, float* hidden) noexcept nogil
