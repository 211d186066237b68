"""The steps of training that NumPy has no quick call for."""

from libc.math cimport sqrtf
from libc.stdint cimport int32_t

from spacy_nivre.support.arrays cimport Of, boundaries, data, indices

import numpy as np


cdef extern from "descent.h" nogil:
    void add_product(const float* left, const float* matrix, float* sums, int n_rows,
                     size_t n_inputs, size_t n_outputs)
    void cells_forward(float* gates, const float* before, float* memory, float* outputs,
                       size_t width)
    void cells_backward(float* keep, float* fresh, float* show, const float* before,
                        const float* memory, const float* gradient, float* carried, size_t width)
    void squash_all(float* values, size_t size)
    void adam_step(float* weights, const float* first, const float* second, float* means,
                   float* squares, size_t size, float rate, float shrink, float memory)


cdef extern from "vectors.h" nogil:
    float dot(const float* left, const float* right, size_t width)
    void add_scaled(float* target, const float* source, float factor, size_t width)


cdef inline float* floats(array, Py_ssize_t size) except NULL:
    return <float*>data(array, Of.float32, size)


cdef class Sweep:
    """One direction of a recurrent layer, over several sentences at once.

    Rows are by step, and within a step by sentence, the longest first. `steps` has where each
    step's rows start. `gates` are the sums from the input, and `masks` drop, for each sentence,
    some of the outputs that are fed back. Making a Sweep runs it.
    """

    cdef readonly object outputs, fed_back
    cdef object gates, weights, masks, memory, steps
    cdef const int32_t* starts
    cdef size_t width, size, n_lanes
    cdef int n_steps

    def __cinit__(self, gates, weights, steps, masks):
        self.size, self.n_steps = len(gates), len(steps) - 1
        self.n_lanes, self.width = masks.shape
        self.gates, self.weights, self.steps, self.masks = gates, weights, steps, masks
        self.starts = boundaries(steps, self.size)
        cdef size_t i, row, lane, width = self.width, most = self.n_lanes
        cdef int step
        for step in range(self.n_steps):
            if <size_t>(self.starts[step + 1] - self.starts[step]) > most or width % 16:
                raise ValueError("a step has more sentences than the one before it")
            most = self.starts[step + 1] - self.starts[step]
        # The memory's last row is what comes before each sentence.
        self.memory = np.zeros((self.size + 1, width), np.float32)
        self.outputs, self.fed_back = np.zeros((2, self.size, width), np.float32)
        cdef float* sums = floats(gates, 3 * self.size * width)
        cdef float* matrix = floats(weights, 3 * width * width)
        cdef float* mask = floats(masks, self.n_lanes * width)
        cdef float* memory = floats(self.memory, (self.size + 1) * width)
        cdef float* outputs = floats(self.outputs, self.size * width)
        cdef float* fed = floats(self.fed_back, self.size * width)
        cdef size_t first, count
        with nogil:
            for step in range(self.n_steps):
                first, count = self.starts[step], self.starts[step + 1] - self.starts[step]
                if step:
                    row = self.starts[step - 1]
                    for i in range(count * width):
                        fed[first * width + i] = outputs[row * width + i] * mask[i]
                    add_product(fed + first * width, matrix, sums + 3 * first * width, count, width,
                                3 * width)
                for lane in range(count):
                    row = (first + lane) * width
                    cells_forward(sums + 3 * row, memory + self._before(step, lane), memory + row,
                                  outputs + row, width)

    cdef inline size_t _before(self, int step, size_t lane) noexcept nogil:
        return (self.starts[step - 1] + lane if step else self.size) * self.width

    def backward(self, gradients):
        """From the gradients of the outputs, which are overwritten, those of the gates' sums."""
        cdef size_t i, row, lane, first, count, width = self.width
        arrays = self.weights.T.copy(), np.zeros((2, self.n_lanes, width), np.float32)
        cdef float* matrix = floats(arrays[0], 3 * width * width)
        cdef float* carried = floats(arrays[1], 2 * self.n_lanes * width)
        cdef float* of_fed = carried + self.n_lanes * width
        cdef float* gradient = floats(gradients, self.size * width)
        cdef float* gates = floats(self.gates, 3 * self.size * width)
        cdef float* mask = floats(self.masks, self.n_lanes * width)
        cdef float* memory = floats(self.memory, (self.size + 1) * width)
        cdef int step
        with nogil:
            for step in range(self.n_steps - 1, -1, -1):
                first, count = self.starts[step], self.starts[step + 1] - self.starts[step]
                for i in range(count * width):
                    gradient[first * width + i] += of_fed[i] * mask[i]
                    of_fed[i] = 0
                for lane in range(count):
                    row = (first + lane) * width
                    cells_backward(gates + 3 * row, gates + 3 * row + width,
                                   gates + 3 * row + 2 * width, memory + self._before(step, lane),
                                   memory + row, gradient + row, carried + lane * width, width)
                if step:
                    add_product(gates + 3 * first * width, matrix, of_fed, count, 3 * width, width)
        return self.gates


cdef class Bags:
    """For each of some words, a weighted sum of a few rows of a table.

    `starts` has where each word's entries start in `rows` and `weights`.
    """

    cdef const int32_t* starts
    cdef const int32_t* rows
    cdef const float* weights
    cdef float* table
    cdef size_t size, width, n_rows
    cdef object owners

    def __cinit__(self, table, starts, rows, weights):
        self.size, (self.n_rows, self.width) = len(starts) - 1, table.shape
        if self.width % 32:
            raise ValueError("the rows have the wrong width")
        self.starts = boundaries(starts, len(rows))
        self.rows = indices(rows, len(rows), 0, len(table))
        self.weights, self.table = floats(weights, len(rows)), floats(table, table.size)
        self.owners = (table, starts, rows, weights)

    def add_and_squash(self, sums):
        cdef float* target = floats(sums, self.size * self.width)
        cdef size_t word
        cdef int i
        with nogil:
            for word in range(self.size):
                for i in range(self.starts[word], self.starts[word + 1]):
                    add_scaled(target + word * self.width, self.table + self.rows[i] * self.width,
                               self.weights[i], self.width)
            squash_all(target, self.size * self.width)

    def descend(self, gradients, squares, float rate):
        """AdaGrad (Duchi et al. 2011), with one of `squares` for each row of the table."""
        cdef const float* gradient = floats(gradients, self.size * self.width)
        cdef float* total = floats(squares, self.n_rows)
        cdef float square
        cdef size_t word
        cdef int i
        with nogil:
            for word in range(self.size):
                square = dot(gradient, gradient, self.width) / self.width
                for i in range(self.starts[word], self.starts[word + 1]):
                    total[self.rows[i]] += square * self.weights[i] * self.weights[i]
                    add_scaled(self.table + self.rows[i] * self.width, gradient,
                               -rate * self.weights[i] / sqrtf(total[self.rows[i]]), self.width)
                gradient += self.width


def adam(list parts, float rate, float memory):
    """A part is weights, two gradients, two moments, its share of the rate, and its decay."""
    cdef float* arrays[5]
    cdef size_t size
    cdef float own_rate, shrink
    for part in parts:
        size, own_rate, shrink = part[0].size, rate * part[5], 1 - rate * part[6]
        for i in range(5):
            arrays[i] = floats(part[i], size)
        with nogil:
            adam_step(arrays[0], arrays[1], arrays[2], arrays[3], arrays[4], size, own_rate,
                      shrink, memory)
