from libc.stdint cimport int32_t, uint32_t, uint64_t

from spacy_nivre.features.templates cimport MAX_FEATURES
from spacy_nivre.transitions.state cimport State


cdef enum:
    MAX_ADDRESSES = 1024
    LAST_BIT = 62


ctypedef struct Read:
    int32_t target  # where the result goes: an address, or a feature
    int32_t operation
    int32_t first   # the addresses that it reads, or a position
    int32_t second
    int32_t column
    int32_t far     # its place in `far_starts`
    uint64_t bins   # bit n is set where a bin starts at n, up to LAST_BIT


cdef class Extractor:
    cdef Read* reads
    # The starts of bins above LAST_BIT. Each read's are in rising order, and end with -1.
    cdef const int32_t* far_starts
    cdef object read_array, far_array
    cdef int[7] ends  # of each kind of read
    cdef readonly int n_features
    cdef readonly int width

    cdef void extract(self, const State* state, uint32_t* values) noexcept nogil
