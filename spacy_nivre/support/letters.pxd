"""Reads a string's letters in place, with no GIL. Nothing here checks bounds."""

cdef extern from "Python.h" nogil:
    Py_UCS4 PyUnicode_READ(int kind, const void* content, Py_ssize_t place)
    bint Py_UNICODE_ISSPACE(Py_UCS4 letter)
    bint Py_UNICODE_ISALPHA(Py_UCS4 letter)
    bint Py_UNICODE_ISUPPER(Py_UCS4 letter)
    bint Py_UNICODE_ISDIGIT(Py_UCS4 letter)
    bint Py_UNICODE_ISLINEBREAK(Py_UCS4 letter)


cdef extern from "Python.h":
    int PyUnicode_KIND(object text)
    void* PyUnicode_DATA(object text)
    bint PyUnicode_IS_COMPACT_ASCII(object text)


ctypedef struct Letters:
    # Valid while their string lives.
    const void* content
    Py_ssize_t size
    int kind


cdef inline Letters letters_of(str text) except *:
    cdef Letters letters
    letters.size = len(text)
    letters.kind, letters.content = PyUnicode_KIND(text), PyUnicode_DATA(text)
    return letters


cdef inline Py_UCS4 letter_at(Letters letters, Py_ssize_t place) noexcept nogil:
    return PyUnicode_READ(letters.kind, letters.content, place)


cdef inline char* write_utf8(char* target, Py_UCS4 letter) noexcept nogil:
    """Writes up to four bytes, and returns their end."""
    cdef unsigned int code = <unsigned int>letter
    if code < 0x80:
        target[0] = code
        return target + 1
    cdef int i, size = 2 if code < 0x800 else 3 if code < 0x10000 else 4
    for i in range(size - 1, 0, -1):
        target[i], code = 0x80 | code & 0x3F, code >> 6
    target[0] = code | (0xF00 >> size)
    return target + size
