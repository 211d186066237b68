"""The encoder's layers as they predict, with 8-bit weights. A word is a row of byte signals."""

from libc.stdint cimport int8_t, int32_t, uint8_t
from libc.string cimport memcpy, memset

from spacy_nivre.encoding.products cimport (
    TILE_OUTPUTS, TILE_ROWS, Matrix, Multiply, Row, multiply_with,
)
from spacy_nivre.support.arrays cimport aligned, boundaries, data, empty, indices

import numpy as np

from spacy_nivre.support.saved import pickled, saved_as


cdef extern from "cells.h" nogil:
    enum: SIGNAL_ZERO
    void step_cells(float* sums, float* memory, uint8_t* signals, size_t width)
    void average_signals(uint8_t* target, const uint8_t* other, size_t width)


cdef enum:
    WIDEST = 512  # units each way
    MOST_LAYERS = 4
    MOST_INPUTS = 1 << 14  # so that no sum overflows


cdef tuple _NAMES = ("plain", "avx2", "vnni", "neon")
INSTRUCTIONS = tuple([name for i, name in enumerate(_NAMES) if multiply_with(i) != NULL])
cdef Multiply multiply = multiply_with(_NAMES.index(INSTRUCTIONS[-1]))


def use_instructions(name):
    """One of INSTRUCTIONS, those that this CPU has. The last is the fastest, and the default."""
    global multiply
    if name not in INSTRUCTIONS:
        raise ValueError(f"this CPU has no {name}")
    multiply = multiply_with(_NAMES.index(name))


cdef class Dense:
    """An affine map. An output has a row of 8-bit `weights`, their scale, and a bias."""

    cdef Matrix matrix
    cdef const float* biases
    cdef object owners
    cdef readonly int n_inputs, n_outputs
    cdef readonly dict fields

    def __cinit__(self, weights, scales, biases):
        self.fields = dict(weights=weights, scales=scales, biases=biases)
        self.n_outputs, self.n_inputs = weights.shape
        if (self.n_inputs % 4 or not 0 < self.n_inputs <= MOST_INPUTS or not self.n_outputs
                or weights.dtype != np.int8 or weights.min() < -127):
            raise ValueError("a layer has the wrong shape")
        spare = (0, (TILE_OUTPUTS - self.n_outputs % TILE_OUTPUTS) % TILE_OUTPUTS)
        weights, size = np.pad(weights, (spare, (0, 0))), self.n_outputs + spare[1]
        tiles = aligned(weights.reshape(-1, TILE_OUTPUTS, self.n_inputs // 4, 4).swapaxes(1, 2))
        starts = weights.sum(axis=1, dtype=np.int32) * np.int32(-SIGNAL_ZERO)
        scales, biases = np.pad(scales, spare) / np.float32(SIGNAL_ZERO), np.pad(biases, spare)
        self.matrix = Matrix(
            <int8_t*>data(tiles, np.int8, weights.size), <int32_t*>data(starts, np.int32, size),
            <float*>data(scales, np.float32, size), self.n_inputs, size,
        )
        self.biases = <float*>data(biases, np.float32, size)
        self.owners = (tiles, starts, scales, biases)

    def __reduce__(self):
        return pickled(self)

    cdef void _apply(self, const uint8_t* signals, size_t stride, Py_ssize_t n_words,
                     float* sums) noexcept nogil:
        cdef Row[TILE_ROWS] rows
        cdef Py_ssize_t word
        for word in range(n_words):
            rows[word % TILE_ROWS] = Row(
                signals + word * stride, self.biases, sums + word * self.matrix.n_outputs
            )
            if word % TILE_ROWS == TILE_ROWS - 1 or word == n_words - 1:
                multiply(&self.matrix, rows, word % TILE_ROWS + 1)

    def __call__(self, signals):
        """The outputs for the last `n_inputs` signals of each row, and then a few zeros."""
        cdef Py_ssize_t n_words, width
        n_words, width = signals.shape
        if width < self.n_inputs:
            raise ValueError("a layer has too few inputs")
        cdef const uint8_t* source = <uint8_t*>data(signals, np.uint8, n_words * width)
        sums = empty(n_words * self.matrix.n_outputs, np.float32)
        cdef float* target = <float*>data(sums, np.float32, len(sums))
        with nogil:
            self._apply(source + width - self.n_inputs, width, n_words, target)
        return sums.reshape(n_words, self.matrix.n_outputs)


ctypedef struct Group:
    # Sentences that are stepped together, the longest first. Their words lie end to end.
    int size, n_words
    int[TILE_ROWS] firsts, lengths


cdef class Recurrent:
    """Bidirectional layers of the cells in cells.h. A later one is averaged with its input.

    A layer is three Dense: from its input to the cells of both directions, and from each
    direction's last output to its own cells.
    """

    cdef tuple layers
    cdef void* parts[MOST_LAYERS][3]  # the same, for use without the GIL
    cdef int depth
    cdef readonly int n_inputs, width
    cdef readonly dict fields

    def __cinit__(self, layers):
        self.layers = tuple([tuple([<Dense?>dense for dense in layer]) for layer in layers])
        self.fields = dict(layers=self.layers)
        self.n_inputs, self.width = layers[0][0].n_inputs, layers[0][1].n_inputs
        own = (self.width, 3 * self.width)
        for number, layer in enumerate(self.layers):
            first = (2 * self.width if number else self.n_inputs, 6 * self.width)
            if [(dense.n_inputs, dense.n_outputs) for dense in layer] != [first, own, own]:
                raise ValueError("the recurrent layers do not fit each other")
        if self.width % TILE_OUTPUTS or self.width > WIDEST:
            raise ValueError("the recurrent layers have the wrong width")
        self.depth = len(self.layers)
        if self.depth > MOST_LAYERS:
            raise ValueError("there are too many recurrent layers")
        for number, layer in enumerate(self.layers):
            for place, dense in enumerate(layer):
                self.parts[number][place] = <void*>dense

    def __reduce__(self):
        return pickled(self)

    def __call__(self, inputs, offsets):
        """Each word's inputs, and then the outputs of the last layer."""
        cdef Py_ssize_t i, j, word, n_words = len(inputs), n_sentences = len(offsets) - 1
        cdef size_t width = self.n_inputs + 2 * self.width
        cdef const uint8_t* source = <uint8_t*>data(inputs, np.uint8, n_words * self.n_inputs)
        cdef const int32_t* edges = boundaries(offsets, n_words)
        order = np.argsort(offsets[:-1] - offsets[1:], kind="stable").astype(np.int32)
        cdef const int32_t* sentences = indices(order, n_sentences, 0, n_sentences)
        cdef Py_ssize_t room = 0
        for i in range(min(TILE_ROWS, n_sentences)):
            room += edges[sentences[i] + 1] - edges[sentences[i]]
        arrays = (empty(n_words * width, np.uint8), empty(room * 6 * self.width, np.float32),
                  empty(room * (width + 2 * self.width), np.uint8))
        cdef uint8_t* vectors = <uint8_t*>data(arrays[0], np.uint8, len(arrays[0]))
        cdef float* sums = <float*>data(arrays[1], np.float32, len(arrays[1]))
        cdef uint8_t* signals = <uint8_t*>data(arrays[2], np.uint8, len(arrays[2]))
        cdef Group group
        cdef Py_ssize_t number
        with nogil:
            for number in range((n_sentences + TILE_ROWS - 1) // TILE_ROWS):
                i = number * TILE_ROWS
                group.size, group.n_words = min(TILE_ROWS, n_sentences - i), 0
                for j in range(group.size):
                    group.firsts[j] = group.n_words
                    for word in range(edges[sentences[i + j]], edges[sentences[i + j] + 1]):
                        memcpy(signals + group.n_words * width, source + word * self.n_inputs,
                               self.n_inputs)
                        group.n_words += 1
                    group.lengths[j] = group.n_words - group.firsts[j]
                self._read(&group, signals, signals + room * width, sums)
                for j in range(group.size):
                    memcpy(vectors + edges[sentences[i + j]] * width,
                           signals + group.firsts[j] * width, group.lengths[j] * width)
        return arrays[0].reshape(n_words, width)

    cdef void _read(self, Group* group, uint8_t* signals, uint8_t* outputs,
                    float* sums) noexcept nogil:
        cdef size_t both = 2 * self.width, width = self.n_inputs + both
        cdef uint8_t* state = signals + self.n_inputs
        cdef Py_ssize_t word
        cdef int layer
        cdef void** parts
        for layer in range(self.depth):
            parts = self.parts[layer]
            (<Dense>parts[0])._apply(state if layer else signals, width, group.n_words, sums)
            self._sweep(<Dense>parts[1], group, False, sums, outputs)
            self._sweep(<Dense>parts[2], group, True, sums + 3 * self.width, outputs + self.width)
            for word in range(group.n_words):
                if not layer:
                    memcpy(state + word * width, outputs + word * both, both)
                else:
                    average_signals(state + word * width, outputs + word * both, both)

    cdef void _sweep(self, Dense dense, Group* group, bint backward, float* sums,
                     uint8_t* outputs) noexcept nogil:
        cdef float[TILE_ROWS][WIDEST] memory
        cdef Row[TILE_ROWS] rows
        cdef size_t[TILE_ROWS] words
        cdef int step, lane, n_lanes = group.size
        for lane in range(n_lanes):
            memset(memory[lane], 0, self.width * sizeof(float))
        for step in range(group.lengths[0]):
            while group.lengths[n_lanes - 1] <= step:
                n_lanes -= 1
            for lane in range(n_lanes):
                words[lane] = group.firsts[lane] + (
                    group.lengths[lane] - 1 - step if backward else step
                )
                rows[lane].base = rows[lane].sums = sums + words[lane] * 6 * self.width
            if step:
                multiply(&dense.matrix, rows, n_lanes)
            for lane in range(n_lanes):
                rows[lane].signals = outputs + words[lane] * 2 * self.width
                step_cells(rows[lane].sums, memory[lane], <uint8_t*>rows[lane].signals, self.width)


saved_as("dense")(Dense)
saved_as("recurrent")(Recurrent)
