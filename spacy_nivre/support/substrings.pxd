cdef str shared_substring(str text, Py_ssize_t start, Py_ssize_t end)
