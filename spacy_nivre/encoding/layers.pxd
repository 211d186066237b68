from libc.stdint cimport uint8_t

from spacy_nivre.encoding.products cimport Matrix


cdef class Dense:
    cdef Matrix matrix
    cdef const float* biases
    cdef object owners
    cdef readonly int n_inputs, n_outputs
    cdef readonly dict fields

    cdef void apply(self, const uint8_t* activations, size_t stride, Py_ssize_t n_words,
                    float* sums) noexcept nogil
    cdef const uint8_t* inputs_in(self, activations) except NULL
