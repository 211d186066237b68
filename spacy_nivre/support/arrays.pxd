from libc.stdint cimport int32_t, uint32_t, uint64_t


cdef extern from "prefetch.h" nogil:
    void PREFETCH(const void* address)


# The types of elements. Looking `np.int32` up would cost more than a short sentence's loop.
cdef enum Of:
    int8, uint8, int16, uint16, int32, uint32, int64, uint64, uintp, float32, float64


cdef void* data(object array, Of kind, Py_ssize_t size) except NULL
cdef object empty(Py_ssize_t size, Of kind)
cdef const int32_t* indices(object array, Py_ssize_t size, long low, long high) except NULL
cdef const int32_t* boundaries(object offsets, Py_ssize_t total) except NULL
cdef object copy_out(const void* source, object shape, Of kind)
cdef object aligned(object array)
cdef int reserve(void** block, size_t* capacity, size_t needed) except -1 nogil


cdef inline void* on_a_line(void* address) noexcept nogil:
    """The first start of a cache line from here, in memory with 64 bytes to spare."""
    return <void*>((<size_t>address + 63) & ~<size_t>63)


cdef inline uint64_t mix(uint64_t bits) noexcept nogil:
    # The output function of SplitMix64 (Steele, Lea and Flood 2014).
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline uint64_t extend(uint64_t key, uint32_t letter) noexcept nogil:
    return (key + letter + 1) * 0x9E3779B97F4A7C15ULL


cdef inline bint chance(uint64_t* seed, double probability) noexcept nogil:
    seed[0] += 0x9E3779B97F4A7C15ULL
    return <uint32_t>(mix(seed[0]) >> 32) < probability * 4294967296.0
