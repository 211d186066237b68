"""One-against-one: each pair of classes has a classifier, and the class with most wins is best."""

from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport PREFETCH, Of, boundaries, data, indices
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.templates cimport Templates
from spacy_nivre.guides.scorer cimport MAX_CLASSES, NEVER, Query, Scorer

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef class VotingScorer(Scorer):
    """A vote among classifiers of pairs of classes.

    Pairs come in LIBSVM's order: (0, 1), (0, 2), ... A positive decision favours the first.
    """

    cdef Templates templates
    cdef const int32_t* classes
    cdef const double* intercepts
    cdef const int32_t* starts
    cdef const int32_t* pairs
    cdef int n_voted, n_pairs

    def __init__(self, Templates templates not None, int n_classes, classes, intercepts, starts,
                 pairs):
        self.set_shape(templates.n_features, n_classes)
        self.fields = dict(templates=templates, n_classes=n_classes, classes=classes,
                           intercepts=intercepts)
        if not 2 <= len(classes) <= self.n_classes:
            raise ValueError("a vote needs two classes")
        self.templates, self.n_voted = templates, len(classes)
        self.n_pairs = self.n_voted * (self.n_voted - 1) // 2
        self.classes = indices(classes, self.n_voted, 0, self.n_classes)
        self.intercepts = <const double*>data(intercepts, Of.float64, self.n_pairs)
        self.starts = boundaries(starts, len(pairs))
        self.pairs = indices(pairs, len(pairs), 0, self.n_pairs)

    cdef void decide(self, Query* query, double* decisions) noexcept nogil:
        """Adds to each pair's decision."""

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef int[MAX_CLASSES] wins
        cdef int i, j, won, pair = 0
        cdef double* decisions = <double*>malloc(self.n_pairs * sizeof(double))
        for i in range(self.n_classes):
            scores[i] = NEVER
        if decisions == NULL:
            return
        memcpy(decisions, self.intercepts, self.n_pairs * sizeof(double))
        self.decide(query, decisions)
        for i in range(self.n_voted):
            wins[i] = i  # each class starts with its votes against the classes before it
        for i in range(self.n_voted):
            won = 0
            for j in range(i + 1, self.n_voted):
                won += decisions[pair] > 0
                wins[j] -= decisions[pair] > 0
                pair += 1
            scores[self.classes[i]] = wins[i] + won
        free(decisions)

    def _pair(self, int chosen, int rival):
        """The number of two classes' pair, and the sign that favours the chosen one; or None."""
        classes = self.fields["classes"].tolist()
        if chosen not in classes or rival not in classes:
            return None
        first, second = sorted([classes.index(chosen), classes.index(rival)])
        number = first * (2 * self.n_voted - first - 1) // 2 + second - first - 1
        return number, 1 if classes[first] == chosen else -1


cdef class PairWeightScorer(VotingScorer):
    """Linear classifiers. The weights of `keys[i]` are those from `starts[i]` to the next."""

    cdef KeyIndex index
    cdef const float* weights

    def __init__(self, templates, n_classes, classes, intercepts, keys, starts, pairs, weights):
        super().__init__(templates, n_classes, classes, intercepts, starts, pairs)
        self.index = KeyIndex(keys)
        self.fields.update(keys=keys, starts=starts, pairs=pairs, weights=weights)
        if len(starts) != self.index.size + 1:
            raise ValueError("the keys do not fit their weights")
        self.weights = <const float*>data(weights, Of.float32, len(pairs))

    def reasons(self, values, int chosen, int rival):
        cdef int i, row
        if (pair := self._pair(chosen, rival)) is None:
            return [("training showed no rival here", (), None)]
        reasons = [("the scores count wins, one against one", (), None)]
        for group, key in zip(self.templates.groups, self.templates.keys(values.reshape(1, -1))[0]):
            row = find(self.index, key)
            for i in range(self.starts[row], self.starts[row + 1]) if row >= 0 else ():
                if self.pairs[i] == pair[0]:
                    reasons.append(("", group, pair[1] * self.weights[i]))
        return reasons

    cdef void begin(self, Query* query) noexcept nogil:
        cdef int i
        query.scorer = <void*>self
        self.templates.hash(query.values, query.keys)
        for i in range(self.templates.size):
            prefetch_entry(self.index, query.keys[i])

    cdef void fetch(self, Query* query) noexcept nogil:
        cdef int i, row
        query.n_keys = 0
        for i in range(self.templates.size):
            row = find(self.index, query.keys[i])
            query.rows[query.n_keys] = row
            query.n_keys += row >= 0
            PREFETCH(self.starts + max(row, 0))

    cdef void gather(self, Query* query) noexcept nogil:
        cdef int i
        for i in range(query.n_keys):
            PREFETCH(self.pairs + self.starts[query.rows[i]])
            PREFETCH(self.weights + self.starts[query.rows[i]])

    cdef void decide(self, Query* query, double* decisions) noexcept nogil:
        cdef int i, j, start, end, n_pairs = self.n_pairs
        cdef const float* weights
        for i in range(query.n_keys):
            start, end = self.starts[query.rows[i]], self.starts[query.rows[i] + 1]
            if end - start == n_pairs:  # a full row is added with vector instructions
                weights = self.weights + start
                for j in range(n_pairs):
                    decisions[j] += weights[j]
            else:
                for j in range(start, end):
                    decisions[self.pairs[j]] += self.weights[j]


cdef class KernelScorer(VotingScorer):
    """Support vectors, as rows of feature values; each has coefficients for some pairs.

    On one-hot vectors every kernel depends only on how many templates match, so `kernel` is a
    table by that number.
    """

    cdef const uint64_t* vectors
    cdef const double* kernel
    cdef const double* coefficients
    cdef Py_ssize_t n_vectors
    cdef object keys

    def __init__(self, templates, n_classes, classes, intercepts, vectors, kernel, starts, pairs,
                 coefficients):
        super().__init__(templates, n_classes, classes, intercepts, starts, pairs)
        if len(starts) != len(vectors) + 1:
            raise ValueError("the support vectors do not fit their coefficients")
        self.n_vectors, self.keys = len(vectors), templates.keys(vectors)
        self.fields.update(vectors=vectors, kernel=kernel, starts=starts, pairs=pairs,
                           coefficients=coefficients)
        self.vectors = <const uint64_t*>data(self.keys, Of.uint64, self.keys.size)
        self.kernel = <const double*>data(kernel, Of.float64, templates.size + 1)
        self.coefficients = <const double*>data(coefficients, Of.float64, len(pairs))

    def reasons(self, values, int chosen, int rival):
        if (pair := self._pair(chosen, rival)) is None:
            return [("training showed no rival here", (), None)]
        kernel, starts, pairs, coefficients = (
            self.fields[name] for name in ("kernel", "starts", "pairs", "coefficients"))
        entries = np.flatnonzero(pairs == pair[0])
        vectors = np.searchsorted(starts, entries, side="right") - 1
        matches = self.keys[vectors] == self.templates.keys(values.reshape(1, -1))
        weights = pair[1] * coefficients[entries] * kernel[matches.sum(axis=1)]
        groups = self.templates.groups
        return [
            ("a support vector that shares",
             tuple(sorted({f for t in np.flatnonzero(matches[best]) for f in groups[t]})),
             float(weights[best]))
            for best in np.argsort(-weights)[:10]
        ]

    cdef void decide(self, Query* query, double* decisions) noexcept nogil:
        cdef const uint64_t* vector = self.vectors
        cdef Py_ssize_t i
        cdef int j, matches, size = self.templates.size
        self.templates.hash(query.values, query.keys)
        for i in range(self.n_vectors):
            matches = 0
            for j in range(size):
                matches += vector[j] == query.keys[j]
            for j in range(self.starts[i], self.starts[i + 1]):
                decisions[self.pairs[j]] += self.coefficients[j] * self.kernel[matches]
            vector += size


saved_as("pair-weight-scorer")(PairWeightScorer)
saved_as("kernel-scorer")(KernelScorer)
