from libc.stdint cimport int32_t, uint16_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport PREFETCH
from spacy_nivre.features.templates cimport MAX_ARITY, Templates


cdef enum:
    MAX_INPUTS = 256  # so that a sum of bytes fits in 16 bits
    MAX_WIDTH = 512


cdef extern from "find_rows.h" nogil:
    enum: PLAN_FEATURES
    enum: PLAN_HASHED
    enum: PLAN_ARITY

    ctypedef struct Plan:
        uint32_t* features
        uint32_t* lasts
        uint32_t* first_rows
        uint32_t** terms
        uint32_t* first_cells
        uint64_t** multipliers
        uint64_t* shifts
        int n_direct, arity

    bint has_wide_vectors()
    void follow_plan(const Plan* plan, const uint32_t* values, uint32_t* rows)


ctypedef struct Direct:
    uint32_t feature, last, first_row


ctypedef struct Hashed:
    uint32_t end  # of its terms
    uint32_t shift, first_cell, first_row


ctypedef struct Term:
    uint64_t multiplier
    uint32_t feature


cdef class Inputs:
    cdef Direct[MAX_INPUTS] direct
    cdef Hashed[MAX_INPUTS] hashed
    cdef Term[MAX_INPUTS * MAX_ARITY] terms
    cdef Plan plan
    cdef bint has_plan
    cdef const uint16_t* cells
    cdef int n_direct, n_hashed
    cdef readonly int size, n_features, n_rows
    cdef readonly list groups
    cdef readonly dict fields

    cdef bint _make_plan(self) noexcept


cdef inline void find_cells(Inputs inputs, const uint32_t* values, uint32_t* rows) noexcept nogil:
    """Writes the rows of the direct templates, and then the cells of the hashed ones."""
    cdef const Direct* direct = inputs.direct
    cdef const Hashed* hashed = inputs.hashed
    cdef const Term* terms = inputs.terms
    cdef int i, n_direct = inputs.n_direct, n_hashed = inputs.n_hashed
    cdef uint32_t term = 0
    cdef uint64_t key
    for i in range(n_hashed):
        key = 0
        while term < hashed[i].end:
            key += values[terms[term].feature] * terms[term].multiplier
            term += 1
        rows[n_direct + i] = hashed[i].first_cell + (key >> hashed[i].shift)
        PREFETCH(inputs.cells + rows[n_direct + i])
    for i in range(n_direct):
        rows[i] = direct[i].first_row + min(values[direct[i].feature], direct[i].last)


cdef inline void read_cells(Inputs inputs, uint32_t* rows) noexcept nogil:
    """Turns the cells of `find_cells` into rows."""
    cdef int i
    rows += inputs.n_direct
    for i in range(inputs.n_hashed):
        rows[i] = inputs.hashed[i].first_row + inputs.cells[rows[i]]


cdef inline void find_rows(Inputs inputs, const uint32_t* values, uint32_t* rows) noexcept nogil:
    find_cells(inputs, values, rows)
    read_cells(inputs, rows)
