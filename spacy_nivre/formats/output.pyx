"""The buffer that the compiled writers fill. It needs no GIL."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdlib cimport free


@cython.final
cdef class Output:
    """UTF-8 bytes, added to at the end by the functions in output.pxd."""

    def __dealloc__(self):
        free(self.start)

    cdef bytes take(self):
        size, self.size = self.size, 0
        return PyBytes_FromStringAndSize(self.start, size)
