"""The table of word types: each distinct word is looked up once, and is a number from then on.

What a model works out for a type, it keeps on a *shelf* of the table: the lexicon's row, the
encoder's input, the lemma under each tag, spaCy's key. Threads share a table. They find what a
shelf lacks, work it out with the GIL released, and put it there with the GIL held. A row is
written once, so two threads may do the same work but never disagree.
"""

cimport cython
from cpython.weakref cimport PyWeakref_NewRef
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport PREFETCH, Of, data, empty
from spacy_nivre.features.key_index cimport prefetch_entry

import numpy as np

MOST_TYPES = 200_000  # with its last batches, a table still fits in 4**9 rows, and need not grow


cdef enum:
    EMPTY, FILLED, LISTED


cdef enum:
    AHEAD = 16
    FEW = 256  # words, for which an array would cost more than the work
    BYTES_A_TYPE = 32  # of long words, on average, at which a table counts as full


@cython.final
cdef class Shelf:
    """A row of bytes for each type, or for each key that `numbered` has been given.

    `rows` is replaced as it grows, so whoever reads it without the GIL must hold on to it.
    """

    def __cinit__(self, Py_ssize_t row_size):
        self.row_size, self.index = row_size, KeyIndex()
        self._reserve(1)

    cdef object numbered(self, const uint64_t* keys, Py_ssize_t size):
        numbers = empty(size, Of.int32)
        cdef int32_t* number = <int32_t*>data(numbers, Of.int32, size)
        cdef Py_ssize_t i
        for i in range(size):
            prefetch_entry(self.index, keys[min(i + AHEAD, size - 1)])
            number[i] = self.index.add(keys[i])
        return numbers

    cdef int _reserve(self, Py_ssize_t size) except -1:
        cdef Py_ssize_t capacity = max(self.capacity, 256)
        while capacity < size:
            capacity *= 4
        # Untouched pages take no memory.
        rows, flags = np.zeros((capacity, self.row_size), np.uint8), np.zeros(capacity, np.uint8)
        cdef uint8_t* cells = <uint8_t*>data(rows, Of.uint8, capacity * self.row_size)
        cdef uint8_t* flag = <uint8_t*>data(flags, Of.uint8, capacity)
        if capacity > self.capacity:  # another thread may have run while NumPy made those
            if self.capacity:
                memcpy(cells, self.cells, self.capacity * self.row_size)
                memcpy(flag, self.flags, self.capacity)
            self.cells, self.flags, self.capacity = cells, flag, capacity
            self.rows, self.flag_array = rows, flags
        return 0

    cdef list lacking(self, const int32_t* numbers, Py_ssize_t size):
        """For each distinct number whose row is empty, its first place among `numbers`."""
        cdef Py_ssize_t i, count = 0
        cdef int32_t highest = 0
        for i in range(size):
            highest = max(highest, numbers[i])
        if highest >= self.capacity:
            self._reserve(highest + 1)
        cdef int32_t few[FEW]
        cdef int32_t* place = few
        if size > FEW:
            places = empty(size, Of.int32)
            place = <int32_t*>data(places, Of.int32, size)
        for i in range(size):
            if self.flags[numbers[i]] == EMPTY:
                self.flags[numbers[i]], place[count] = LISTED, i
                count += 1
        for i in range(count):
            self.flags[numbers[place[i]]] = EMPTY
        return [place[i] for i in range(count)]

    cdef void put(self, int number, const void* row) noexcept:
        """The number must have been through `lacking`."""
        if self.flags[number] == EMPTY:
            memcpy(self.cells + number * self.row_size, row, self.row_size)
            self.flags[number] = FILLED

    cdef void gather(self, const int32_t* numbers, Py_ssize_t size, int32_t* target) noexcept:
        """`target[i] = rows[numbers[i]]`, for rows of one int32. `target` may be `numbers`."""
        cdef Py_ssize_t i
        for i in range(size):
            PREFETCH(<int32_t*>self.cells + numbers[min(i + AHEAD, size - 1)])
            target[i] = (<int32_t*>self.cells)[numbers[i]]


cdef class WordTypes(StringTable):
    """A table that `is_full` is replaced by a new one, and lives on only for its last batches."""

    def __cinit__(self):
        self.shelves, self.by_spacy_key = {}, Shelf(sizeof(int32_t))

    @property
    def is_full(self):
        cdef Py_ssize_t most = MOST_TYPES
        cdef Shelf shelf
        for shelf in self.shelves.values():
            if shelf.index.size > 2 * most:
                return True
        return self.size + self.n_bytes // BYTES_A_TYPE > <size_t>most

    cdef Shelf shelf(self, owner, Py_ssize_t row_size):
        """The shelf of `owner`, which is dropped when the owner is."""
        key = PyWeakref_NewRef(owner, None)
        if (shelf := self.shelves.get(key)) is None:
            for other in list(self.shelves):
                if other() is None:
                    self.shelves.pop(other, None)
            shelf = self.shelves.setdefault(key, Shelf(row_size))
        return shelf

    def each(self, owner, Strings words not None, number_for):
        """A number for each word. `number_for(row)` is called once a type, for one of its rows."""
        cdef Shelf shelf = self.shelf(owner, sizeof(int32_t))
        cdef Py_ssize_t i
        cdef int32_t value
        if words.table is not self:
            raise ValueError("the words are of another table")
        for i in shelf.lacking(words.number, words.size):
            value = number_for(i)
            shelf.put(words.number[i], &value)
        values = empty(words.size, Of.int32)
        shelf.gather(words.number, words.size, <int32_t*>data(values, Of.int32, words.size))
        return values

    cpdef Strings of_keys(self, keys, spell):
        """The words that have these keys in spaCy. `spell[key]` is a key's string."""
        cdef Py_ssize_t i, size = len(keys)
        cdef const uint64_t* key = <uint64_t*>data(keys, Of.uint64, size)
        cdef Shelf shelf = self.by_spacy_key
        numbers = shelf.numbered(key, size)
        cdef int32_t* number = <int32_t*>data(numbers, Of.int32, size)
        cdef int32_t kind
        for i in shelf.lacking(number, size):
            kind = self.number_of(spell[key[i]])
            shelf.put(number[i], &kind)
        shelf.gather(number, size, number)
        return Strings(self, numbers)
