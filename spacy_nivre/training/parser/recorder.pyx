"""Collects the instances on which a guide is then fitted."""

from libc.stdint cimport uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from spacy_nivre.support.arrays cimport Of, copy_out, reserve
from spacy_nivre.guides.scorer cimport RIGHT, Trainable, Query, Scorer, best_marked


cdef class Recorder(Trainable):
    """A stand-in for a classifier, which keeps each state that it is shown.

    It scores as `scorer` does, or gives all classes 0 without one.
    """

    cdef Scorer scorer
    cdef void* rows
    cdef void* classes
    cdef size_t rows_capacity, classes_capacity, size

    def __init__(self, int n_features, int n_classes, Scorer scorer=None):
        self.set_shape(n_features, n_classes)
        if scorer is not None and (scorer.n_features, scorer.n_classes) != (n_features, n_classes):
            raise ValueError("the scorer has another shape")
        self.scorer = scorer

    def __dealloc__(self):
        free(self.rows)
        free(self.classes)

    def recorded(self):
        """The feature values of each state seen, and its right class."""
        return (copy_out(self.rows, (self.size, self.n_features), Of.uint32),
                copy_out(self.classes, self.size, Of.int32))

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        if self.scorer is None:
            memset(scores, 0, self.n_classes * sizeof(float))
        else:
            self.scorer.score(query.values, scores)

    cdef int learn(self, const uint32_t* values, const char* marks, float* scores) except -1 nogil:
        cdef size_t row_bytes = self.n_features * sizeof(uint32_t)
        self.score(values, scores)
        cdef int target = best_marked(scores, marks, self.n_classes, RIGHT, RIGHT)
        if self.scorer is None and best_marked(scores, marks + target + 1,
                                               self.n_classes - target - 1, RIGHT, RIGHT) >= 0:
            return target  # several labels are right, since the arc has none
        reserve(&self.rows, &self.rows_capacity, (self.size + 1) * row_bytes + 1)
        reserve(&self.classes, &self.classes_capacity, (self.size + 1) * sizeof(int))
        memcpy(<char*>self.rows + self.size * row_bytes, values, row_bytes)
        (<int*>self.classes)[self.size] = target
        self.size += 1
        return target
