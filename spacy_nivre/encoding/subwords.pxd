from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from spacy_nivre.support.letters cimport Letters
from spacy_nivre.features.text_keys cimport Spelling


cdef enum:
    LONGEST_WORD = 48  # later letters are not read
    WIDEST_VECTOR = 1024


ctypedef struct Tokenization:
    int cost, size
    int32_t[LONGEST_WORD + 1] pieces


ctypedef struct Run:
    # Some letters of a word, which may be a subword.
    uint64_t key
    int32_t piece
    uint8_t start, end


cdef class Subwords:
    cdef const int32_t* buckets
    cdef const uint32_t* fingerprints
    cdef uint64_t[1 << 16] filters  # for each bucket, a bit for each of its fingerprints
    cdef const uint8_t* costs
    cdef const uint8_t* codes
    cdef const float* levels
    cdef int code_size, per_byte
    cdef readonly int width
    cdef object owners

    cdef int find(self, uint64_t key) noexcept nogil
    cdef void tokenize(self, Letters word, Letters other, Tokenization* result) noexcept nogil
    cdef int _runs(self, const Py_UCS4* letters, int size, int first, int last,
                   Run* runs) noexcept nogil
    cdef void _cheapest(self, const Py_UCS4* letters, int size, const Run* own, int n_own,
                        const Run* rest, int n_rest, Tokenization* result) noexcept nogil
    cdef void write(self, const Spelling* word, float* vector) noexcept nogil
