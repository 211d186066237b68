"""A sum of small integer weights, one row for each value of each template. See weight_table.h."""

from libc.stdint cimport int8_t, int16_t, int32_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport Of, aligned, data, indices
from spacy_nivre.features.templates cimport Templates
from spacy_nivre.guides.scorer cimport MAX_CLASSES, NEVER, Query, Scorer

import numpy as np

from spacy_nivre.support.saved import saved_as

# Steps up to the largest weight. More gain no accuracy and compress worse; dense rows are bytes.
LEVELS, WIDE_LEVELS = 511, 127


cdef extern from "weight_table.h" nogil:
    enum:
        NARROW
        SPARSE
        LANES

    ctypedef struct Slot:
        uint32_t check
        int16_t cells[6]

    ctypedef struct Table:
        const uint32_t* buckets
        const Slot* slots
        const int8_t* dense
        uint32_t n_buckets
        uint32_t n_slots
        int row_width

    uint32_t bucket_of(uint64_t key, uint32_t n_buckets)
    uint32_t slot_of(uint64_t key, uint32_t bucket, uint32_t n_slots)
    uint32_t dense_row(const Slot* slot)
    uint32_t filter_bits(uint64_t key)
    void fetch_buckets(const Table* table, const uint64_t* keys, int n_keys)
    void fetch_slots(const Table* table, const uint64_t* keys, int n_keys, uint32_t* found)
    void fetch_rows(const Table* table, uint64_t* keys, uint32_t* found, int n_keys, int* counts)
    void add_narrow(const Table* table, const uint64_t* keys, const uint32_t* found, int n_keys,
                    int32_t* sums)
    void add_wide(const Table* table, const uint64_t* sparse, const uint32_t* rows,
                  const int* counts, int32_t* sums)
    int highest_sum(const int32_t* sums, int size)
    int clear_winner(const int32_t* sums, int size, int32_t lead)


cdef enum:
    CACHED_BUCKETS = 20_000  # so few stay in the cache, and need no stage of their own


cdef class LinearScorer(Scorer):
    """A linear classifier, as `from_weights` builds it. Column i scores `classes[i]`."""

    cdef Templates templates
    cdef Table table
    cdef const int32_t* classes
    cdef int n_columns
    cdef float scale

    def __init__(self, Templates templates not None, int n_classes, classes, float scale,
                 pilots, slots, dense):
        self.set_shape(templates.n_features, n_classes)
        self.templates, self.scale, self.n_columns = templates, scale, len(classes)
        if not (1 <= self.n_columns <= n_classes and len(pilots) and len(slots) and len(dense)):
            raise ValueError("a table of weights is empty")
        slots, dense = aligned(slots), aligned(dense)
        self.fields = dict(templates=templates, n_classes=n_classes, classes=classes, scale=scale,
                           pilots=pilots, slots=slots, dense=dense)
        self.classes = indices(classes, self.n_columns, 0, n_classes)
        self.table.n_buckets, self.table.n_slots = len(pilots), len(slots)
        self.table.row_width = _row_width(self.n_columns)
        self.table.buckets = <const uint32_t*>data(pilots, Of.uint32, len(pilots))
        self.table.slots = <const Slot*>data(slots, Of.int16, 8 * len(slots))
        self.table.dense = <const int8_t*>data(dense, Of.int8, len(dense) * self.table.row_width)
        cdef const Slot* slot
        cdef uint32_t i, n_dense = len(dense)
        cdef int cell
        cdef bint sound = True
        for i in range(self.table.n_slots if self.n_columns > NARROW else 0):
            slot = &self.table.slots[i]
            if slot.cells[0] < 0:
                sound &= dense_row(slot) < n_dense
            else:
                for cell in range(SPARSE):
                    sound &= 0 <= slot.cells[2 * cell] < self.n_columns
        if not sound:
            raise ValueError("a slot points outside its table")

    def reasons(self, values, int chosen, int rival):
        cdef int32_t[MAX_CLASSES] sums
        cdef Query query
        classes = self.fields["classes"].tolist()
        reasons = []
        for group, key in zip(self.templates.groups, self.templates.keys(values.reshape(1, -1))[0]):
            query.keys[0], query.n_keys = key, 1
            fetch_slots(&self.table, query.keys, 1, query.rows)
            self.gather(&query)
            self._add(&query, sums)
            weight = sums[<int>classes.index(chosen)] if chosen in classes else 0
            weight -= sums[<int>classes.index(rival)] if rival in classes else 0
            if weight:
                reasons.append(("", group, weight * self.scale))
        return reasons

    cdef void begin(self, Query* query) noexcept nogil:
        query.scorer, query.n_keys = <void*>self, self.templates.size
        self.templates.hash(query.values, query.keys)
        if self.table.n_buckets > CACHED_BUCKETS:
            fetch_buckets(&self.table, query.keys, query.n_keys)
        else:
            fetch_slots(&self.table, query.keys, query.n_keys, query.rows)

    cdef void fetch(self, Query* query) noexcept nogil:
        if self.table.n_buckets > CACHED_BUCKETS:
            fetch_slots(&self.table, query.keys, query.n_keys, query.rows)

    cdef void gather(self, Query* query) noexcept nogil:
        if self.n_columns > NARROW:
            fetch_rows(&self.table, query.keys, query.rows, query.n_keys, query.counts)

    cdef inline void _add(self, Query* query, int32_t* sums) noexcept nogil:
        if self.n_columns <= NARROW:
            add_narrow(&self.table, query.keys, query.rows, query.n_keys, sums)
        else:
            add_wide(&self.table, query.keys, query.rows, query.counts, sums)

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef int32_t[MAX_CLASSES] sums
        cdef int i
        self._add(query, sums)
        if self.n_columns < self.n_classes:
            for i in range(self.n_classes):
                scores[i] = NEVER
        for i in range(self.n_columns):
            scores[self.classes[i]] = sums[i] * self.scale

    cdef int choose(self, Query* query) noexcept nogil:
        cdef int32_t[MAX_CLASSES] sums
        self._add(query, sums)
        return self.classes[highest_sum(sums, self.n_columns)]

    cdef int choose_if_sure(self, Query* query, float lead) noexcept nogil:
        cdef int32_t[MAX_CLASSES] sums
        cdef float steps = lead / self.scale
        self._add(query, sums)
        cdef int best = clear_winner(sums, self.n_columns, <int>steps if 0 <= steps < 1e9 else 0)
        return -1 if best < 0 else self.classes[best]


def from_weights(Templates templates, int n_classes, classes, keys, rows, columns, weights):
    """A scorer in which `keys[rows[i]]` gives `weights[i]` to `classes[columns[i]]`.

    `rows` must be sorted.
    """
    top = LEVELS if len(classes) <= NARROW else WIDE_LEVELS
    scale = float(np.abs(weights).max(initial=0)) / top or 1.0
    levels = np.rint(weights / scale).astype(np.int16)
    kept = levels != 0
    rows, columns, levels = rows[kept], columns[kept], levels[kept]
    used, firsts, rows, counts = np.unique(
        rows, return_index=True, return_inverse=True, return_counts=True
    )
    keys = keys[used]
    cells = np.zeros((len(keys), 8), np.int16)
    cells.view(np.uint32)[:, 0] = keys.astype(np.uint32)
    is_dense = (counts > SPARSE) & (len(classes) > NARROW)
    dense = np.zeros((max(is_dense.sum(), 1), _row_width(len(classes))), np.int8)
    if len(classes) <= NARROW:
        np.add.at(cells.view(np.int64)[:, 1], rows, levels << 16 * columns.astype(np.int64))
    else:
        dense_rows = np.cumsum(is_dense) - 1
        cells[is_dense, 2] = -1
        cells.view(np.uint32)[is_dense, 3] = dense_rows[is_dense]
        many = is_dense[rows]
        dense[dense_rows[rows[many]], columns[many]] = levels[many]
        few = ~many
        pairs = 2 + 2 * (np.arange(len(rows)) - firsts[rows])[few]
        cells[rows[few], pairs] = columns[few]
        cells[rows[few], pairs + 1] = levels[few]
    n_slots, placed = len(keys) + len(keys) // 16 + 1, None
    while (placed := _place_keys(keys, n_slots)) is None:
        n_slots += n_slots // 4 + 1
    pilots, places = placed
    slots = np.zeros((n_slots, 8), np.int16)
    slots[places] = cells
    classes = np.asarray(classes, np.int32)
    return LinearScorer(templates, n_classes, classes, scale, pilots, slots, dense)


cdef int _row_width(int n_columns) noexcept:
    return (n_columns + LANES - 1) // LANES * LANES


cdef object _place_keys(keys, uint32_t n_slots):
    """For each bucket, largest first, finds a multiplier that sends its keys to free slots."""
    cdef uint32_t i, n_keys = len(keys), n_buckets = n_slots // 3 + 1
    cdef const uint64_t* key = <const uint64_t*>data(keys, Of.uint64, n_keys)
    buckets, places = np.empty(n_keys, np.int32), np.empty(n_keys, np.int32)
    cdef int32_t* bucket = <int32_t*>data(buckets, Of.int32, n_keys)
    cdef int32_t* place = <int32_t*>data(places, Of.int32, n_keys)
    for i in range(n_keys):
        bucket[i] = bucket_of(key[i], n_buckets)
    ordering = np.lexsort((buckets, -np.bincount(buckets, minlength=1)[buckets])).astype(np.int32)
    pilots, occupancy = np.zeros(n_buckets, np.uint32), np.zeros(n_slots, np.int8)
    cdef const int32_t* order = <const int32_t*>data(ordering, Of.int32, n_keys)
    cdef uint32_t* pilot = <uint32_t*>data(pilots, Of.uint32, n_buckets)
    cdef char* taken = <char*>data(occupancy, Of.int8, n_slots)
    cdef uint32_t start = 0, end, multiplier, attempt = 0
    with nogil:
        for i in range(n_keys):
            pilot[bucket[i]] |= filter_bits(key[i])
        while start < n_keys and attempt <= 0xFFFF:
            end, multiplier = start, pilot[bucket[order[start]]] | (attempt * 40503) & 0xFFFF
            while end < n_keys and bucket[order[end]] == bucket[order[start]]:
                place[order[end]] = slot_of(key[order[end]], multiplier, n_slots)
                if taken[place[order[end]]]:
                    break
                taken[place[order[end]]] = True
                end += 1
            else:
                pilot[bucket[order[start]]] = multiplier
                start, attempt = end, 0
                continue
            for i in range(start, end):
                taken[place[order[i]]] = False
            attempt += 1
    return (pilots, places) if start == n_keys else None


saved_as("linear-scorer")(LinearScorer)
