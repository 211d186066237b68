"""The encoder's layers as they predict, with 8-bit weights. A word is a row of byte activations."""

from libc.stdint cimport int8_t, int32_t, int64_t, uint8_t
from libc.string cimport memcpy, memset

from spacy_nivre.support.arrays cimport (
    PREFETCH, Of, aligned, boundaries, data, empty, indices, on_a_line,
)

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef extern from "cells.h" nogil:
    enum: ACTIVATION_ZERO
    void average_activations(uint8_t* target, const uint8_t* other, size_t width)


cdef enum:
    WIDEST = 512  # units each way
    MOST_LAYERS = 4
    MOST_INPUTS = 1 << 14  # so that no sum overflows


cdef extern from "cpu.h":
    enum: N_INSTRUCTIONS
    const char* INSTRUCTION_NAMES[]
    int chosen_instructions
    bint cpu_has(int instructions)
    int instructions()


cdef list _NAMES = [INSTRUCTION_NAMES[i].decode() for i in range(<int>N_INSTRUCTIONS)]
INSTRUCTIONS = tuple([name for i, name in enumerate(_NAMES[:instructions() + 1]) if cpu_has(i)])
cdef uint8_t[WIDEST] _NO_OUTPUTS  # what the first word of a sentence follows
memset(_NO_OUTPUTS, ACTIVATION_ZERO, WIDEST)


def use_instructions(name):
    """For these layers, one of INSTRUCTIONS. The last is the fastest, and the default."""
    global chosen_instructions
    if name not in INSTRUCTIONS:
        raise ValueError(f"this CPU has no {name}")
    chosen_instructions = _NAMES.index(name)


cdef class Dense:
    """An affine map. An output has a row of 8-bit `weights`, their scale, and a bias."""

    def __cinit__(self, weights, scales, biases):
        self.fields = dict(weights=weights, scales=scales, biases=biases)
        self.n_outputs, self.n_inputs = weights.shape
        if (self.n_inputs % 4 or not 0 < self.n_inputs <= MOST_INPUTS or not self.n_outputs
                or weights.dtype != np.int8 or weights.min() < -127):
            raise ValueError("a layer has the wrong shape")
        spare = (0, (TILE_OUTPUTS - self.n_outputs % TILE_OUTPUTS) % TILE_OUTPUTS)
        weights, size = np.pad(weights, (spare, (0, 0))), self.n_outputs + spare[1]
        tiles = aligned(weights.reshape(-1, TILE_OUTPUTS, self.n_inputs // 4, 4).swapaxes(1, 2))
        starts = weights.sum(axis=1, dtype=np.int32) * np.int32(-ACTIVATION_ZERO)
        scales, biases = np.pad(scales, spare) / np.float32(ACTIVATION_ZERO), np.pad(biases, spare)
        starts, scales, biases = aligned(starts), aligned(scales), aligned(biases)
        n_runs = size // TILE_OUTPUTS * ((self.n_inputs + RUN_INPUTS - 1) // RUN_INPUTS)
        runs = aligned(np.zeros(n_runs * sizeof(Run), np.uint8))
        self.matrix = Matrix(
            <int8_t*>data(tiles, Of.int8, weights.size), <int32_t*>data(starts, Of.int32, size),
            <float*>data(scales, Of.float32, size), self.n_inputs, size,
            <Run*>data(runs, Of.uint8, len(runs)),
        )
        find_runs(self.matrix.weights, self.n_inputs, size, <Run*>self.matrix.runs)
        self.biases = <float*>data(biases, Of.float32, size)
        self.owners = (tiles, starts, scales, biases, runs)

    cdef void apply(self, const uint8_t* activations, size_t stride, Py_ssize_t n_words,
                    float* sums) noexcept nogil:
        """For each word, from `n_inputs` activations to `matrix.n_outputs` sums."""
        cdef Row[TILE_ROWS] rows
        cdef size_t word, line
        for word in range(<size_t>n_words):
            rows[word % TILE_ROWS].activations = activations + word * stride
            rows[word % TILE_ROWS].base = self.biases
            rows[word % TILE_ROWS].sums = sums + word * self.matrix.n_outputs
            for line in range(<size_t>self.n_inputs // 64 + 1):
                PREFETCH(activations + (word + TILE_ROWS) * stride + 64 * line)
            if word % TILE_ROWS == TILE_ROWS - 1 or word == <size_t>n_words - 1:
                multiply(&self.matrix, rows, word % TILE_ROWS + 1)

    cdef const uint8_t* inputs_in(self, activations) except NULL:
        """The last `n_inputs` activations of the first row."""
        cdef Py_ssize_t n_words, width
        n_words, width = activations.shape
        if width < self.n_inputs:
            raise ValueError("a layer has too few inputs")
        return <uint8_t*>data(activations, Of.uint8, n_words * width) + width - self.n_inputs

    def __call__(self, activations):
        """The outputs for the last `n_inputs` activations of each row, and then a few zeros."""
        cdef const uint8_t* source = self.inputs_in(activations)
        cdef Py_ssize_t n_words = len(activations), width = activations.shape[1]
        sums = empty(n_words * self.matrix.n_outputs, Of.float32)
        cdef float* target = <float*>data(sums, Of.float32, len(sums))
        with nogil:
            self.apply(source, width, n_words, target)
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

    def __call__(self, inputs, offsets, rows=None):
        """Each word's inputs, and then the outputs of the last layer.

        `rows` has each word's row of `inputs`, unless that is its own number.
        """
        cdef Py_ssize_t i, j, word, n_sentences = len(offsets) - 1
        cdef Py_ssize_t n_words = len(inputs if rows is None else rows)
        cdef size_t width = self.n_inputs + 2 * self.width
        cdef const uint8_t* source = <uint8_t*>data(inputs, Of.uint8, len(inputs) * self.n_inputs)
        cdef const int32_t* row = NULL
        if rows is not None:
            row = indices(rows, n_words, 0, len(inputs))
        cdef const int32_t* edges = boundaries(offsets, n_words)
        order = empty(n_sentences, Of.int32)
        cdef int32_t* sentences = <int32_t*>data(order, Of.int32, n_sentences)
        cdef Py_ssize_t room = _longest_first(edges, n_sentences, sentences)
        arrays = (empty(n_words * width, Of.uint8), empty(room * 6 * self.width + 16, Of.float32),
                  empty(room * (width + 2 * self.width), Of.uint8))
        cdef uint8_t* vectors = <uint8_t*>data(arrays[0], Of.uint8, len(arrays[0]))
        cdef float* sums = <float*>on_a_line(data(arrays[1], Of.float32, len(arrays[1])))
        cdef uint8_t* activations = <uint8_t*>data(arrays[2], Of.uint8, len(arrays[2]))
        cdef Group group
        cdef Py_ssize_t number
        with nogil:
            for number in range((n_sentences + TILE_ROWS - 1) // TILE_ROWS):
                i = number * TILE_ROWS
                group.size, group.n_words = min(TILE_ROWS, n_sentences - i), 0
                for j in range(group.size):
                    group.firsts[j] = group.n_words
                    for word in range(edges[sentences[i + j]], edges[sentences[i + j] + 1]):
                        _copy(activations + group.n_words * width,
                              source + <size_t>(row[word] if row else word) * self.n_inputs,
                              self.n_inputs)
                        group.n_words += 1
                    group.lengths[j] = group.n_words - group.firsts[j]
                self._read(&group, activations, activations + room * width, sums)
                for j in range(group.size):
                    memcpy(vectors + edges[sentences[i + j]] * width,
                           activations + group.firsts[j] * width, group.lengths[j] * width)
        return arrays[0].reshape(n_words, width)

    cdef void _read(self, Group* group, uint8_t* activations, uint8_t* outputs,
                    float* sums) noexcept nogil:
        cdef size_t both = 2 * self.width, width = self.n_inputs + both
        cdef uint8_t* state = activations + self.n_inputs
        cdef Py_ssize_t word
        cdef int layer, way
        cdef void** parts
        for layer in range(self.depth):
            parts = self.parts[layer]
            (<Dense>parts[0]).apply(state if layer else activations, width, group.n_words, sums)
            for way in range(2):
                self._sweep(<Dense>parts[1 + way], group, way, sums + way * 3 * self.width,
                            (outputs if layer else state) + way * self.width,
                            both if layer else width)
            for word in range(group.n_words if layer else 0):
                average_activations(state + word * width, outputs + word * both, both)

    cdef void _sweep(self, Dense dense, Group* group, bint backward, float* sums, uint8_t* outputs,
                     size_t stride) noexcept nogil:
        cdef float[TILE_ROWS * WIDEST + 16] room
        cdef float* memory = <float*>on_a_line(room)
        cdef Row[TILE_ROWS] rows
        cdef size_t word
        cdef int done, lane, n_lanes = group.size
        memset(memory, 0, n_lanes * self.width * sizeof(float))
        for lane in range(n_lanes):
            rows[lane].memory, rows[lane].outputs = memory + lane * self.width, _NO_OUTPUTS
        for done in range(group.lengths[0]):
            while group.lengths[n_lanes - 1] <= done:
                n_lanes -= 1
            for lane in range(n_lanes):
                word = group.firsts[lane] + (group.lengths[lane] - 1 - done if backward else done)
                rows[lane].base = rows[lane].sums = sums + word * 6 * self.width
                rows[lane].activations = rows[lane].outputs
                rows[lane].outputs = outputs + word * stride
            step(&dense.matrix, rows, n_lanes)


cdef inline void _copy(uint8_t* target, const uint8_t* source, size_t size) noexcept nogil:
    """`memcpy`, with no call for the usual sizes."""
    cdef size_t i
    if size % 32:
        memcpy(target, source, size)
        return
    for i in range(size // 32):
        memcpy(target + 32 * i, source + 32 * i, 32)


cdef Py_ssize_t _longest_first(const int32_t* edges, Py_ssize_t size, int32_t* order) except -1:
    """Writes the sentences' numbers in that order, and returns the words of the first group."""
    cdef Py_ssize_t i, room = 0
    keys = empty(size, Of.int64)
    cdef int64_t* key = <int64_t*>data(keys, Of.int64, size)
    for i in range(size):
        key[i] = <int64_t>(edges[i] - edges[i + 1]) * (<int64_t>1 << 32) + i
    if size > 1:
        keys.sort()
    for i in range(size):
        order[i] = key[i] & 0x7FFFFFFF
        room += edges[order[i] + 1] - edges[order[i]] if i < TILE_ROWS else 0
    return room


saved_as("dense")(Dense)
saved_as("recurrent")(Recurrent)
