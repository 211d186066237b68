from libc.stdint cimport int32_t, uint64_t

from spacy_nivre.support.arrays cimport PREFETCH


ctypedef struct Entry:
    uint64_t key
    int32_t number  # -1 in a free entry


cdef class KeyIndex:
    cdef Entry* entries
    cdef uint64_t mask, kept_bits
    cdef int shift
    cdef readonly int size

    cdef int add(self, uint64_t key) except -1 nogil
    cdef int _resize(self, int bits) except -1 nogil


cdef inline uint64_t home_of(KeyIndex index, uint64_t key) noexcept nogil:
    return ((key & index.kept_bits) * 0x9E3779B97F4A7C15ULL) >> index.shift


cdef inline Entry* entry_of(KeyIndex index, uint64_t key) noexcept nogil:
    """The key's entry, or the free one where it would go."""
    cdef uint64_t position = home_of(index, key)
    key &= index.kept_bits
    while index.entries[position].number >= 0 and index.entries[position].key != key:
        position = (position + 1) & index.mask
    return &index.entries[position]


cdef inline int find(KeyIndex index, uint64_t key) noexcept nogil:
    return entry_of(index, key).number


cdef inline void prefetch_entry(KeyIndex index, uint64_t key) noexcept nogil:
    PREFETCH(&index.entries[home_of(index, key)])
