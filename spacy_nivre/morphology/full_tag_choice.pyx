"""Chooses a word's full tag by the scores of its parts, which a rare tag shares with others."""

from libc.math cimport expf, logf
from libc.stdint cimport int32_t, uint8_t

from spacy_nivre.support.arrays cimport Of, boundaries, data, empty, indices, on_a_line
from spacy_nivre.encoding.layers cimport Dense
from spacy_nivre.guides.scorer cimport best_of

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef extern from "full_tag_scores.h" nogil:
    enum: WORD_LANES
    void best_full_tags(const float* scores, const int32_t* starts, const int32_t* parts,
                        const float* biases, int first, int end, int32_t* chosen)


cdef enum:
    WORDS_AT_ONCE = 48  # whose scores stay in the nearest cache


ctypedef struct Waiting:
    # Words of one coarse tag, whose full tags will be chosen together.
    int size
    int32_t[WORD_LANES] words


cdef class FullTagChoice:
    """First the best coarse tag, and then the best of its full tags.

    A word's scores are those of the coarse tags, and then of parts such as `Case=Nom`. A full tag
    scores its bias plus its parts. Coarse tag i has the full tags from `groups[i]` up to
    `groups[i + 1]`, and full tag j has the columns `parts[starts[j]:starts[j + 1]]`.
    """

    cdef const int32_t* groups
    cdef const int32_t* starts
    cdef const int32_t* parts
    cdef const float* biases
    # The distinct parts of each coarse tag's full tags, end to end, and `parts` as places there.
    cdef const int32_t* own_starts
    cdef const int32_t* own_parts
    cdef const int32_t* places
    cdef object owners
    cdef readonly int n_groups, n_full_tags, n_scores
    cdef readonly dict fields

    def __cinit__(self, groups, starts, parts, biases):
        self.fields = dict(groups=groups, starts=starts, parts=parts, biases=biases)
        self.n_groups, self.n_full_tags = len(groups) - 1, len(starts) - 1
        self.groups = boundaries(groups, self.n_full_tags)
        self.starts = boundaries(starts, len(parts))
        if self.n_groups < 1 or np.diff(groups).min() < 1:
            raise ValueError("a coarse tag has no full tag")
        self.n_scores = max(self.n_groups, parts.max(initial=0) + 1)
        self.parts = indices(parts, len(parts), self.n_groups, self.n_scores)
        self.biases = <float*>data(biases, Of.float32, self.n_full_tags)
        owners = np.repeat(np.arange(self.n_groups), np.diff(starts[groups]))
        pairs, places = np.unique(owners * self.n_scores + parts, return_inverse=True)
        own_starts = np.searchsorted(pairs, np.arange(self.n_groups + 1) * self.n_scores)
        self.owners = [x.astype(np.int32) for x in (own_starts, pairs % self.n_scores, places)]
        self.own_starts = boundaries(self.owners[0], len(pairs))
        self.own_parts = indices(self.owners[1], len(pairs), 0, self.n_scores)
        self.places = indices(self.owners[2], len(parts), 0, len(pairs))

    cdef float* _rows(self, scores) except NULL:
        if scores.ndim != 2 or scores.shape[1] < self.n_scores:
            raise ValueError("a word has too few scores")
        return <float*>data(scores, Of.float32, scores.size)

    cdef inline float _score(self, const float* scores, int full_tag) noexcept nogil:
        cdef float total = self.biases[full_tag]
        cdef int i
        for i in range(self.starts[full_tag], self.starts[full_tag + 1]):
            total += scores[self.parts[i]]
        return total

    def choose(self, inputs, given=None, Dense layer=None):
        """Each word's full tag. `given` has the number of its coarse tag, or -1.

        `inputs` are the words' scores, or the vectors that `layer` makes those of.
        """
        cdef Py_ssize_t start, word, size = len(inputs), stride = inputs.shape[1]
        cdef Py_ssize_t width = stride if layer is None else layer.matrix.n_outputs
        cdef const float* given_scores = NULL
        cdef const uint8_t* vectors = NULL
        if layer is None:
            given_scores = self._rows(inputs)
        else:
            vectors = layer.inputs_in(inputs)
        cdef const int32_t* known = NULL
        if given is not None:
            known = indices(given, size, -1, self.n_groups)
        if width < self.n_scores:
            raise ValueError("a word has too few scores")
        cdef Py_ssize_t n_lanes = self.own_starts[self.n_groups] * WORD_LANES
        arrays = (empty(size, Of.int32), empty(WORDS_AT_ONCE * width + 16, Of.float32),
                  np.zeros(n_lanes, np.float32), empty(self.n_groups * sizeof(Waiting), Of.uint8))
        cdef int32_t* chosen = <int32_t*>data(arrays[0], Of.int32, size)
        cdef float* room = <float*>on_a_line(data(arrays[1], Of.float32, len(arrays[1])))
        cdef float* lanes = <float*>data(arrays[2], Of.float32, n_lanes)
        cdef Waiting* waiting = <Waiting*>data(arrays[3], Of.uint8, len(arrays[3]))
        cdef const float* row
        cdef int i, group
        with nogil:
            for group in range(self.n_groups):
                waiting[group].size = 0
            for word in range(size):
                start = word - word % WORDS_AT_ONCE
                if vectors != NULL and word == start:
                    layer.apply(vectors + word * stride, stride, min(WORDS_AT_ONCE, size - word),
                                room)
                row = room + (word - start) * width
                if vectors == NULL:
                    row = given_scores + word * width
                group = known[word] if known and known[word] >= 0 else best_of(row, self.n_groups)
                for i in range(self.own_starts[group], self.own_starts[group + 1]):
                    lanes[i * WORD_LANES + waiting[group].size] = row[self.own_parts[i]]
                waiting[group].words[waiting[group].size] = word
                waiting[group].size += 1
                if waiting[group].size == WORD_LANES:
                    self._settle(group, &waiting[group], lanes, chosen)
            for group in range(self.n_groups):
                if waiting[group].size:
                    self._settle(group, &waiting[group], lanes, chosen)
        return arrays[0]

    cdef void _settle(self, int group, Waiting* waiting, const float* lanes,
                      int32_t* chosen) noexcept nogil:
        cdef int32_t[WORD_LANES] best
        cdef int lane
        best_full_tags(lanes, self.starts, self.places, self.biases, self.groups[group],
                       self.groups[group + 1], best)
        for lane in range(waiting.size):
            chosen[waiting.words[lane]] = best[lane]
        waiting.size = 0

    def learn(self, scores, groups, full_tags):
        """The log loss, and its gradients for the scores and for the biases.
        `groups` and `full_tags` are the right answers, or -1 where they are not known."""
        cdef const float* row = self._rows(scores)
        cdef Py_ssize_t word, size = len(scores), width = scores.shape[1]
        cdef const int32_t* group = indices(groups, size, -1, self.n_groups)
        cdef const int32_t* full_tag = indices(full_tags, size, -1, self.n_full_tags)
        gradients = np.zeros_like(scores), np.zeros(self.n_full_tags, np.float32)
        scratch = empty(self.n_full_tags, Of.float32)
        cdef float* of_row = self._rows(gradients[0])
        cdef float* of_biases = <float*>data(gradients[1], Of.float32, self.n_full_tags)
        cdef float* errors = <float*>data(scratch, Of.float32, self.n_full_tags)
        cdef int i, j, first, end
        cdef double loss = 0
        with nogil:
            for word in range(size):
                if group[word] >= 0:
                    loss += _softmax_errors(row, self.n_groups, group[word], of_row)
                    first, end = self.groups[group[word]], self.groups[group[word] + 1]
                    if first <= full_tag[word] < end:
                        for i in range(first, end):
                            errors[i] = self._score(row, i)
                        loss += _softmax_errors(
                            errors + first, end - first, full_tag[word] - first, errors + first
                        )
                        for i in range(first, end):
                            of_biases[i] += errors[i]
                            for j in range(self.starts[i], self.starts[i + 1]):
                                of_row[self.parts[j]] += errors[i]
                row, of_row = row + width, of_row + width
        return loss, *gradients


cdef float _softmax_errors(const float* scores, int size, int right, float* errors) noexcept nogil:
    """Writes each class's probability, less 1 for the right one, and returns the loss."""
    cdef float highest = scores[0], total = 0, own = scores[right]
    cdef int i
    for i in range(size):
        highest = max(highest, scores[i])
    for i in range(size):
        # The floor keeps denormal numbers, which are slow, out of the gradients.
        errors[i] = expf(max(scores[i] - highest, -30))
        total += errors[i]
    for i in range(size):
        errors[i] /= total
    errors[right] -= 1
    return logf(total) + highest - own


saved_as("bundle-choice")(FullTagChoice)
