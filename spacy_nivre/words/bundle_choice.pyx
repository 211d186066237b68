"""Chooses a word's bundle of tags from scores for its parts, so that rare bundles share them."""

from libc.math cimport expf, logf
from libc.stdint cimport int32_t

from spacy_nivre.support.arrays cimport boundaries, data, empty, indices
from spacy_nivre.guides.scorer cimport best_of

import numpy as np

from spacy_nivre.support.saved import pickled, saved_as


cdef class BundleChoice:
    """First the best coarse tag, and then the best of its bundles.

    A word's scores are those of the coarse tags, and then of parts such as `Case=Nom`. A bundle
    scores its bias plus its parts. `groups` has where each coarse tag's bundles start, and `starts`
    where each bundle's columns start in `parts`.
    """

    cdef const int32_t* groups
    cdef const int32_t* starts
    cdef const int32_t* parts
    cdef const float* biases
    cdef readonly int n_groups, n_bundles, n_scores
    cdef readonly dict fields

    def __cinit__(self, groups, starts, parts, biases):
        self.fields = dict(groups=groups, starts=starts, parts=parts, biases=biases)
        self.n_groups, self.n_bundles = len(groups) - 1, len(starts) - 1
        self.groups = boundaries(groups, self.n_bundles)
        self.starts = boundaries(starts, len(parts))
        if self.n_groups < 1 or np.diff(groups).min() < 1:
            raise ValueError("a coarse tag has no bundle")
        self.n_scores = max(self.n_groups, parts.max(initial=0) + 1)
        self.parts = indices(parts, len(parts), self.n_groups, self.n_scores)
        self.biases = <float*>data(biases, np.float32, self.n_bundles)

    def __reduce__(self):
        return pickled(self)

    cdef float* _rows(self, scores) except NULL:
        if scores.ndim != 2 or scores.shape[1] < self.n_scores:
            raise ValueError("a word has too few scores")
        return <float*>data(scores, np.float32, scores.size)

    cdef inline float _score(self, const float* scores, int bundle) noexcept nogil:
        cdef float total = self.biases[bundle]
        cdef int i
        for i in range(self.starts[bundle], self.starts[bundle + 1]):
            total += scores[self.parts[i]]
        return total

    def choose(self, scores, given=None):
        """Each word's bundle. `given` has the number of its coarse tag, or -1."""
        cdef float* rows = self._rows(scores)
        cdef float* row
        cdef Py_ssize_t word, size = len(scores), width = scores.shape[1]
        cdef const int32_t* known = NULL
        if given is not None:
            known = indices(given, size, -1, self.n_groups)
        result = empty(size, np.int32)
        cdef int32_t* chosen = <int32_t*>data(result, np.int32, size)
        scratch = empty(self.n_bundles, np.float32)
        cdef float* totals = <float*>data(scratch, np.float32, self.n_bundles)
        cdef int i, group, first, count
        with nogil:
            for word in range(size):
                row = rows + word * width
                group = best_of(row, self.n_groups)
                if known != NULL and known[word] >= 0:
                    group = known[word]
                first, count = self.groups[group], self.groups[group + 1] - self.groups[group]
                for i in range(count):
                    totals[i] = self._score(row, first + i)
                chosen[word] = first + best_of(totals, count)
        return result

    def learn(self, scores, groups, bundles):
        """The loss of the right coarse tags and bundles, which are -1 where they are not known.
        Then its gradients for the scores and for the biases."""
        cdef const float* row = self._rows(scores)
        cdef Py_ssize_t word, size = len(scores), width = scores.shape[1]
        cdef const int32_t* group = indices(groups, size, -1, self.n_groups)
        cdef const int32_t* bundle = indices(bundles, size, -1, self.n_bundles)
        gradients = np.zeros_like(scores), np.zeros(self.n_bundles, np.float32)
        scratch = empty(self.n_bundles, np.float32)
        cdef float* of_row = self._rows(gradients[0])
        cdef float* of_biases = <float*>data(gradients[1], np.float32, self.n_bundles)
        cdef float* errors = <float*>data(scratch, np.float32, self.n_bundles)
        cdef int i, j, first, end
        cdef double loss = 0
        with nogil:
            for word in range(size):
                if group[word] >= 0:
                    loss += _softmax_errors(row, self.n_groups, group[word], of_row)
                    first, end = self.groups[group[word]], self.groups[group[word] + 1]
                    if first <= bundle[word] < end:
                        for i in range(first, end):
                            errors[i] = self._score(row, i)
                        loss += _softmax_errors(
                            errors + first, end - first, bundle[word] - first, errors + first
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


saved_as("bundle-choice")(BundleChoice)
