"""The k nearest distances, found in a trie of the instances.

Each level of the trie tests one feature. The search takes the matching branch first, and leaves
any branch that is already further away than the k-th distance so far.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, fabs, log
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from spacy_nivre.support.arrays cimport Of, data, indices
from spacy_nivre.features.key_index cimport KeyIndex, find
from spacy_nivre.features.templates cimport MAX_FEATURES
from spacy_nivre.guides.scorer cimport MAX_CLASSES, NEVER, Query, Scorer

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef enum:
    MAX_K = 101
    TABLED = 256  # a feature with at most so many values has its distances worked out in advance

cdef double SAME = 1e-12  # distances this close are one distance


ctypedef struct Level:
    const int32_t* values    # of its nodes, numbered from 0
    const int32_t* children  # node i has those from children[i] to children[i + 1]
    const double* shares     # each value's share of each class; NULL for the overlap metric
    const double* table
    int n_values, first_number, feature
    double weight


ctypedef struct Neighbours:
    int[MAX_FEATURES] wanted  # the state's value at each level, or -1 if training never saw it
    double[MAX_K] distances
    int[MAX_K] rows           # of `votes`
    int[MAX_K] examples
    double* votes
    int size, k
    double limit


cdef class MemoryScorer(Scorer):
    """The training instances, of which the nearest vote on each class."""

    cdef Level[MAX_FEATURES] levels
    cdef KeyIndex numbers
    cdef const int32_t* classes
    cdef const double* priors
    cdef int k
    cdef bint by_distance
    cdef list kept
    cdef object order

    def __init__(self, int n_classes, values, classes, weights, bint mvdm, int k, bint by_distance):
        self.set_shape(values.shape[1], n_classes)
        indices(classes, len(values), 0, n_classes)
        data(values, Of.uint32, values.size)
        if not (1 <= k < MAX_K and len(values) and weights.shape == (self.n_features,)
                and (weights >= 0).all() and self.n_features):
            raise ValueError("the memory's settings are out of range")
        self.fields = dict(n_classes=n_classes, values=values, classes=classes, weights=weights,
                           mvdm=mvdm, k=k, by_distance=by_distance)
        self.k, self.by_distance, self.numbers, self.kept = k, by_distance, KeyIndex(), []
        columns = [np.unique(column, return_inverse=True) for column in values.T]
        # Features with few values and much weight come first, where they cut off most.
        features = np.argsort([-w / len(c[0]) for w, c in zip(weights, columns)], kind="stable")
        self.order = np.lexsort([columns[feature][1] for feature in features[::-1]])
        self.classes = <const int32_t*>self._keep(classes[self.order], np.int32)
        self.priors = <const double*>self._keep(
            np.bincount(classes, minlength=n_classes) / len(classes), np.float64
        )
        cdef Level* level = self.levels
        opens = np.arange(len(values)) == 0
        for depth, feature in enumerate(features):
            known, numbers = columns[feature]
            level = &self.levels[<int>depth]
            level.feature, level.weight, level.n_values = feature, weights[feature], len(known)
            level.first_number = self.numbers.size
            self.numbers.add_all(known.astype(np.uint64) | np.uint64(depth << 32))
            if mvdm:
                self._measure_values(level, numbers, classes)
            numbers, parents = numbers[self.order], np.flatnonzero(opens)
            opens[1:] |= numbers[1:] != numbers[:-1]
            level.values = <const int32_t*>self._keep(numbers[opens], np.int32)
            if depth:
                firsts = np.append((np.cumsum(opens) - 1)[parents], opens.sum())
                (level - 1).children = <const int32_t*>self._keep(firsts, np.int32)
        # The last level's children are the instances themselves.
        firsts = np.append(np.flatnonzero(opens), len(values))
        level.children = <const int32_t*>self._keep(firsts, np.int32)

    cdef void* _keep(self, array, dtype) except NULL:
        self.kept.append(np.ascontiguousarray(array, dtype))
        return data(self.kept[-1], Of.int32 if dtype is np.int32 else Of.float64, array.size)

    cdef int _measure_values(self, Level* level, numbers, classes) except -1:
        if <double>level.n_values * self.n_classes > 1e8:
            raise ValueError("too many values and classes for the metric 'mvdm'")
        shares = np.zeros((level.n_values, self.n_classes))
        np.add.at(shares, (numbers, classes), 1)
        level.shares = <const double*>self._keep(shares / shares.sum(axis=1)[:, None], np.float64)
        cdef int a, b
        cdef double* table
        if level.n_values <= TABLED:
            table = <double*>self._keep(np.empty(level.n_values * level.n_values), np.float64)
            for a in range(level.n_values):
                for b in range(level.n_values):
                    table[a * level.n_values + b] = _difference(level, a, b, self.n_classes)
            level.table = table
        return 0

    def reasons(self, values, int chosen, int rival):
        cdef Neighbours near
        if not self._find(<uint32_t*>data(values, Of.uint32, self.n_features), &near, self.k):
            raise MemoryError()
        reasons = []
        cdef int i
        for i in range(near.size):
            example = self.fields["values"][self.order[near.examples[i]]]
            counts = [near.votes[near.rows[i] * self.n_classes + c] for c in range(self.n_classes)]
            note = (f"of {sum(counts):.0f} at distance {near.distances[i]:.3f}, "
                    f"{counts[chosen]:.0f} agree and {counts[rival]:.0f} take the runner-up")
            differing = tuple(np.flatnonzero(example != values).tolist())
            reasons.append((note + "; one lacks" * bool(differing), differing, None))
        free(near.votes)
        return reasons

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef double[MAX_CLASSES] votes, more
        cdef double total = 0
        cdef double* final = votes
        cdef int i
        # As in TiMBL, a tie goes to the next distance, and then to the more frequent class.
        cdef bint tied = self._vote(query.values, self.k, votes)
        if tied and not self._vote(query.values, self.k + 1, more):
            final = more
        for i in range(self.n_classes):
            total += final[i]
        for i in range(self.n_classes):
            scores[i] = NEVER
            if self.priors[i] > 0:
                scores[i] = log(final[i] / max(total, DBL_EPSILON) + 1e-5 * self.priors[i])

    cdef bint _vote(self, const uint32_t* values, int k, double* votes) noexcept nogil:
        """Returns whether the best classes tie."""
        cdef Neighbours near
        cdef int i, c, n_best = 0
        cdef double weight, best = 0
        memset(votes, 0, self.n_classes * sizeof(double))
        if not self._find(values, &near, k):
            return False
        for i in range(near.size):
            weight = 1 / (near.distances[i] + DBL_EPSILON) if self.by_distance else 1
            for c in range(self.n_classes):
                votes[c] += weight * near.votes[near.rows[i] * self.n_classes + c]
        free(near.votes)
        for c in range(self.n_classes):
            best = max(best, votes[c])
        for c in range(self.n_classes):
            n_best += votes[c] == best
        return n_best > 1

    cdef bint _find(self, const uint32_t* values, Neighbours* near, int k) noexcept nogil:
        """The caller frees `near.votes`."""
        cdef int depth, number
        near.size, near.k, near.limit = 0, k, INFINITY
        near.votes = <double*>malloc(k * self.n_classes * sizeof(double))
        if near.votes == NULL:
            return False
        for depth in range(self.n_features):
            number = find(self.numbers, <uint64_t>depth << 32 | values[self.levels[depth].feature])
            near.wanted[depth] = number - self.levels[depth].first_number if number >= 0 else -1
        self._search(near, 0, 0, self.levels[0].n_values, 0)
        return True

    cdef void _search(self, Neighbours* near, int depth, int first, int end,
                      double distance) noexcept nogil:
        if depth == self.n_features:
            self._count(near, first, end, distance)
            return
        cdef const Level* level = &self.levels[depth]
        cdef const int32_t* children = level.children
        cdef int node, middle, wanted = near.wanted[depth], match = first, above = end
        cdef double further = distance + level.weight
        while match < above:
            middle = (match + above) // 2
            if level.values[middle] < wanted:
                match = middle + 1
            else:
                above = middle
        if match < end and level.values[match] == wanted:
            self._search(near, depth + 1, children[match], children[match + 1], distance)
        cdef bint measured = level.shares != NULL and wanted >= 0
        for node in range(first, end):
            if level.values[node] == wanted:
                continue
            if measured and level.table != NULL:
                further = distance + level.table[wanted * level.n_values + level.values[node]]
            elif measured:
                further = distance + _difference(level, wanted, level.values[node], self.n_classes)
            if further <= near.limit:
                self._search(near, depth + 1, children[node], children[node + 1], further)
            elif not measured:
                return

    cdef void _count(self, Neighbours* near, int first, int end, double distance) noexcept nogil:
        cdef int i, row, place = 0
        while place < near.size and near.distances[place] < distance - SAME:
            place += 1
        if place == near.k:
            return
        if place == near.size or near.distances[place] > distance + SAME:
            row = near.size if near.size < near.k else near.rows[near.k - 1]
            near.size = min(near.size + 1, near.k)
            for i in range(near.size - 1, place, -1):
                near.distances[i], near.rows[i] = near.distances[i - 1], near.rows[i - 1]
                near.examples[i] = near.examples[i - 1]
            near.distances[place], near.rows[place], near.examples[place] = distance, row, first
            memset(near.votes + row * self.n_classes, 0, self.n_classes * sizeof(double))
            if near.size == near.k:
                near.limit = near.distances[near.k - 1] + SAME
        for i in range(first, end):
            near.votes[near.rows[place] * self.n_classes + self.classes[i]] += 1


cdef inline double _difference(const Level* level, size_t a, size_t b,
                               int n_classes) noexcept nogil:
    """The modified value difference metric (Cost and Salzberg 1993), from 0 to the weight."""
    cdef double total = 0
    cdef int c
    for c in range(n_classes):
        total += fabs(level.shares[a * n_classes + c] - level.shares[b * n_classes + c])
    return level.weight * total / 2


saved_as("memory-scorer")(MemoryScorer)
