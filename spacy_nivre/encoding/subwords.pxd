from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t


cdef enum:
    LONGEST_WORD = 48  # later letters are not read
    WIDEST_VECTOR = 1024


ctypedef struct Cut:
    int cost, size
    int32_t[LONGEST_WORD + 1] pieces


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

    cdef int find(self, uint64_t key) noexcept
    cdef int cut(self, str word, Cut* cut) except -1
    cdef int write(self, str word, float* vector) except -1
