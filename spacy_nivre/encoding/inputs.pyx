"""What the encoder is told of a word by itself: its spelling, and its vector from the table.

Where the input has tags, a word's type includes their values.
Saved models depend on the keys that are made here.
"""

from libc.math cimport sqrtf
from libc.stdint cimport int8_t, int32_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport PREFETCH, Of, data, empty, mix
from spacy_nivre.support.string_table cimport Strings
from spacy_nivre.encoding.subwords cimport Subwords
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.text_keys cimport Spelling, part_key, respelled, shape_key, spelling_of
from spacy_nivre.features.word_types cimport Shelf, types_of
from spacy_nivre.transitions.state cimport FIRST_VALUE

import numpy as np

from spacy_nivre.encoding.table import vector_table
from spacy_nivre.support.saved import saved_as


cdef extern from "projection.h" nogil:
    enum: TYPES_AT_ONCE
    void project(float* sums, const float* vectors, const float* matrix, size_t n_numbers,
                 size_t width)
    void add_byte_rows(float* sums, const int8_t* table, const int* rows, const float* factors,
                       int n_rows, size_t width)
    void add_scaled(float* target, const float* source, float factor, size_t width)
    void squash_to_bytes(const float* sums, uint8_t* activations, size_t width)


cdef enum:
    WHOLE, SHAPE, PREFIX, SUFFIX, INNER, TAG


cdef enum:
    LONGEST_AFFIX = 5
    LAST_RUN = 20  # the last letter at which a run may start
    MOST_TAGS = 16
    MOST_NGRAMS = 2 + 2 * LONGEST_AFFIX + 2 * LAST_RUN + MOST_TAGS
    WIDEST = 1024


ctypedef struct Ngrams:
    int size
    uint64_t[MOST_NGRAMS] keys
    float[MOST_NGRAMS] weights
    int[MOST_NGRAMS] rows


cdef inline void _add(Ngrams* ngrams, int kind, uint64_t key) noexcept nogil:
    ngrams.keys[ngrams.size], ngrams.weights[ngrams.size] = mix(key + kind), 0.5
    ngrams.size += 1


cdef void _read(const Spelling* word, const uint32_t* tags, Py_ssize_t n_tags,
                Ngrams* ngrams) noexcept nogil:
    cdef Py_ssize_t i, length, size = word.lower.size
    ngrams.size = 0
    _add(ngrams, WHOLE, part_key(word.lower, 0, size))
    _add(ngrams, SHAPE, shape_key(word.word))
    for length in range(1, min(size, LONGEST_AFFIX) + 1):
        _add(ngrams, PREFIX, part_key(word.lower, 0, length))
        _add(ngrams, SUFFIX, part_key(word.lower, size - length, size))
    for length in range(3, 5):
        for i in range(1, min(size - length, LAST_RUN + 1)):
            _add(ngrams, INNER, part_key(word.lower, i, i + length))
    cdef float weight = 1 / sqrtf(ngrams.size)
    for i in range(ngrams.size):
        ngrams.weights[i] = weight
    for i in range(min(n_tags, MOST_TAGS)):
        if tags[i] >= FIRST_VALUE:
            _add(ngrams, TAG, <uint64_t>(i + 1) << 48 | <uint64_t>tags[i] << 8)


def ngrams_of(types, respell):
    """The respelt words, and their n-gram features: each word's offset, the keys, the weights.

    A type is a form, or a tuple of a form and the values of its tags.
    """
    cdef Ngrams ngrams
    cdef uint32_t[MOST_TAGS] tags
    cdef Spelling spelling
    cdef Py_ssize_t i, n_tags
    words, starts, keys, weights, kept = [], [0], [], [], []
    for kind in types:
        n_tags = 0 if isinstance(kind, str) else min(len(kind) - 1, MOST_TAGS)
        for i in range(n_tags):
            tags[i] = kind[i + 1]
        words.append(respelled(kind if isinstance(kind, str) else kind[0], respell))
        spelling = spelling_of(words[-1], kept)
        _read(&spelling, tags, n_tags, &ngrams)
        starts.append(starts[-1] + ngrams.size)
        keys.append((<char*>ngrams.keys)[:ngrams.size * sizeof(uint64_t)])
        weights.append((<char*>ngrams.weights)[:ngrams.size * sizeof(float)])
    return (words, np.array(starts, np.int32), np.frombuffer(b"".join(keys), np.uint64),
            np.frombuffer(b"".join(weights), np.float32))


cdef class WordInputs:
    """The embedding layer: the sum of a word's n-gram rows and of its projected table vector.

    An n-gram feature is the word itself, its shape, an affix, a run of letters, or a tag. Each of
    the `keys` has an 8-bit row, with a scale. A vector is projected as `(vector - centre) @
    projection`, where `centre` is the treebank's mean. With no `table`, the vectors come with each
    call, as a transformer's do.
    """

    cdef KeyIndex index
    cdef Subwords subwords
    cdef const int8_t* rows
    cdef const float* scales
    cdef const float* centre
    cdef const float* projection
    cdef const float* biases
    cdef object __weakref__
    cdef readonly int width
    cdef readonly dict fields

    def __cinit__(self, keys, rows, scales, table, centre, projection, biases):
        self.fields = dict(keys=keys, rows=rows, scales=scales, table=table, centre=centre,
                           projection=projection, biases=biases)
        self.index, self.width = KeyIndex(keys), len(biases)
        if self.width % 32 or not 0 < self.width <= WIDEST or self.index.size != len(keys):
            raise ValueError("the encoder's inputs have the wrong shape")
        self.subwords = None if table is None else <Subwords?>vector_table(table)
        n_numbers = len(centre) if table is None else self.subwords.width
        self.rows = <int8_t*>data(rows, Of.int8, len(keys) * self.width)
        self.scales = <float*>data(scales, Of.float32, len(keys))
        self.centre = <float*>data(centre, Of.float32, n_numbers)
        self.projection = <float*>data(projection, Of.float32, n_numbers * self.width)
        self.biases = <float*>data(biases, Of.float32, self.width)

    def __call__(self, Strings forms not None, tags, respell, vectors=None):
        """Rows of activations, and each word's row among them: None if word i has row i.

        `tags` has a row of values for each word, or is None. It has the same columns at every
        call, and `respell` is the same too.
        """
        cdef Py_ssize_t i, j, size = forms.size, n_tags = 0 if tags is None else tags.shape[1]
        cdef const uint32_t* tag = NULL
        if n_tags:
            tag = <uint32_t*>data(tags, Of.uint32, size * n_tags)
        if vectors is not None:
            vectors = (vectors - self.fields["centre"]) @ self.fields["projection"]
            activations = self._compute(forms, list(range(size)), tag, n_tags, respell,
                                        <float*>data(vectors, Of.float32, size * self.width))
            return activations.reshape(size, self.width), None
        cdef Shelf shelf = types_of(forms).shelf(self, self.width)
        cdef uint64_t* key
        numbers = forms.numbers
        if n_tags:
            keys = empty(size, Of.uint64)
            key = <uint64_t*>data(keys, Of.uint64, size)
            for i in range(size):
                key[i] = forms.number[i]
                for j in range(n_tags):
                    key[i] = mix(key[i] + 1) + tag[i * n_tags + j]
            numbers = shelf.numbered(key, size)
        cdef const int32_t* number = <int32_t*>data(numbers, Of.int32, size)
        cdef list new = shelf.lacking(number, size)
        cdef const uint8_t* row
        if new:
            activations = self._compute(forms, new, tag, n_tags, respell, NULL)
            row = <uint8_t*>data(activations, Of.uint8, len(new) * self.width)
            for i in new:
                shelf.put(number[i], row)
                row += self.width
        return shelf.rows, numbers

    cdef object _compute(self, Strings forms, list words, const uint32_t* tags, Py_ssize_t n_tags,
                         respell, const float* projected):
        """The activations of some words. A few go together, so that their cache misses overlap."""
        cdef Py_ssize_t i, j, first, count, size = len(words), width = self.width
        cdef Py_ssize_t n_numbers = 0 if self.subwords is None else self.subwords.width
        arrays = (empty(size * width, Of.uint8), empty(size * sizeof(Spelling), Of.uint8),
                  np.array(words, np.int32), np.zeros(TYPES_AT_ONCE * n_numbers, np.float32))
        cdef uint8_t* activations = <uint8_t*>data(arrays[0], Of.uint8, size * width)
        cdef Spelling* spellings = <Spelling*>data(arrays[1], Of.uint8, len(arrays[1]))
        cdef const int32_t* word = <int32_t*>data(arrays[2], Of.int32, size)
        cdef float* vectors = <float*>data(arrays[3], Of.float32, len(arrays[3]))
        cdef Ngrams[TYPES_AT_ONCE] ngrams
        cdef float[TYPES_AT_ONCE * WIDEST] sums
        cdef list kept = []
        for i in range(size):
            spellings[i] = spelling_of(respelled(forms.at(word[i]), respell), kept)
        with nogil:
            for first in range((size + TYPES_AT_ONCE - 1) // TYPES_AT_ONCE):
                first *= TYPES_AT_ONCE
                count = min(TYPES_AT_ONCE, size - first)
                for i in range(count):
                    _read(&spellings[first + i], tags + word[first + i] * n_tags, n_tags,
                          &ngrams[i])
                    for j in range(ngrams[i].size):
                        prefetch_entry(self.index, ngrams[i].keys[j])
                for i in range(TYPES_AT_ONCE):
                    memcpy(sums + i * width, self.biases, width * sizeof(float))
                for i in range(count):
                    self._find_rows(&ngrams[i])
                    if projected != NULL:
                        add_scaled(sums + i * width, projected + (first + i) * width, 1, width)
                    elif n_numbers:
                        self.subwords.write(&spellings[first + i], vectors + i * n_numbers)
                        for j in range(n_numbers):
                            vectors[i * n_numbers + j] -= self.centre[j]
                if projected == NULL:
                    project(sums, vectors, self.projection, n_numbers, width)
                for i in range(count):
                    for j in range(ngrams[i].size):
                        ngrams[i].weights[j] *= self.scales[ngrams[i].rows[j]]
                    add_byte_rows(sums + i * width, self.rows, ngrams[i].rows, ngrams[i].weights,
                                  ngrams[i].size, width)
                squash_to_bytes(sums, activations + first * width, count * width)
        return arrays[0]

    cdef inline void _find_rows(self, Ngrams* ngrams) noexcept nogil:
        """Keeps the n-gram features that have a row."""
        cdef int i, row, count = 0
        for i in range(ngrams.size):
            row = find(self.index, ngrams.keys[i])
            PREFETCH(self.rows + row * <Py_ssize_t>self.width)
            PREFETCH(self.rows + (row + 1) * <Py_ssize_t>self.width - 1)
            PREFETCH(self.scales + row)
            ngrams.rows[count], ngrams.weights[count] = row, ngrams.weights[i]
            count += row >= 0
        ngrams.size = count


saved_as("word-inputs")(WordInputs)
