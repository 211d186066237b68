from spacy_nivre.transitions.system cimport System


cdef class Yamada(System):
    cdef int max_passes
