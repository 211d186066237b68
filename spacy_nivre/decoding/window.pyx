"""Classifies the words of a sentence from left to right, for the tagger and the segmenter.

INPUT 0 is the word at hand, and the stack holds those before it. As in greedy.pyx, several
sentences advance in step.
"""

from libc.stdint cimport int32_t, uint32_t
from libc.stdlib cimport free, malloc

from spacy_nivre.support.arrays cimport Of, boundaries, data, empty, indices
from spacy_nivre.features.templates cimport MAX_FEATURES
from spacy_nivre.guides.scorer cimport (
    MAX_CLASSES, Query, Scorer, answer, best_of, choose, ready_all,
)
from spacy_nivre.transitions.state cimport FIRST_VALUE, N_LANES, NOT_SET

import numpy as np


cdef enum:
    GUESS = 0  # this column is read from the classes so far, and not from the feature table


ctypedef struct View:
    uint32_t* guesses
    const uint32_t* columns[MAX_FEATURES]
    int[MAX_FEATURES] strides


ctypedef struct Cursor:
    Py_ssize_t start, word, end


cdef class Window:
    """Features that read a column at a fixed distance from the word at hand."""

    cdef int[MAX_FEATURES] distances
    cdef int[MAX_FEATURES] columns
    cdef int size, width

    def __cinit__(self, reads):
        if len(reads) > MAX_FEATURES:
            raise ValueError("too many features")
        cdef short position
        for attribute, ((structure, position, steps),), column, _ in reads:
            if attribute or steps or structure not in ("STACK", "INPUT") or column < 0:
                raise ValueError("a word's features read plain columns of STACK and INPUT")
            self.distances[self.size] = position if structure == "INPUT" else -1 - position
            self.columns[self.size] = column
            self.width = max(self.width, column + 1)
            self.size += 1

    cdef int _bind(self, View* view, feature_table, guesses) except -1:
        if feature_table.ndim != 2 or feature_table.shape[1] < self.width:
            raise ValueError("the feature table is too narrow")
        cdef uint32_t* cells = <uint32_t*>data(feature_table, Of.uint32, feature_table.size)
        cdef int i, width = feature_table.shape[1]
        view.guesses = <uint32_t*>data(guesses, Of.uint32, len(feature_table))
        for i in range(self.size):
            view.columns[i] = view.guesses if self.columns[i] == GUESS else cells + self.columns[i]
            view.strides[i] = 1 if self.columns[i] == GUESS else width
        return 0

    cdef inline void _read(self, const View* view, const Cursor* cursor,
                           uint32_t* values) noexcept nogil:
        cdef Py_ssize_t word, here = cursor.word, start = cursor.start
        cdef size_t length = cursor.end - start
        cdef uint32_t inside
        cdef int i
        for i in range(self.size):
            # Outside the sentence it reads the word at hand, and masks it to NOTHING.
            inside = -<uint32_t>(<size_t>(here + self.distances[i] - start) < length)
            word = here + (self.distances[i] & <int32_t>inside)
            values[i] = view.columns[i][word * view.strides[i]] & inside

    def features(self, feature_table, offsets, guesses):
        """A row of feature values for each word."""
        cdef View view
        self._bind(&view, feature_table, guesses)
        cdef const int32_t* edges = boundaries(offsets, len(feature_table))
        values = np.empty((len(feature_table), self.size), np.uint32)
        cdef uint32_t* rows = <uint32_t*>data(values, Of.uint32, values.size)
        cdef Py_ssize_t sentence, word
        cdef Cursor cursor
        for sentence in range(len(offsets) - 1):
            for word in range(edges[sentence], edges[sentence + 1]):
                cursor = Cursor(edges[sentence], word, edges[sentence + 1])
                self._read(&view, &cursor, rows + word * self.size)
        return values

    def classify(self, Scorer scorer not None, feature_table, offsets, known, float doubt=0,
                 limits=None):
        """Classifies the words for which `known` is NOT_SET. Later words see the class as GUESS.

        Returns the classes, and each runner-up that came within `doubt`, or else NOT_SET. Both
        count from FIRST_VALUE. `limits` may restrict each word to the classes in a range
        (first, end). An empty range is no restriction.
        """
        cdef View view
        guesses = known.copy()
        self._bind(&view, feature_table, guesses)
        cdef const int32_t* edges = boundaries(offsets, len(feature_table))
        cdef Py_ssize_t word, sentence = 0, n_sentences = len(offsets) - 1
        if scorer.n_features != self.size:
            raise ValueError("the scorer does not fit its features")
        cdef const int32_t* limit = NULL
        if limits is not None:
            limit = indices(limits, 2 * len(feature_table), 0, scorer.n_classes + 1)
        seconds = empty(len(feature_table), Of.uint32)
        seconds.fill(NOT_SET)
        cdef uint32_t* second = <uint32_t*>data(seconds, Of.uint32, len(feature_table))
        cdef Cursor[N_LANES] cursors
        cdef Cursor* cursor
        cdef int lane, busy = 1, n_lanes = min(N_LANES, n_sentences)
        cdef Query* queries = <Query*>malloc(N_LANES * sizeof(Query))
        if queries == NULL:
            raise MemoryError()
        with nogil:
            for lane in range(n_lanes):
                cursors[lane].word = cursors[lane].end = 0
                queries[lane].scorer = NULL
            while busy:
                busy = 0
                for lane in range(n_lanes):
                    cursor = &cursors[lane]
                    if queries[lane].scorer != NULL:
                        word = cursor.word
                        view.guesses[word] = (
                            _decide_among(&queries[lane], limit + 2 * word)
                            if limit != NULL and limit[2 * word] < limit[2 * word + 1]
                            else _decide(&queries[lane], doubt, &second[word])
                        )
                        queries[lane].scorer = NULL
                    while cursor.word < cursor.end or sentence < n_sentences:
                        if cursor.word == cursor.end:
                            cursor.start = cursor.word = edges[sentence]
                            sentence += 1
                            cursor.end = edges[sentence]
                        elif view.guesses[cursor.word] >= FIRST_VALUE:
                            cursor.word += 1
                        else:
                            self._read(&view, cursor, queries[lane].values)
                            scorer.begin(&queries[lane])
                            busy += 1
                            break
                ready_all(queries, n_lanes)
        free(queries)
        return guesses, seconds


cdef inline uint32_t _decide(Query* query, float doubt, uint32_t* second) noexcept nogil:
    if doubt <= 0:
        return FIRST_VALUE + choose(query)
    cdef int rival, best = (<Scorer>query.scorer).choose_with_rival(query, doubt, &rival)
    second[0] = FIRST_VALUE + rival if rival >= 0 else NOT_SET
    return FIRST_VALUE + best


cdef uint32_t _decide_among(Query* query, const int32_t* edges) noexcept nogil:
    cdef float[MAX_CLASSES] scores
    answer(query, scores)
    return FIRST_VALUE + edges[0] + best_of(scores + edges[0], edges[1] - edges[0])
