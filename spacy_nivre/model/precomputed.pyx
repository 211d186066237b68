"""Precomputes the words' products with the guide's hidden layer, just before they are parsed."""

from libc.stdint cimport uint8_t
from libc.stdlib cimport free

from spacy_nivre.support.arrays cimport on_a_line, reserve
from spacy_nivre.decoding.search cimport Prelude
from spacy_nivre.encoding.layers cimport Dense
from spacy_nivre.guides.encoder.vector_scorer cimport VectorScorer

import numpy as np


cdef enum:
    WORDS_AT_ONCE = 128  # whose products stay in the CPU's cache
    MOST_SCORERS = 4


cdef class PrecomputedProducts(Prelude):
    """One thread's `engine`, whose scorers read the products that `layer` makes of some vectors."""

    cdef readonly object engine
    cdef Dense layer
    cdef void* scorers[MOST_SCORERS]  # which the engine keeps alive
    cdef int n_scorers
    cdef object vectors
    cdef const uint8_t* inputs
    cdef size_t stride, capacity
    cdef Py_ssize_t size
    cdef void* room

    def __cinit__(self, engine, Dense layer not None):
        no_products = np.empty((0, layer.matrix.n_outputs), np.float32)
        scorers = {name: each.scorer.aligned().reading(no_products)
                   for name, each in engine.classifiers.items()}
        if len(scorers) > MOST_SCORERS:
            raise ValueError("the parser has too many classifiers")
        for scorer in scorers.values():
            self.scorers[self.n_scorers] = <void*><VectorScorer?>scorer
            self.n_scorers += 1
        self.engine, self.layer, self.n_words = engine.with_scorers(scorers), layer, WORDS_AT_ONCE

    def __dealloc__(self):
        free(self.room)

    def read(self, vectors):
        """Takes the vectors of the words that are to be parsed next, or None to let go of them."""
        self.vectors, self.size = vectors, 0
        if vectors is not None:
            self.inputs = self.layer.inputs_in(vectors)
            self.size, self.stride = vectors.shape

    cdef int prepare(self, int start, int end) except -1 nogil:
        if end > self.size:
            with gil:
                raise ValueError("there are fewer vectors than words")
        cdef size_t row_size = self.layer.matrix.n_outputs * sizeof(float)
        reserve(&self.room, &self.capacity, (end - start) * row_size + 64)
        cdef float* products = <float*>on_a_line(self.room)
        self.layer.apply(self.inputs + start * self.stride, self.stride, end - start, products)
        cdef int i
        for i in range(self.n_scorers):
            (<VectorScorer>self.scorers[i]).weights.products = products
            (<VectorScorer>self.scorers[i]).first_word = start
            (<VectorScorer>self.scorers[i]).n_words = end - start
        return 0
