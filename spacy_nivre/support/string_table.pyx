"""Columns of strings as numbers. A string is stored once, however many words spell it.

The GIL guards every change to a table. An entry never changes, and a column keeps the array of
entries that it was made with, so it can be read without the GIL while other threads add more.
"""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdlib cimport free, malloc
from libc.string cimport memcmp, memset

from spacy_nivre.support.arrays cimport PREFETCH, Of, data, empty, indices
from spacy_nivre.support.letters cimport (
    Letters, Py_UNICODE_ISSPACE, PyUnicode_DATA, PyUnicode_IS_COMPACT_ASCII, letter_at, letters_of,
    write_utf8,
)

from collections.abc import Sequence

from spacy_nivre.support.strings import normalized


cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* tracked)


cdef enum:
    AHEAD = 12  # how many words ahead each of the two prefetches runs
    MOST_STRINGS = 1 << 28


cdef class StringTable:
    """Numbers strings from 0, in the order of their arrival. `n_bytes` counts the long ones."""

    def __cinit__(self, *_):
        self.long_strings, self.texts = [], []
        PyObject_GC_UnTrack(<void*>self.texts)  # strings make no cycles, and are slow to visit
        self._grow()

    def __dealloc__(self):
        free(self.slots)

    cdef int _grow(self) except -1:
        cdef size_t i, place, capacity = max(4 * self.size, 64)
        if capacity > MOST_STRINGS:
            raise MemoryError()
        array = empty(capacity * sizeof(Entry), Of.uint8)
        cdef Entry* entries = <Entry*>data(array, Of.uint8, len(array))
        cdef Slot* slots = <Slot*>malloc(2 * capacity * sizeof(Slot))
        if slots == NULL:
            raise MemoryError()
        memset(slots, 0xFF, 2 * capacity * sizeof(Slot))
        for i in range(2 * <size_t>self.size):
            if self.slots[i].number >= 0:
                place = self.slots[i].hash & (2 * capacity - 1)
                while slots[place].number >= 0:
                    place = (place + 1) & (2 * capacity - 1)
                slots[place] = self.slots[i]
        if self.size:
            memcpy(entries, self.entries, self.size * sizeof(Entry))
        free(self.slots)
        self.slots, self.mask, self.entries = slots, 2 * capacity - 1, entries
        self.entry_array = array
        return 0

    cdef int add(self, Span span) except -1:
        cdef uint32_t place = span.hash & self.mask
        cdef const Entry* entry
        while self.slots[place].number >= 0:
            if self.slots[place].hash == span.hash:
                entry = self.entries + self.slots[place].number
                if entry.size == span.size and _same(content_of(entry), span.content, span.size):
                    return self.slots[place].number
            place = (place + 1) & self.mask
        return self._append(span)

    cdef int _append(self, Span span) except -1:
        # Whatever may run Python code, and so let another thread in, comes first.
        cdef Entry entry
        cdef const char* content = span.content
        text = _decoded(content, span.size)
        entry.is_tidy, entry.size = _is_tidy(text), span.size
        if span.size > SHORT:
            self.long_strings.append(kept := content[:span.size])
            self.n_bytes += span.size
            content = kept
            memcpy(entry.content, &content, sizeof(content))
        else:
            memcpy(entry.content, content, span.size)
        if 2 * <uint32_t>self.size > self.mask:
            self._grow()
        cdef uint32_t place = span.hash & self.mask
        while self.slots[place].number >= 0:
            if self.slots[place].hash == span.hash and self.texts[self.slots[place].number] == text:
                return self.slots[place].number
            place = (place + 1) & self.mask
        self.texts.append(text)
        self.slots[place], self.entries[self.size] = Slot(span.hash, self.size), entry
        self.size += 1
        return self.size - 1

    cpdef int number_of(self, str text) except -1:
        cdef bytes encoded
        if text is not None and PyUnicode_IS_COMPACT_ASCII(text):
            return self.add(span_of(<const char*>PyUnicode_DATA(text), len(text)))
        encoded = text.encode("utf-8", "surrogatepass")
        return self.add(span_of(encoded, len(encoded)))

    cpdef str text(self, int number):
        return self.texts[number]

    cdef Strings of_utf8(self, const Span* spans, Py_ssize_t size):
        numbers = empty(size, Of.int32)
        cdef int32_t* number = <int32_t*>data(numbers, Of.int32, size)
        cdef Py_ssize_t i
        for i in range(size):
            if i + 2 * AHEAD < size:
                PREFETCH(self.slots + (spans[i + 2 * AHEAD].hash & self.mask))
                PREFETCH(self.entries + self.slots[spans[i + AHEAD].hash & self.mask].number)
            number[i] = self.add(spans[i])
        return Strings(self, numbers)

    cpdef Strings strings(self, texts):
        """A column of this table, from any sequence of strings."""
        if isinstance(texts, Strings) and (<Strings>texts).table is self:
            return texts
        cdef list given = texts if type(texts) is list else list(texts)
        numbers = empty(len(given), Of.int32)
        cdef int32_t* number = <int32_t*>data(numbers, Of.int32, len(given))
        cdef Py_ssize_t i
        for i in range(len(numbers)):
            number[i] = self.number_of(given[i])
        return Strings(self, numbers)

    def substrings(self, str text not None, starts, ends):
        """The column of `text[start:end]` for each start and end."""
        cdef Letters letters = letters_of(text)
        cdef Py_ssize_t i, place, size = len(starts), n_letters = 0
        cdef const int32_t* start = indices(starts, size, 0, letters.size + 1)
        cdef const int32_t* end = indices(ends, size, 0, letters.size + 1)
        for i in range(size):
            n_letters += max(end[i] - start[i], 0)
        if n_letters >= 1 << 30:
            raise ValueError("the text is too long")
        room = empty(size * sizeof(Span) + (letters.kind // 2 + 2) * n_letters, Of.uint8)
        cdef Span* spans = <Span*>data(room, Of.uint8, len(room))
        cdef char* target = <char*>(spans + size)
        with nogil:
            for i in range(size):
                spans[i].content = target
                for place in range(start[i], end[i]):
                    target = write_utf8(target, letter_at(letters, place))
                spans[i].size = target - spans[i].content
            # Apart, since bytes that were just written one by one are slow to read together.
            for i in range(size):
                spans[i] = span_of(spans[i].content, spans[i].size)
        return self.of_utf8(spans, size)


cdef inline bint _same(const char* first, const char* second, size_t size) noexcept:
    if size > 16:
        return memcmp(first, second, size) == 0
    if size >= 8:
        return (memcmp(first, second, 8) | memcmp(first + size - 8, second + size - 8, 8)) == 0
    if size >= 4:
        return (memcmp(first, second, 4) | memcmp(first + size - 4, second + size - 4, 4)) == 0
    return size == 0 or (first[0] ^ second[0] | first[size // 2] ^ second[size // 2]
                         | first[size - 1] ^ second[size - 1]) == 0


cdef inline str _decoded(const char* content, Py_ssize_t size):
    return PyUnicode_DecodeUTF8(content, size, "surrogatepass")


cdef bint _is_tidy(str text) except -1:
    cdef Py_UCS4 letter, last = u" "
    cdef bint may_compose = False
    for letter in text:
        if Py_UNICODE_ISSPACE(letter) and (letter != u" " or last == u" "):
            return False
        if 0xD800 <= letter < 0xE000:
            return False
        # NFC leaves the Latin and Cyrillic letters and the common ideographs alone.
        may_compose |= not (letter < 0x300 or 0x400 <= letter < 0x460 or 0x4E00 <= letter < 0xA000)
        last = letter
    return last != u" " and not (may_compose and normalized("NFC", text) != text)


@cython.final
cdef class Strings:
    """A sequence of strings, each as its number in a table."""

    def __cinit__(self, StringTable table not None, numbers):
        self.table, self.numbers, self.size = table, numbers, len(numbers)
        self.number = indices(numbers, self.size, 0, table.size)
        self.entries, self.entry_array = table.entries, table.entry_array

    def __reduce__(self):
        return strings_of, (self.tolist(),)

    def __len__(self):
        return self.size

    def __iter__(self):
        return iter(self.tolist())

    def __getitem__(self, rows):
        """A slice gives a list."""
        cdef Py_ssize_t row
        if isinstance(rows, slice):
            return [self.at(row) for row in range(*rows.indices(self.size))]
        row = rows
        if not -self.size <= row < self.size:
            raise IndexError("there is no such row")
        return self.at(row + self.size * (row < 0))

    cdef str at(self, Py_ssize_t row):
        return self.table.texts[self.number[row]]

    cpdef list tolist(self):
        cdef Py_ssize_t row
        return [self.at(row) for row in range(self.size)]

    def take(self, rows):
        """The column of some rows, which may repeat."""
        return Strings(self.table, self.numbers.take(rows))


Sequence.register(Strings)


def strings_of(texts):
    """A column with a table of its own, unless it is a column already."""
    return texts if isinstance(texts, Strings) else StringTable().strings(texts)
