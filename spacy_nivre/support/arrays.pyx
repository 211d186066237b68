"""The one gate from NumPy arrays to C pointers: type, size and range are checked here."""

cimport numpy as cnp
from libc.stdlib cimport realloc
from libc.string cimport memcpy

import numpy as np

cnp.import_array()
cdef tuple DTYPES = tuple([  # in the order of `Of`
    np.dtype(name)
    for name in "int8 uint8 int16 uint16 int32 uint32 int64 uint64 uintp float32 float64".split()
])


cdef void* data(object array, Of kind, Py_ssize_t size) except NULL:
    """The first element of a contiguous array of `size` elements. The caller keeps it alive."""
    cdef cnp.ndarray checked = array if isinstance(array, cnp.ndarray) else None
    dtype = DTYPES[kind]
    # Comparing by identity is far quicker than asking NumPy.
    if not (checked is not None and cnp.PyArray_SIZE(checked) == size
            and cnp.PyArray_IS_C_CONTIGUOUS(checked)
            and (<void*>cnp.PyArray_DESCR(checked) == <void*>dtype or checked.dtype == dtype)):
        raise ValueError(f"expected a contiguous array of {size} values of type {dtype}")
    return cnp.PyArray_DATA(checked)


cdef object empty(Py_ssize_t size, Of kind):
    """`np.empty`, at a cost that is small even beside one short sentence."""
    cdef cnp.npy_intp length = size
    return cnp.PyArray_EMPTY(1, &length, (<cnp.dtype>DTYPES[kind]).type_num, 0)


cdef const int32_t* indices(object array, Py_ssize_t size, long low, long high) except NULL:
    """Like `data`, for int32 values that must lie in [low, high)."""
    cdef const int32_t* values = <const int32_t*>data(array, Of.int32, size)
    cdef Py_ssize_t i
    for i in range(size):
        if not low <= values[i] < high:
            raise ValueError(f"index {values[i]} is outside {low} to {high - 1}")
    return values


cdef const int32_t* boundaries(object offsets, Py_ssize_t total) except NULL:
    """Like `data`, for offsets that rise from 0 to `total`."""
    cdef Py_ssize_t i, size = len(offsets)
    cdef const int32_t* values = <const int32_t*>data(offsets, Of.int32, size)
    if size == 0 or values[0] != 0 or values[size - 1] != total:
        raise ValueError(f"offsets must run from 0 to {total}")
    for i in range(1, size):
        if values[i] < values[i - 1]:
            raise ValueError("offsets must not fall")
    return values


cdef object copy_out(const void* source, object shape, Of kind):
    array = np.empty(shape, DTYPES[kind])
    if array.size:
        memcpy(data(array, kind, array.size), source, array.nbytes)
    return array


cdef int reserve(void** block, size_t* capacity, size_t needed) except -1 nogil:
    """Grows a malloc'd block to hold `needed` bytes, in amortised constant time."""
    if needed <= capacity[0]:
        return 0
    needed += needed // 2
    cdef void* grown = realloc(block[0], needed)
    if grown == NULL:
        raise MemoryError()
    block[0] = grown
    capacity[0] = needed
    return 0


cdef object aligned(array):
    """A copy that starts on a cache line, so that no row lies across more than it must."""
    memory = np.empty(array.nbytes + 64, np.uint8)
    start = -memory.ctypes.data % 64
    copy = memory[start:start + array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy
