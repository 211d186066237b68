cimport cython
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport reserve
from spacy_nivre.support.string_table cimport SHORT, Entry, content_of


@cython.final
cdef class Output:
    cdef char* start
    cdef size_t size, capacity

    cdef bytes take(self)


cdef inline char* room(Output output, size_t size) except NULL nogil:
    if output.size + size >= output.capacity:
        reserve(<void**>&output.start, &output.capacity, output.size + size + 1)
    return output.start + output.size


cdef inline int add(Output output, const char* content, size_t size) except -1 nogil:
    memcpy(room(output, size), content, size)
    output.size += size
    return 0


cdef inline int add_entry(Output output, const Entry* entry) except -1 nogil:
    if entry.size > SHORT:
        return add(output, content_of(entry), entry.size)
    memcpy(room(output, sizeof(Entry)), entry, sizeof(Entry))  # a fixed size needs no call
    output.size += entry.size
    return 0


cdef inline int add_number(Output output, size_t number) except -1 nogil:
    cdef char* target = room(output, 20)
    cdef int i, size = 1
    cdef size_t rest = number
    if number < 100:
        target[0] = c"0" + number // 10
        target[number > 9] = c"0" + number % 10
        output.size += 1 + (number > 9)
        return 0
    while rest > 9:
        size, rest = size + 1, rest // 10
    for i in range(size - 1, -1, -1):
        target[i], number = c"0" + number % 10, number // 10
    output.size += size
    return 0
