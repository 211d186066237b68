from libc.stdint cimport int32_t

from spacy_nivre.decoding.engine cimport Engine
from spacy_nivre.transitions.deprojectivize cimport Deprojectivizer
from spacy_nivre.transitions.state cimport State, Workspace


cdef enum:
    # Looking ahead copies states, which is quadratic. Longer sentences are parsed greedily.
    LONGEST_SEARCHED = 500


ctypedef struct Path:
    char* moves
    size_t capacity
    int length


cdef class Prelude:
    cdef int n_words

    cdef int prepare(self, int start, int end) except -1 nogil


cdef class Search:
    cdef Engine engine
    cdef Workspace workspace
    cdef Deprojectivizer lifts
    cdef int32_t* heads
    cdef int32_t* labels
    cdef list paths
    cdef int n_delivered  # in the runs of sentences before this one

    cdef int run(self) except -1 nogil
    cdef int deliver(self, int sentence, State* state, Path* path) except -1 nogil


cdef int extend(Path* path, int move) except -1 nogil
