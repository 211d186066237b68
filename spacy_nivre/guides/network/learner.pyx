"""A network that learns one state at a time, by AdaGrad with one rate for each row of weights.

It learns two choices: of a group of classes, and of a class within the right group.
"""

from libc.math cimport expf, sqrtf
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memset

from spacy_nivre.support.arrays cimport PREFETCH, Of, boundaries, chance, data
from spacy_nivre.guides.network.inputs cimport MAX_INPUTS, MAX_WIDTH, Inputs, find_rows
from spacy_nivre.guides.scorer cimport (
    ILLEGAL, MAX_CLASSES, NEVER, RIGHT, WRONG, Query, Trainable, best_marked,
)

import numpy as np


cdef extern from "vectors.h" nogil:
    void sum_rows(const float* table, const uint32_t* rows, int n_rows, size_t width, float* sums)
    float dot(const float* left, const float* right, size_t width)
    void add_scaled(float* target, const float* source, float factor, size_t width)


cdef float NEGLIGIBLE = 0.002  # an error in a probability that is not worth a step
cdef float FIRST_SQUARES = 3  # so that a row's first steps are as small as its later ones


cdef class Learner(Trainable):
    """`rows` has the hidden layer's weights, and `outputs` a row for each group and then for each
    class. Both change in place. Group i has the classes from `edges[i]` up to the next edge.

    Each template is hidden from a training step with probability `dropout`.
    """

    cdef readonly Inputs inputs
    cdef readonly object edges, rows, outputs
    cdef public float rate, output_rate, dropout
    cdef const int32_t* edge
    cdef float* table
    cdef float* output
    cdef float* table_squares  # of the gradients so far
    cdef float* output_squares
    cdef object squares
    cdef size_t width
    cdef int n_groups
    cdef uint64_t seed

    def __init__(self, Inputs inputs not None, edges, rows, outputs, uint64_t seed):
        self.n_groups, self.width = len(edges) - 1, rows.shape[1]
        self.set_shape(inputs.n_features, len(outputs) - self.n_groups)
        if self.width % 32 or self.width > MAX_WIDTH or self.n_groups > self.n_classes:
            raise ValueError("the network's shape is wrong")
        self.inputs, self.edges, self.rows, self.outputs = inputs, edges, rows, outputs
        self.edge, self.seed = boundaries(edges, self.n_classes), seed
        self.table = <float*>data(rows, Of.float32, inputs.n_rows * self.width)
        self.output = <float*>data(outputs, Of.float32, len(outputs) * self.width)
        self.squares = np.full(len(outputs) + inputs.n_rows, FIRST_SQUARES, np.float32)
        self.output_squares = <float*>data(self.squares, Of.float32, len(self.squares))
        self.table_squares = self.output_squares + len(outputs)

    cdef int _hide(self, const uint32_t* values, float dropout, uint32_t* rows,
                   float* hidden) noexcept nogil:
        """Computes the hidden layer. Returns the number of rows that dropout spared."""
        cdef int i, kept = 0
        cdef size_t line
        find_rows(self.inputs, values, rows)
        for i in range(self.inputs.size):
            rows[kept] = rows[i]
            kept += not (dropout and chance(&self.seed, dropout))
            for line in range(self.width // 16):
                PREFETCH(self.table + rows[i] * self.width + 16 * line)
        sum_rows(self.table, rows, kept, self.width, hidden)
        return kept

    cdef void _score(self, const float* hidden, int first, int size, float* scores) noexcept nogil:
        cdef int i
        for i in range(size):
            scores[i] = dot(hidden, self.output + (first + i) * self.width, self.width)

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        """Training asks only for the labels of wrong arcs, where each class is its own group."""
        cdef float[MAX_WIDTH] hidden
        self._hide(query.values, 0, query.rows, hidden)
        memset(scores, 0, self.n_classes * sizeof(float))
        self._score(hidden, 0, self.n_groups, scores)

    cdef int learn(self, const uint32_t* values, const char* marks, float* scores) except -1 nogil:
        """Only the classes of the best group and of the best right one get scores."""
        cdef uint32_t[MAX_INPUTS] rows
        cdef float[MAX_WIDTH] hidden, back
        cdef float[MAX_CLASSES] of_groups
        cdef char[MAX_CLASSES] group_marks
        cdef int group, i, n_rows = self._hide(values, self.dropout, rows, hidden)
        cdef const int32_t* edge = self.edge
        for group in range(self.n_groups):
            group_marks[group] = ILLEGAL
            for i in range(edge[group], edge[group + 1]):
                group_marks[group], scores[i] = max(group_marks[group], marks[i]), NEVER
        self._score(hidden, 0, self.n_groups, of_groups)
        cdef int best = best_marked(of_groups, group_marks, self.n_groups, WRONG, RIGHT)
        cdef int right = best_marked(of_groups, group_marks, self.n_groups, RIGHT, RIGHT)
        memset(back, 0, self.width * sizeof(float))
        cdef bint erred = self._teach(hidden, 0, self.n_groups, of_groups, group_marks, back)
        cdef int first = edge[right], size = edge[right + 1] - first
        self._score_classes(hidden, right, scores)
        erred |= self._teach(hidden, self.n_groups + first, size, scores + first,
                             marks + first, back)
        cdef int target = first + best_marked(scores + first, marks + first, size, RIGHT, RIGHT)
        if best != right:
            for i in range(first, first + size):
                scores[i] = NEVER
            self._score_classes(hidden, best, scores)
        if erred:
            self._step_back(hidden, back, rows, n_rows)
        return target

    cdef void _score_classes(self, const float* hidden, int group, float* scores) noexcept nogil:
        cdef int first = self.edge[group]
        self._score(hidden, self.n_groups + first, self.edge[group + 1] - first, scores + first)

    cdef bint _teach(self, const float* hidden, int first, int size, const float* scores,
                     const char* marks, float* back) noexcept nogil:
        """One gradient step for the right ones among some outputs. Adds the hidden layer's gradient
        to `back`. False, with no step, if their probability was already nearly 1."""
        cdef float[MAX_CLASSES] odds
        cdef float error, total = 0, of_right = 0
        cdef float highest = scores[best_marked(scores, marks, size, WRONG, RIGHT)]
        cdef int i
        for i in range(size):
            odds[i] = 0
            if marks[i] == RIGHT or (marks[i] == WRONG and scores[i] > highest - 10):
                odds[i] = expf(max(scores[i] - highest, -60))
            total += odds[i]
            of_right += odds[i] * (marks[i] == RIGHT)
        if of_right > total * (1 - NEGLIGIBLE):
            return False
        cdef float mean_square = dot(hidden, hidden, self.width) / self.width
        cdef float* weights
        for i in range(size):
            error = odds[i] * (marks[i] == RIGHT) / of_right - odds[i] / total
            if 2 * max(error, -error) > NEGLIGIBLE:
                weights = self.output + (first + i) * self.width
                add_scaled(back, weights, error, self.width)
                self.output_squares[first + i] += error * error * mean_square
                error *= self.output_rate / sqrtf(self.output_squares[first + i])
                add_scaled(weights, hidden, error, self.width)
        return True

    cdef void _step_back(self, const float* hidden, float* back, const uint32_t* rows,
                         int n_rows) noexcept nogil:
        cdef size_t i, width = self.width
        for i in range(width):
            back[i] = back[i] if hidden[i] > 0 else 0
        cdef float mean_square = dot(back, back, width) / width
        for i in range(<size_t>n_rows):
            self.table_squares[rows[i]] += mean_square
            add_scaled(self.table + rows[i] * width, back,
                       self.rate / sqrtf(self.table_squares[rows[i]]), width)
