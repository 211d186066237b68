"""A trained network: a sum of rows of 8-bit weights, its positive part, and a linear layer."""

from libc.stdint cimport int16_t, int32_t, uint8_t, uint32_t

from spacy_nivre.support.arrays cimport PREFETCH, Of, aligned, boundaries, data, indices
from spacy_nivre.guides.network.inputs cimport (
    MAX_INPUTS, MAX_WIDTH, Inputs, find_cells, follow_plan, read_cells,
)
from spacy_nivre.guides.scorer cimport MAX_CLASSES, NEVER, Query, Scorer

import numpy as np

from spacy_nivre.support.saved import saved_as

ROW_LEVELS, OUTPUT_LEVELS = 127, 511
CACHED_ROWS = 400


cdef extern from "layers.h" nogil:
    void hidden_layer(const uint8_t* table, size_t width, const uint32_t* rows, int n_rows,
                      int16_t* hidden)
    int output_layer(const int16_t* hidden, const int16_t* weights, size_t width, int size,
                     int32_t* sums)
    int plain_highest(const int32_t* sums, int size)


cdef class NetworkScorer(Scorer):
    """`rows`, `outputs` and `edges` are as a Learner's, and `from_weights` makes them integers.

    A class's score is its group's, minus its distance behind the group's best class. Only the
    `kept` classes are scored; None keeps all. A query's `keys` hold the hidden layer.
    """

    cdef Inputs inputs
    cdef const uint8_t* table
    # The output layer is in blocks of slots: one block for each group's classes, and last one for
    # the groups themselves. A block is filled up to a multiple of 4 with copies of its first slot.
    cdef const int16_t* output
    cdef const int32_t* block
    cdef const int32_t* meaning  # each slot's class or group
    cdef const int32_t* edge
    cdef object arrays
    cdef size_t width
    cdef int n_groups, n_large, n_large_direct
    cdef int[MAX_INPUTS] large  # the templates with too many rows to stay in the cache
    cdef float scale

    def __init__(self, Inputs inputs not None, edges, rows, outputs, float scale, kept=None):
        self.n_groups, self.width = len(edges) - 1, rows.shape[1]
        self.set_shape(inputs.n_features, len(outputs) - self.n_groups)
        self.edge = boundaries(edges, self.n_classes)
        if (self.width % 32 or not 0 < self.width <= MAX_WIDTH or np.diff(edges).min() < 1
                or not -OUTPUT_LEVELS <= outputs.min() <= outputs.max() <= OUTPUT_LEVELS):
            raise ValueError("the network's shape is wrong")
        rows = aligned(rows)
        self.table = <uint8_t*>data(rows, Of.uint8, inputs.n_rows * self.width)
        self._lay_out(edges, outputs, np.arange(self.n_classes) if kept is None else kept)
        self.inputs, self.scale = inputs, scale
        sizes = inputs.fields["sizes"][np.argsort(inputs.fields["bits"] > 0, kind="stable")]
        for template in np.flatnonzero(sizes > CACHED_ROWS):
            self.large[self.n_large] = template
            self.n_large += 1
            self.n_large_direct += template < inputs.n_direct
        self.groups = np.repeat(np.arange(self.n_groups), np.diff(edges))
        self.fields = dict(
            inputs=inputs, edges=edges, rows=rows, outputs=outputs, scale=scale, kept=kept
        )

    cdef _lay_out(self, edges, outputs, kept):
        blocks = [*np.split(kept, np.searchsorted(kept, edges[1:-1])), np.arange(self.n_groups)]
        if np.diff(kept, prepend=-1, append=self.n_classes).min() < 1 or not all(map(len, blocks)):
            raise ValueError("the network must keep a class of each group, in order")
        blocks = [np.append(own, own[:1].repeat(-len(own) & 3)) for own in blocks]
        starts = np.cumsum([0, *map(len, blocks)], dtype=np.int32)
        meanings = np.concatenate(blocks).astype(np.int32)
        weights = aligned(outputs[meanings + self.n_groups * (np.arange(starts[-1]) < starts[-2])])
        self.output = <int16_t*>data(weights, Of.int16, len(meanings) * self.width)
        self.meaning = indices(meanings, len(meanings), 0, self.n_classes)
        self.block, self.arrays = boundaries(starts, len(meanings)), (weights, meanings, starts)

    def without_rare_classes(self, chosen, double share):
        """A scorer that drops each class with under this share of the `chosen` ones."""
        counts, edges = np.bincount(chosen, minlength=self.n_classes), self.fields["edges"]
        is_kept = counts >= max(share * len(chosen), 1)
        is_kept[edges[:-1] + [own.argmax() for own in np.split(counts, edges[1:-1])]] = True
        return NetworkScorer(**self.fields | {"kept": np.flatnonzero(is_kept).astype(np.int32)})

    def reasons(self, values, int chosen, int rival):
        """Given the active units, the network is linear, so the lead is a sum over templates."""
        rows = self.fields["rows"][self.inputs.rows(values.reshape(1, -1))[0]].astype(int) - 128
        rows, outputs = rows[:, _unit_order(self.width)], self.fields["outputs"].astype(int)
        ours, theirs = self.groups[chosen], self.groups[rival]
        if ours == theirs:
            ours, theirs = self.n_groups + chosen, self.n_groups + rival
        shares = rows @ ((outputs[ours] - outputs[theirs]) * (rows.sum(axis=0) > 0)) * self.scale
        return [("", *pair) for pair in zip(self.inputs.groups, shares.tolist()) if pair[1]]

    cdef void begin(self, Query* query) noexcept nogil:
        query.scorer = <void*>self
        cdef int i
        if self.inputs.has_plan:
            follow_plan(&self.inputs.plan, query.values, query.rows)
            for i in range(self.inputs.n_direct, self.inputs.size):
                PREFETCH(self.inputs.cells + query.rows[i])
        else:
            find_cells(self.inputs, query.values, query.rows)
        self._prefetch(query, 0, self.n_large_direct)

    cdef void fetch(self, Query* query) noexcept nogil:
        read_cells(self.inputs, query.rows)
        self._prefetch(query, self.n_large_direct, self.n_large)

    cdef inline void _prefetch(self, Query* query, int first, int end) noexcept nogil:
        cdef int i
        cdef const uint8_t* row
        for i in range(first, end):
            row = self.table + query.rows[self.large[i]] * self.width
            PREFETCH(row)
            PREFETCH(row + self.width - 1)

    cdef void gather(self, Query* query) noexcept nogil:
        hidden_layer(self.table, self.width, query.rows, self.inputs.size, <int16_t*>query.keys)

    cdef inline int _sums(self, Query* query, int block, int32_t* sums) noexcept nogil:
        """Writes the sums of a block's slots, and returns the place of the best."""
        cdef int first = self.block[block], size = self.block[block + 1] - first
        cdef const int16_t* weights = self.output + first * self.width
        return output_layer(<int16_t*>query.keys, weights, self.width, size, sums)

    cdef void answer_groups(self, Query* query, float* scores) noexcept nogil:
        cdef int32_t[MAX_CLASSES] sums
        cdef int i
        self._sums(query, self.n_groups, sums)
        for i in range(self.n_groups):
            scores[i] = sums[i] * self.scale

    cdef int choose_in_group(self, Query* query, int group) noexcept nogil:
        cdef int32_t[MAX_CLASSES] sums
        cdef const int32_t* classes = self.meaning + self.block[group]
        return classes[0 if classes[0] == classes[1] else self._sums(query, group, sums)]

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef int32_t[MAX_CLASSES] of_groups, sums
        cdef int group, i, first, best
        cdef float top, behind
        for i in range(self.n_classes):
            scores[i] = NEVER
        self._sums(query, self.n_groups, of_groups)
        for group in range(self.n_groups):
            first, top = self.block[group], of_groups[group] * self.scale
            if self.meaning[first] == self.meaning[first + 1]:
                scores[self.meaning[first]] = top
                continue
            best = self._sums(query, group, sums)
            for i in range(self.block[group + 1] - first):
                behind = <float>(<double>sums[best] - sums[i]) * self.scale
                scores[self.meaning[first + i]] = top - behind

    cdef int choose(self, Query* query) noexcept nogil:
        cdef int32_t[MAX_CLASSES] sums
        return self.choose_in_group(query, self._sums(query, self.n_groups, sums))

    cdef int choose_with_rival(self, Query* query, float doubt, int* rival) noexcept nogil:
        """The rival is the first class of the second best group."""
        cdef int32_t[MAX_CLASSES] sums
        cdef int best = self._sums(query, self.n_groups, sums)
        cdef float lowest = sums[best] * self.scale - doubt
        sums[best] = -0x7FFFFFFF
        cdef int second = plain_highest(sums, self.n_groups)
        rival[0] = self.edge[second] if sums[second] * self.scale > lowest else -1
        return self.choose_in_group(query, best)


def _unit_order(width):
    """For each unit of the hidden layer, its column in the rows. See layers.h."""
    return np.arange(width).reshape(-1, 16, 2).transpose(0, 2, 1).ravel()


def from_weights(Inputs inputs, edges, rows, outputs):
    """Quantizes a Learner's weights. Each hidden unit's scale is folded into its output weights."""
    steps = np.abs(rows).max(axis=0).clip(1e-6) / ROW_LEVELS
    outputs = (outputs * steps)[:, _unit_order(rows.shape[1])]
    scale = float(np.abs(outputs).max()) / OUTPUT_LEVELS or 1.0
    levels = (np.rint(rows / steps) + 128).astype(np.uint8)
    return NetworkScorer(inputs, edges, levels, np.rint(outputs / scale).astype(np.int16), scale)


saved_as("network-scorer")(NetworkScorer)
