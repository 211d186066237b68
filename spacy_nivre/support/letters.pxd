"""CPython's macros that read a string's letters in place. They check no bounds."""

cdef extern from "Python.h":
    int PyUnicode_KIND(object text)
    void* PyUnicode_DATA(object text)
    Py_UCS4 PyUnicode_READ(int kind, const void* content, Py_ssize_t place)
    bint PyUnicode_IS_COMPACT_ASCII(object text)
