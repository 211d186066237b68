"""An averaged perceptron that learns one state at a time. Memory goes to weights alone."""

from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from spacy_nivre.support.arrays cimport PREFETCH, Of, chance, data, indices, reserve
from spacy_nivre.features.key_index cimport find, prefetch_entry
from spacy_nivre.guides.scorer cimport RIGHT, WRONG, Query, best_marked

import numpy as np


cdef class Learner(Trainable):
    """A perceptron's weights while it is trained.

    It updates unless a right class leads by `margin`, and hides each template from itself with
    probability `dropout`.
    """

    def __init__(self, Templates templates not None, int n_classes, float margin, double dropout,
                 uint64_t seed):
        self.set_shape(templates.n_features, n_classes)
        self.templates, self.index = templates, KeyIndex()
        self.margin, self.dropout, self.seed = margin, dropout, seed

    def __dealloc__(self):
        free(self.rows)
        free(self.dense)

    def restart(self, keys):
        """Forgets all weights, and from now on learns them for these keys only."""
        cdef Py_ssize_t i, size = len(keys)
        cdef const uint64_t* key = <const uint64_t*>data(keys, Of.uint64, size)
        self.index, self.n_dense, self.time, self.closed = KeyIndex(), 0, 0, True
        for i in range(size):
            self._row_for(key[i])

    def load(self, keys, rows, classes, weights):
        """Adds weights, which are given as `averages` gives them."""
        cdef Py_ssize_t i, size = len(weights)
        cdef const uint64_t* key = <const uint64_t*>data(keys, Of.uint64, len(keys))
        cdef const int32_t* row = indices(rows, size, 0, len(keys))
        cdef const int32_t* target = indices(classes, size, 0, self.n_classes)
        cdef const float* weight = <const float*>data(weights, Of.float32, size)
        cdef int number
        for i in range(size):
            number = self._row_for(key[row[i]])  # apart, since it may move the rows
            self._change(&self.rows[number], target[i], weight[i])

    def settle(self):
        """Makes the averages the weights, to start another kind of training from them."""
        cdef Py_ssize_t i, j, _
        for i in range(self.index.size):
            for j in range(4):
                self.rows[i].weights[j] -= self.rows[i].totals[j] / max(self.time, 1)
                self.rows[i].totals[j] = 0
        cdef float* dense = self.dense
        for _ in range(self.n_dense):
            for j in range(self.n_classes):
                dense[j] -= dense[self.n_classes + j] / max(self.time, 1)
                dense[self.n_classes + j] = 0
            dense += 2 * self.n_classes
        self.time = self.dropout = 0

    @property
    def size(self):
        return self.index.size

    def averages(self):
        """The keys; then the row, class and value of each weight."""
        cdef Py_ssize_t number, i, count = 0, size = self.index.size
        cdef Py_ssize_t most = 4 * size + <Py_ssize_t>self.n_dense * self.n_classes
        rows, classes = np.empty(most, np.int32), np.empty(most, np.int32)
        weights = np.empty(most, np.float32)
        cdef int32_t* out_row = <int32_t*>data(rows, Of.int32, most)
        cdef int32_t* out_class = <int32_t*>data(classes, Of.int32, most)
        cdef float* out_weight = <float*>data(weights, Of.float32, most)
        cdef double time = max(self.time, 1)
        cdef const float* current
        cdef const float* totals
        cdef Row* row
        for number in range(size):
            row = &self.rows[number]
            current, totals = row.weights, row.totals
            if row.used < 0:
                current = self.dense + <size_t>(-1 - row.used) * 2 * self.n_classes
                totals = current + self.n_classes
            for i in range(self.n_classes if row.used < 0 else row.used):
                out_row[count] = number
                out_class[count] = i if row.used < 0 else row.classes[i]
                out_weight[count] = current[i] - totals[i] / time
                count += out_weight[count] != 0
        return self.index.keys(), rows[:count], classes[:count], weights[:count]

    cdef void begin(self, Query* query) noexcept nogil:
        cdef int i
        query.scorer, query.n_keys = <void*>self, self.sample(query.values, query.keys)
        for i in range(query.n_keys):
            prefetch_entry(self.index, query.keys[i])

    cdef void fetch(self, Query* query) noexcept nogil:
        cdef int i, number, n_found = 0
        for i in range(query.n_keys):
            number = find(self.index, query.keys[i])
            query.rows[n_found] = number
            PREFETCH(self.rows + max(number, 0))
            n_found += number >= 0
        query.counts[0] = n_found

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef int i, j, n_classes = self.n_classes
        cdef Row* row
        cdef const float* dense
        cdef float[4] sums = [0, 0, 0, 0]
        memset(scores, 0, n_classes * sizeof(float))
        for i in range(query.counts[0]):
            row = &self.rows[query.rows[i]]
            if n_classes <= 4:
                for j in range(4):
                    sums[j] += row.weights[j]
            elif row.used >= 0:
                for j in range(4):
                    scores[row.classes[j]] += row.weights[j]
            else:
                dense = self.dense + <size_t>(-1 - row.used) * 2 * n_classes
                for j in range(n_classes):
                    scores[j] += dense[j]
        for j in range(n_classes if n_classes <= 4 else 0):
            scores[j] = sums[j]

    cdef int learn(self, const uint32_t* values, const char* marks, float* scores) except -1 nogil:
        cdef Query query
        memcpy(query.values, values, self.n_features * sizeof(uint32_t))
        self.begin(&query)
        self.fetch(&query)
        self.answer(&query, scores)
        cdef int right = best_marked(scores, marks, self.n_classes, RIGHT, RIGHT)
        cdef int wrong = best_marked(scores, marks, self.n_classes, WRONG, WRONG)
        if wrong >= 0 and scores[right] - scores[wrong] <= self.margin:
            self.update(query.keys, query.n_keys, right, wrong)
        self.time += 1
        return right

    cdef int sample(self, const uint32_t* values, uint64_t* keys) noexcept nogil:
        """Writes the keys that dropout spares, and returns their number."""
        cdef int i, kept = 0
        self.templates.hash(values, keys)
        if self.dropout == 0:
            return self.templates.size
        for i in range(self.templates.size):
            keys[kept] = keys[i]
            kept += not chance(&self.seed, self.dropout)
        return kept

    cdef int update(self, const uint64_t* keys, int n_keys, int up, int down) except -1 nogil:
        """Raises one class and lowers another, for each key. Either may be -1."""
        cdef int i, number
        for i in range(n_keys):
            number = find(self.index, keys[i]) if self.closed else self._row_for(keys[i])
            if number >= 0 and up >= 0:
                self._change(&self.rows[number], up, 1)
            if number >= 0 and down >= 0:
                self._change(&self.rows[number], down, -1)
        return 0

    cdef int _row_for(self, uint64_t key) except -1 nogil:
        cdef int cell, known = self.index.size
        reserve(<void**>&self.rows, &self.rows_capacity, (<size_t>known + 1) * sizeof(Row))
        cdef int number = self.index.add(key)
        if number == known:
            memset(&self.rows[number], 0, sizeof(Row))
            for cell in range(self.n_classes if self.n_classes <= 4 else 0):
                self.rows[number].classes[cell] = cell
                self.rows[number].used += 1
        return number

    cdef int _change(self, Row* row, int target, float step) except -1 nogil:
        cdef int cell = 0
        cdef size_t row_size = 2 * self.n_classes
        cdef float* dense
        while cell < row.used and row.classes[cell] != target:
            cell += 1
        if row.used >= 0 and cell < 4:
            row.used = max(row.used, cell + 1)
            row.classes[cell] = target
            row.weights[cell] += step
            row.totals[cell] += step * self.time
            return 0
        if row.used >= 0:
            reserve(<void**>&self.dense, &self.dense_capacity,
                    (self.n_dense + 1) * row_size * sizeof(float))
            dense = self.dense + self.n_dense * row_size
            memset(dense, 0, row_size * sizeof(float))
            for cell in range(4):
                dense[row.classes[cell]] = row.weights[cell]
                dense[self.n_classes + row.classes[cell]] = row.totals[cell]
            row.used = -1 - self.n_dense
            self.n_dense += 1
        dense = self.dense + (-1 - row.used) * row_size
        dense[target] += step
        dense[self.n_classes + target] += step * self.time
        return 0
