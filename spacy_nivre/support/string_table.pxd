cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy


cdef enum:
    SHORT = 27  # bytes, of a string that lies in its entry


ctypedef struct Entry:
    char[SHORT] content  # in UTF-8. A longer string has its address here
    uint8_t is_tidy  # it is in NFC and not empty, and its only whitespace is single inner spaces
    uint32_t size


ctypedef struct Slot:
    uint32_t hash
    int32_t number  # -1 in a free slot


ctypedef struct Span:
    const char* content
    uint32_t size, hash


cdef class StringTable:
    cdef Slot* slots
    cdef uint32_t mask
    cdef Entry* entries
    cdef object entry_array
    cdef list long_strings, texts
    cdef readonly int size
    cdef readonly size_t n_bytes

    cdef int add(self, Span span) except -1
    cdef int _append(self, Span span) except -1
    cdef int _grow(self) except -1
    cpdef int number_of(self, str text) except -1
    cpdef str text(self, int number)
    cdef Strings of_utf8(self, const Span* spans, Py_ssize_t size)
    cpdef Strings strings(self, texts)


@cython.final
cdef class Strings:
    cdef readonly StringTable table
    cdef readonly object numbers
    cdef const int32_t* number
    cdef const Entry* entries
    cdef object entry_array
    cdef Py_ssize_t size

    cdef str at(self, Py_ssize_t row)
    cpdef list tolist(self)


cdef inline const char* content_of(const Entry* entry) noexcept nogil:
    cdef const char* content = entry.content
    if entry.size > SHORT:
        memcpy(&content, entry.content, sizeof(content))
    return content


cdef inline const Entry* entry_at(Strings strings, Py_ssize_t row) noexcept nogil:
    return strings.entries + strings.number[row]


cdef inline Span span_of(const char* content, size_t size) noexcept nogil:
    cdef uint64_t key = size, eight = 0
    cdef size_t i
    for i in range(size // 8):
        memcpy(&eight, content + 8 * i, 8)
        key = (key ^ key >> 32 ^ eight) * 0x9E3779B97F4A7C15ULL
    # The last few bytes are read in pieces that may overlap, so that no loop mispredicts.
    cdef uint32_t first, last
    if size >= 4:
        memcpy(&first, content + size - min(size, <size_t>8), 4)
        memcpy(&last, content + size - 4, 4)
        eight = <uint64_t>first << 32 | last
    elif size:
        eight = <uint8_t>content[0] | <uint8_t>content[size // 2] << 8
        eight |= <uint8_t>content[size - 1] << 16
    key = (key ^ key >> 32 ^ eight) * 0xBF58476D1CE4E5B9ULL
    key = (key ^ key >> 32) * 0x94D049BB133111EBULL
    return Span(content, size, key >> 32)
