"""An affine map of floats, worked out in 16-bit integers. AVX2 does twice as many of those.

Each vector is scaled to one length before it is rounded. So no product of two can overflow, and a
result is right to about one part in a thousand of the usual size.
"""

from libc.math cimport sqrtf
from libc.stdint cimport int8_t, int16_t, int32_t, uint8_t

from spacy_nivre.encoding.products cimport (
    TILE_OUTPUTS, TILE_ROWS, Matrix, Multiply, Row, multiply_shorts_with, round_to_shorts,
)
from spacy_nivre.support.arrays cimport aligned, data

import numpy as np


cdef extern from "vectors.h" nogil:
    enum: RUN
    float dot(const float* left, const float* right, size_t width)


cdef enum:
    LENGTH = 32_000
    BLOCK_ROWS = 128
    BLOCK_BYTES = 200_000  # of weights, which stay in the cache while the rows pass


cdef Multiply multiply = multiply_shorts_with()


def can_run(n_inputs, n_outputs):
    return multiply != NULL and n_inputs % RUN == 0 and n_outputs % TILE_OUTPUTS == 0


cdef class ShortDense:
    """An output has a row of `weights`, and a bias."""

    cdef const int16_t* weights
    cdef const float* scales
    cdef const float* biases
    cdef const int32_t* zeros
    cdef object owners
    cdef readonly int n_inputs, n_outputs

    def __cinit__(self, weights, biases):
        self.n_outputs, self.n_inputs = weights.shape
        if not (weights.size and can_run(self.n_inputs, self.n_outputs)):
            raise ValueError("a layer has the wrong shape")
        scales = np.linalg.norm(weights, axis=1) / np.float32(LENGTH) + np.float32(1e-30)
        shorts = np.rint(weights / scales[:, None]).astype(np.int16)
        tiles = aligned(shorts.reshape(-1, TILE_OUTPUTS, self.n_inputs // 2, 2).swapaxes(1, 2))
        self.owners = (tiles, scales, biases, np.zeros(self.n_outputs, np.int32))
        self.weights = <int16_t*>data(tiles, np.int16, weights.size)
        self.scales = <float*>data(scales, np.float32, self.n_outputs)
        self.biases = <float*>data(biases, np.float32, self.n_outputs)
        self.zeros = <int32_t*>data(self.owners[3], np.int32, self.n_outputs)

    def __call__(self, inputs, outputs):
        """Writes a row of `outputs` for each of `inputs`."""
        cdef Py_ssize_t first = 0, n_rows = len(inputs)
        cdef const float* source = <float*>data(inputs, np.float32, n_rows * self.n_inputs)
        cdef float* target = <float*>data(outputs, np.float32, n_rows * self.n_outputs)
        room = np.empty(BLOCK_ROWS * self.n_inputs, np.int16)
        cdef int16_t* shorts = <int16_t*>data(room, np.int16, len(room))
        with nogil:
            while first < n_rows:
                self._block(source + first * self.n_inputs, min(BLOCK_ROWS, n_rows - first), shorts,
                            target + first * self.n_outputs)
                first += BLOCK_ROWS

    cdef void _block(self, const float* inputs, int n_rows, int16_t* shorts,
                     float* outputs) noexcept nogil:
        cdef size_t width = self.n_inputs, row, i
        cdef float[BLOCK_ROWS] scales
        cdef float scale
        for row in range(<size_t>n_rows):
            scales[row] = sqrtf(dot(inputs, inputs, width)) / LENGTH + 1e-30
            round_to_shorts(inputs, 1 / scales[row], shorts + row * width, width)
            inputs += width
        self._multiply(shorts, n_rows, outputs)
        cdef const float* biases = self.biases
        width = self.n_outputs
        for row in range(<size_t>n_rows):
            scale = scales[row]
            for i in range(width):
                outputs[i] = outputs[i] * scale + biases[i]
            outputs += width

    cdef void _multiply(self, const int16_t* shorts, int n_rows, float* outputs) noexcept nogil:
        cdef Py_ssize_t row, first = 0, width = self.n_inputs
        cdef int step = TILE_OUTPUTS * max(BLOCK_BYTES // (2 * width * TILE_OUTPUTS), 1)
        cdef Row[TILE_ROWS] rows
        cdef Matrix part
        while first < self.n_outputs:
            part = Matrix(<int8_t*>(self.weights + first * width), self.zeros, self.scales + first,
                          2 * width, min(step, self.n_outputs - first))
            for row in range(n_rows):
                rows[row % TILE_ROWS] = Row(<uint8_t*>(shorts + row * width), <float*>self.zeros,
                                            outputs + row * self.n_outputs + first, NULL, NULL)
                if row % TILE_ROWS == TILE_ROWS - 1 or row == n_rows - 1:
                    multiply(&part, rows, row % TILE_ROWS + 1)
            first += step
