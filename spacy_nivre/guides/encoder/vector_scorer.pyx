"""One hidden layer over the vectors of a few words (Kiperwasser and Goldberg 2016).

What a word adds to the layer in each role is a *precomputed product* (Chen and Manning 2014), made
before parsing. So a state costs one addition of a row for each feature.
"""

cimport cython
from libc.math cimport expf, logf
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from spacy_nivre.support.arrays cimport Of, aligned, boundaries, data, indices, mix
from spacy_nivre.features.templates cimport MAX_FEATURES
from spacy_nivre.guides.scorer cimport (
    ILLEGAL, MAX_CLASSES, NEVER, RIGHT, WRONG, Query, Scorer, Trainable, best_marked,
)
from spacy_nivre.transitions.state cimport FIRST_VALUE

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef extern from "vectors.h" nogil:
    void rectified_sum(const float** rows, int n_rows, size_t width, float* sums)
    void dots(const float* rows, int n_rows, const float* vector, size_t width, float* results)
    float dot(const float* left, const float* right, size_t width)
    void add_scaled(float* target, const float* source, float factor, size_t width)


cdef extern from "hidden_layer.h" nogil:
    enum: WIDEST "WIDEST_HIDDEN"

    ctypedef struct OutputLayer:
        const float* outputs
        const float* biases
        size_t width
        int n_classes
        float scale

    void score_rows(const float** rows, int n_rows, const OutputLayer* layer, float* scores)


cdef float MARGIN = 4  # the log odds that count as one unit of a perceptron's scores


@cython.final
cdef class VectorScorer(Scorer):
    """`columns` has where each VECTOR feature's product starts among a word's; -1 for others.

    `starts` has where each feature's own `rows` start. Its value picks one, and a VECTOR has one
    for when there is no such word. The last row is the hidden layer's bias.
    """

    def __init__(self, columns, starts, rows, outputs, biases):
        self.fields = dict(columns=columns, starts=starts, rows=rows, outputs=outputs,
                           biases=biases)
        self.set_shape(len(columns), len(biases))
        self.width = rows.shape[1]
        if (self.width % 32 or not 0 < self.width <= WIDEST or len(starts) != len(columns) + 1
                or np.diff(starts).min(initial=1) < 1):
            raise ValueError("the guide's layer has the wrong shape")
        self.columns = indices(columns, self.n_features, -1, 1 << 24)
        self.starts = boundaries(starts, len(rows) - 1)
        self.weights = self._weights(rows, outputs, biases)

    cdef Weights _weights(self, rows, outputs, biases) except *:
        return Weights(
            <float*>data(rows, Of.float32, (self.starts[self.n_features] + 1) * self.width),
            <float*>data(outputs, Of.float32, self.n_classes * self.width),
            <float*>data(biases, Of.float32, self.n_classes),
            NULL,
        )

    def aligned(self):
        """A copy whose weights start on cache lines, which vectors load twice as fast."""
        return VectorScorer(**{name: aligned(array) for name, array in self.fields.items()})

    def reading(self, products, size_t first_word=0):
        """A copy that knows the products of some words, from row `first_word` of the vectors on."""
        cdef VectorScorer copy = VectorScorer.__new__(VectorScorer)
        cdef int i
        copy.n_words, copy.stride = products.shape
        for i in range(self.n_features):
            if self.columns[i] >= 0 and <size_t>(self.columns[i] + self.width) > copy.stride:
                raise ValueError("a word has too few products")
        copy.set_shape(self.n_features, self.n_classes)
        copy.fields, copy.weights, copy.width = self.fields, self.weights, self.width
        copy.columns, copy.starts = self.columns, self.starts
        copy.weights.products = <float*>data(products, Of.float32, products.size)
        copy.products, copy.first_word = products, first_word
        return copy

    cdef void _find_rows(self, Weights* weights, const uint32_t* values,
                         float** rows) noexcept nogil:
        """Each feature's row, and then the bias."""
        cdef size_t word, row
        cdef uint32_t size
        cdef int i
        for i in range(self.n_features):
            word, row = <size_t>values[i] - FIRST_VALUE - self.first_word, self.starts[i]
            if self.columns[i] < 0:
                size = self.starts[i + 1] - self.starts[i]
                row += values[i] if values[i] < size else values[i] % size
            elif word < self.n_words:
                rows[i] = weights.products + word * self.stride + self.columns[i]
                continue
            rows[i] = weights.rows + row * self.width
        rows[self.n_features] = weights.rows + <size_t>self.starts[self.n_features] * self.width

    cdef void _hidden(self, const uint32_t* values, float* hidden) noexcept nogil:
        cdef float* rows[MAX_FEATURES + 1]
        self._find_rows(&self.weights, values, rows)
        rectified_sum(<const float**>rows, self.n_features + 1, self.width, hidden)

    cdef void gather(self, Query* query) noexcept nogil:
        """Scores the query here, so that several overlap, and keeps the scores in its `keys`."""
        if self.n_classes * sizeof(float) <= sizeof(query.keys):
            self._score(query.values, <float*>query.keys)

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        if self.n_classes == 4:  # the moves, whose copy needs no call
            memcpy(scores, query.keys, 4 * sizeof(float))
        elif self.n_classes * sizeof(float) <= sizeof(query.keys):
            memcpy(scores, query.keys, self.n_classes * sizeof(float))
        else:
            self._score(query.values, scores)

    cdef void _score(self, const uint32_t* values, float* scores) noexcept nogil:
        cdef float* rows[MAX_FEATURES + 1]
        cdef OutputLayer layer = OutputLayer(self.weights.outputs, self.weights.biases, self.width,
                                             self.n_classes, 1 / MARGIN)
        self._find_rows(&self.weights, values, rows)
        score_rows(<const float**>rows, self.n_features + 1, &layer, scores)

    def reasons(self, values, int chosen, int rival):
        """Once it is known which hidden units are on, the lead is a sum over the features."""
        cdef const uint32_t* source = <uint32_t*>data(values, Of.uint32, self.n_features)
        cdef float* rows[MAX_FEATURES + 1]
        cdef float[WIDEST] lead
        cdef int i
        if not (0 <= chosen < self.n_classes and 0 <= rival < self.n_classes):
            raise ValueError("there is no such class")
        self._hidden(source, lead)
        cdef const float* outputs = self.weights.outputs
        for i in range(self.width):
            lead[i] = (lead[i] > 0) * (
                outputs[chosen * self.width + i] - outputs[rival * self.width + i]
            ) / MARGIN
        self._find_rows(&self.weights, source, rows)
        bias = dot(rows[self.n_features], lead, self.width)
        bias += (self.weights.biases[chosen] - self.weights.biases[rival]) / MARGIN
        found = [("", (i,), dot(rows[i], lead, self.width)) for i in range(self.n_features)]
        return [*found, ("", (), bias)]


cdef class VectorLearner(Trainable):
    """Adds the gradients of a scorer's log loss to arrays that are shaped as its weights are.

    `scorer` is one that `reading` gave. `dropout` hides hidden units.
    """

    cdef VectorScorer scorer, soft_targets
    cdef const int32_t* parents
    cdef const float* free_shares
    cdef Weights gradients
    cdef object owners
    cdef uint64_t seed
    cdef float dropout
    cdef readonly double loss

    def __init__(self, VectorScorer scorer not None, rows, outputs, biases, products, float dropout,
                 uint64_t seed):
        self.set_shape(scorer.n_features, scorer.n_classes)
        self.scorer, self.dropout, self.seed = scorer, dropout, seed
        self.gradients = scorer._weights(rows, outputs, biases)
        self.gradients.products = <float*>data(products, Of.float32, scorer.n_words * scorer.stride)
        self.owners = (rows, outputs, biases, products)

    def imitate(self, VectorScorer soft_targets not None, parents, free_shares):
        """From now on it learns another scorer's probabilities, and not the right answers.

        That one lacks the last classes, and `parents` has the class that each was split from.
        `free_shares` has how much of its parent's probability each may take unopposed.
        """
        if soft_targets.n_features != self.n_features or soft_targets.n_classes > self.n_classes:
            raise ValueError("the scorers do not fit each other")
        self.parents = indices(parents, self.n_classes - soft_targets.n_classes, 0, self.n_classes)
        self.free_shares = <float*>data(free_shares, Of.float32, len(parents))
        self.soft_targets, self.owners = soft_targets, (self.owners, parents, free_shares)

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        self.scorer._score(query.values, scores)

    cdef void _recall(self, const uint32_t* values, const char* marks, const float* odds,
                      float* wanted) noexcept nogil:
        cdef int i, parent, known = self.soft_targets.n_classes
        self.soft_targets.score(values, wanted)
        for i in range(self.n_classes):
            wanted[i] = wanted[i] * MARGIN if i < known else NEVER
        _softmax(wanted, marks, self.n_classes, wanted)
        for i in range(known, self.n_classes):
            parent = self.parents[i - known]
            if marks[i] != ILLEGAL:
                wanted[i] = self.free_shares[i - known] * wanted[parent]
                wanted[i] *= odds[i] / (odds[i] + odds[parent])
                wanted[parent] -= wanted[i]

    cdef int learn(self, const uint32_t* values, const char* marks, float* scores) except -1 nogil:
        cdef float[WIDEST] hidden, gradient
        cdef float[MAX_CLASSES] odds, wanted
        cdef float* rows[MAX_FEATURES + 1]
        cdef size_t i, width = self.scorer.width, n_classes = self.n_classes
        cdef float error, right = 0, boost = 1 / (1 - self.dropout)
        cdef uint64_t bits = 0, limit = <uint64_t>(256 * self.dropout)
        self.scorer._hidden(values, hidden)
        for i in range(width):
            self.seed += 1
            bits = bits >> 8 if i % 8 else mix(self.seed)
            hidden[i] *= boost * ((bits & 255) >= limit)
        dots(self.scorer.weights.outputs, n_classes, hidden, width, scores)
        for i in range(n_classes):
            scores[i] += self.scorer.weights.biases[i]
        _softmax(scores, marks, n_classes, odds)
        if self.soft_targets is not None:
            self._recall(values, marks, odds, wanted)
        else:
            for i in range(n_classes):
                right += odds[i] * (marks[i] == RIGHT)
            for i in range(n_classes):
                wanted[i] = odds[i] / right * (marks[i] == RIGHT)
            self.loss -= logf(right)
        memset(gradient, 0, width * sizeof(float))
        for i in range(n_classes):
            error = odds[i] - wanted[i]
            if abs(error) > 1e-5:
                self.gradients.biases[i] += error
                add_scaled(self.gradients.outputs + i * width, hidden, error, width)
                add_scaled(gradient, self.scorer.weights.outputs + i * width, error, width)
        for i in range(width):
            gradient[i] *= hidden[i] > 0
        self.scorer._find_rows(&self.gradients, values, rows)
        for i in range(<size_t>self.n_features + 1):
            add_scaled(rows[i], gradient, boost, width)
        return best_marked(scores, marks, n_classes, RIGHT, RIGHT)


cdef void _softmax(const float* scores, const char* marks, int size, float* odds) noexcept nogil:
    """Over the legal classes. The floor keeps denormal numbers, which are slow, out of training."""
    cdef float total = 0, highest = scores[best_marked(scores, marks, size, WRONG, RIGHT)]
    cdef int i
    for i in range(size):
        odds[i] = 0 if marks[i] == ILLEGAL else expf(max(scores[i] - highest, -30))
        total += odds[i]
    for i in range(size):
        odds[i] /= total


saved_as("vector-scorer")(VectorScorer)
