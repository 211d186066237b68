"""Numbers 64-bit keys in the order of their arrival: a hash table that needs no GIL."""

from libc.stdlib cimport free, malloc
from libc.string cimport memset

from spacy_nivre.support.arrays cimport Of, data

import numpy as np


cdef enum:
    FEWEST_SHORT = 256  # keys; so many do not all end in zeros by chance
    MOST_BITS = 40


def shortened(keys, int spare_bits):
    """Hashes cut to their first bits, which take less room in a file. An unknown key is then
    mistaken for one of them about once in `2 ** spare_bits` times."""
    dropped = np.uint64(64 - min(len(keys).bit_length() + spare_bits, MOST_BITS))
    return keys if len(keys) < 2 * FEWEST_SHORT else keys >> dropped << dropped


cdef uint64_t _bits_in_use(keys) except 0:
    cdef uint64_t used = np.bitwise_or.reduce(keys, axis=None) if keys.size >= FEWEST_SHORT else 1
    return used | -used if used and not used << MOST_BITS else ~<uint64_t>0


cdef class KeyIndex:
    """A map from keys to the numbers 0, 1, 2, ..., with open addressing.

    If it starts from keys that `shortened` has cut, it cuts every other key alike.
    """

    def __cinit__(self, keys=None):
        self.kept_bits = ~<uint64_t>0 if keys is None else _bits_in_use(keys)
        self._resize(4 if keys is None else (2 * keys.size + 8).bit_length())
        if keys is not None:
            self.add_all(keys)

    def __dealloc__(self):
        free(self.entries)

    def add_all(self, keys):
        """The number of each key, in an array of the same shape. New keys get new numbers."""
        cdef Py_ssize_t i, size = keys.size
        cdef const uint64_t* source = <const uint64_t*>data(keys, Of.uint64, size)
        numbers = np.empty(keys.shape, np.int32)
        cdef int32_t* target = <int32_t*>data(numbers, Of.int32, size)
        with nogil:
            for i in range(size):
                prefetch_entry(self, source[min(i + 32, size - 1)])
                target[i] = self.add(source[i])
        return numbers

    def find_all(self, keys):
        """Each key's number, or -1."""
        cdef Py_ssize_t i, size = len(keys)
        cdef const uint64_t* source = <const uint64_t*>data(keys, Of.uint64, size)
        numbers = np.empty(size, np.int32)
        cdef int32_t* target = <int32_t*>data(numbers, Of.int32, size)
        for i in range(size):
            target[i] = find(self, source[i])
        return numbers

    def keys(self):
        keys = np.empty(self.size, np.uint64)
        cdef uint64_t* target = <uint64_t*>data(keys, Of.uint64, self.size)
        cdef uint64_t i
        for i in range(self.mask + 1):
            if self.entries[i].number >= 0:
                target[self.entries[i].number] = self.entries[i].key
        return keys

    cdef int add(self, uint64_t key) except -1 nogil:
        if <uint64_t>self.size * 2 > self.mask:
            self._resize(65 - self.shift)
        cdef Entry* entry = entry_of(self, key)
        if entry.number < 0:
            entry.key, entry.number = key & self.kept_bits, self.size
            self.size += 1
        return entry.number

    cdef int _resize(self, int bits) except -1 nogil:
        cdef size_t i, size = (<size_t>1) << bits
        cdef Entry* fresh = <Entry*>malloc(size * sizeof(Entry)) if bits <= 31 else NULL
        if fresh == NULL:
            raise MemoryError()
        memset(fresh, 0xFF, size * sizeof(Entry))
        cdef Entry* old = self.entries
        cdef size_t old_size = self.mask + 1 if old != NULL else 0
        self.entries, self.mask, self.shift = fresh, size - 1, 64 - bits
        for i in range(old_size):
            if old[i].number >= 0:
                entry_of(self, old[i].key)[0] = old[i]
        free(old)
        return 0
