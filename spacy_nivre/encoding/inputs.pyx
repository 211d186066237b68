"""What the encoder is told of a word by itself: its spelling, and its vector from the table.

A word's type is its form or, where the input has tags, a tuple of its form and their values.
Saved models depend on the keys that are made here.
"""

from libc.math cimport sqrtf
from libc.stdint cimport int8_t, uint8_t, uint64_t
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport PREFETCH, data, empty, mix
from spacy_nivre.encoding.subwords cimport WIDEST_VECTOR, Subwords
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.text_keys cimport part_key, text_key
from spacy_nivre.transitions.state cimport FIRST_VALUE

import numpy as np

from spacy_nivre.encoding.table import vector_table
from spacy_nivre.features.columns import word_shape
from spacy_nivre.support.saved import pickled, saved_as


cdef extern from "cells.h" nogil:
    void squash_to_bytes(const float* sums, uint8_t* signals, size_t width)


cdef extern from "vectors.h" nogil:
    void add_scaled(float* target, const float* source, float factor, size_t width)
    void add_scaled_rows(float* target, const float* rows, const float* factors, size_t n_rows,
                         size_t width)
    void add_bytes(float* target, const int8_t* source, float factor, size_t width)


cdef enum:
    WHOLE, SHAPE, PREFIX, SUFFIX, INNER, TAG


cdef enum:
    LONGEST_AFFIX = 5
    LAST_RUN = 20  # the last letter at which a run may start
    MOST_TAGS = 16
    MOST_CLUES = 2 + 2 * LONGEST_AFFIX + 2 * LAST_RUN + MOST_TAGS
    WIDEST = 1024
    MOST_CACHED = 1 << 17
    LONGEST_CACHED = 50


ctypedef struct Clues:
    int size
    uint64_t[MOST_CLUES] keys
    float[MOST_CLUES] weights


cdef inline void _add(Clues* clues, int kind, uint64_t key) noexcept:
    clues.keys[clues.size], clues.weights[clues.size] = mix(key + kind), 0.5
    clues.size += 1


cdef str _read(kind, respell, Clues* clues):
    """Finds a type's clues, and returns its word as it is looked up."""
    cdef str word = kind if isinstance(kind, str) else kind[0]
    if respell is not None and not (word.isascii() and word.isalnum()):
        word = <str?>respell(word)
    cdef str lower = word.lower()
    cdef Py_ssize_t i, length, size = len(lower)
    clues.size = 0
    _add(clues, WHOLE, text_key(lower))
    _add(clues, SHAPE, text_key(word_shape(word)))
    for length in range(1, min(size, LONGEST_AFFIX) + 1):
        _add(clues, PREFIX, part_key(lower, 0, length))
        _add(clues, SUFFIX, part_key(lower, size - length, size))
    for length in range(3, 5):
        for i in range(1, min(size - length, LAST_RUN + 1)):
            _add(clues, INNER, part_key(lower, i, i + length))
    for i in range(clues.size):
        clues.weights[i] = 1 / sqrtf(clues.size)
    for i in range(1, 0 if isinstance(kind, str) else min(len(kind), MOST_TAGS + 1)):
        if kind[i] >= FIRST_VALUE:
            _add(clues, TAG, <uint64_t>i << 48 | <uint64_t>kind[i] << 8)
    return word


def clues_of(types, respell):
    """Each type's word as it is looked up; where its clues start; and their keys and weights."""
    cdef Clues clues
    words, starts, keys, weights = [], [0], [], []
    for kind in types:
        words.append(_read(kind, respell, &clues))
        starts.append(starts[-1] + clues.size)
        keys.append((<char*>clues.keys)[:clues.size * sizeof(uint64_t)])
        weights.append((<char*>clues.weights)[:clues.size * sizeof(float)])
    return (words, np.array(starts, np.int32), np.frombuffer(b"".join(keys), np.uint64),
            np.frombuffer(b"".join(weights), np.float32))


cdef class WordInputs:
    """Gives a word its signals: the rows of its clues, plus a projection of its table vector.

    A clue is the word itself, its shape, an affix, a run of letters, or a tag. Each of the `keys`
    has an 8-bit row, with a scale. `projection` has a row for each number of the table's vectors,
    from which `centre`, the treebank's mean vector, is first taken. With no `table`, the vectors
    come with each call, as a transformer's do.
    """

    cdef KeyIndex index
    cdef Subwords subwords
    cdef const int8_t* rows
    cdef const float* scales
    cdef const float* centre
    cdef const float* projection
    cdef const float* biases
    cdef dict cache
    cdef readonly int width
    cdef readonly dict fields

    def __cinit__(self, keys, rows, scales, table, centre, projection, biases):
        self.fields = dict(keys=keys, rows=rows, scales=scales, table=table, centre=centre,
                           projection=projection, biases=biases)
        self.index, self.width, self.cache = KeyIndex(keys), len(biases), {}
        if self.width % 32 or not 0 < self.width <= WIDEST or self.index.size != len(keys):
            raise ValueError("the encoder's inputs have the wrong shape")
        self.subwords = None if table is None else <Subwords?>vector_table(table)
        n_numbers = len(centre) if table is None else self.subwords.width
        self.rows = <int8_t*>data(rows, np.int8, len(keys) * self.width)
        self.scales = <float*>data(scales, np.float32, len(keys))
        self.centre = <float*>data(centre, np.float32, n_numbers)
        self.projection = <float*>data(projection, np.float32, n_numbers * self.width)
        self.biases = <float*>data(biases, np.float32, self.width)

    def __reduce__(self):
        return pickled(self)

    def __call__(self, list types not None, respell, vectors=None):
        """A row of signals for each word. `respell` must be the same at every call."""
        cdef Py_ssize_t i, size = len(types)
        result = empty(size * self.width, np.uint8)
        cdef uint8_t* target = <uint8_t*>data(result, np.uint8, size * self.width)
        cdef const float* projected = NULL
        if vectors is not None:
            vectors = (vectors - self.fields["centre"]) @ self.fields["projection"]
            projected = <float*>data(vectors, np.float32, size * self.width)
        for i in range(size):
            if projected != NULL:
                signals = self._compute(types[i], respell, projected + i * self.width)
            elif (signals := self.cache.get(types[i])) is None:
                signals = self._compute(types[i], respell, NULL)
            memcpy(target + i * self.width, <const char*><bytes>signals, self.width)
        return result.reshape(size, self.width)

    cdef bytes _compute(self, kind, respell, const float* projected):
        cdef Clues clues
        cdef int[MOST_CLUES] rows
        cdef float[WIDEST] sums
        cdef float[WIDEST_VECTOR] vector
        cdef uint8_t[WIDEST] signals
        cdef size_t i, width = self.width
        cdef str word = _read(kind, respell, &clues)
        for i in range(<size_t>clues.size):
            prefetch_entry(self.index, clues.keys[i])
        for i in range(<size_t>clues.size):
            rows[i] = find(self.index, clues.keys[i])
            PREFETCH(self.rows + rows[i] * width)
            PREFETCH(self.rows + (rows[i] + 1) * width - 1)
            PREFETCH(self.scales + rows[i])
        memcpy(sums, self.biases, width * sizeof(float))
        if projected != NULL:
            add_scaled(sums, projected, 1, width)
        elif self.subwords is not None:
            self.subwords.write(word, vector)
            for i in range(<size_t>self.subwords.width):
                vector[i] -= self.centre[i]
            add_scaled_rows(sums, self.projection, vector, self.subwords.width, width)
        for i in range(<size_t>clues.size):
            if rows[i] >= 0:
                add_bytes(sums, self.rows + rows[i] * width,
                          clues.weights[i] * self.scales[rows[i]], width)
        squash_to_bytes(sums, signals, width)
        cdef bytes result = (<char*>signals)[:width]
        if len(self.cache) >= MOST_CACHED:
            self.cache = {}
        if projected == NULL and len(kind if isinstance(kind, str) else kind[0]) <= LONGEST_CACHED:
            self.cache[kind] = result
        return result


saved_as("word-inputs")(WordInputs)
