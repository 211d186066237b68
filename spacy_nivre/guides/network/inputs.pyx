"""A network's inputs: each template leads to one row of the hidden layer's weights.

Most features number their values by falling frequency. Such a template is *direct*: its value is
the row, and all the rare values share the last one. Any other is *hashed* to a cell, which holds
the row. There, the rare values share the first.
"""

from spacy_nivre.support.arrays cimport Of, data, indices, mix

import numpy as np

from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.saved import saved_as

MOST_ROWS = 0xFFFF  # of a hashed template
WIDEST = MAX_WIDTH


def hashes(values, group):
    """For each row of feature values, the hash of a template. Its top bits number a cell."""
    keys = np.zeros(len(values), np.uint64)
    for feature in group:
        keys += values[:, feature] * np.array([mix(feature + 1) | 1], np.uint64)
    return keys


cdef class Inputs:
    """Template i has `sizes[i]` rows and, unless `bits[i]` is 0, 2 ** `bits[i]` of the `cells`.

    The attribute `groups` has the templates' features, in the order of the rows that are found.
    """

    def __cinit__(self, Templates templates not None, sizes, bits, cells):
        self.fields = dict(templates=templates, sizes=sizes, bits=bits, cells=cells)
        self.size, self.n_features = templates.size, templates.n_features
        if self.size > MAX_INPUTS:
            raise NivreError(f"a network takes up to {MAX_INPUTS} templates, not {self.size}.")
        cdef const int32_t* size = indices(sizes, self.size, 1, 1 << 22)
        cdef const int32_t* width = indices(bits, self.size, 0, 23)
        self.cells = <uint16_t*>data(cells, Of.uint16, len(cells))
        cdef uint32_t n_terms = 0, n_cells = 0
        cdef int i, feature
        self.groups = []
        for i in np.argsort(bits > 0, kind="stable"):
            self.groups.append(templates.groups[i])
            if not width[i]:
                (feature,) = templates.groups[i]
                _check_feature(feature, self.n_features)
                self.direct[self.n_direct] = Direct(feature, size[i] - 1, self.n_rows)
                self.n_direct += 1
            else:
                for feature in templates.groups[i]:
                    _check_feature(feature, self.n_features)
                    self.terms[n_terms] = Term(mix(feature + 1) | 1, feature)
                    n_terms += 1
                own = cells[n_cells:n_cells + (1 << width[i])]
                if len(own) != 1 << width[i] or own.max() >= size[i]:
                    raise ValueError("a cell points outside its template's rows")
                self.hashed[self.n_hashed] = Hashed(n_terms, 64 - width[i], n_cells, self.n_rows)
                self.n_hashed += 1
                n_cells += 1 << width[i]
            self.n_rows += size[i]
        self.has_plan = has_wide_vectors() and self._make_plan()

    cdef bint _make_plan(self) noexcept:
        cdef int i, term, first = 0
        if max(self.n_features, self.n_direct) > PLAN_FEATURES or self.n_hashed > PLAN_HASHED:
            return False
        self.plan.n_direct = self.n_direct
        for i in range(self.n_direct):
            self.plan.features[i], self.plan.lasts[i] = self.direct[i].feature, self.direct[i].last
            self.plan.first_rows[i] = self.direct[i].first_row
        for i in range(self.n_hashed):
            self.plan.arity = max(self.plan.arity, <int>self.hashed[i].end - first)
            if self.plan.arity > PLAN_ARITY:
                return False
            for term in range(<int>self.hashed[i].end - first):
                self.plan.terms[term][i] = self.terms[first + term].feature
                self.plan.multipliers[term][i] = self.terms[first + term].multiplier
            self.plan.shifts[i], first = self.hashed[i].shift, self.hashed[i].end
            self.plan.first_cells[i] = self.hashed[i].first_cell
        return True

    def rows(self, values):
        """For each row of feature values, the row of each template."""
        cdef Py_ssize_t i, size = len(values)
        cdef const uint32_t* source = <uint32_t*>data(values, Of.uint32, size * self.n_features)
        found = np.empty((size, self.size), np.uint32)
        cdef uint32_t* target = <uint32_t*>data(found, Of.uint32, found.size)
        for i in range(size):
            find_rows(self, source + i * self.n_features, target + i * self.size)
        return found


cdef int _check_feature(int feature, int n_features) except -1:
    if not 0 <= feature < n_features:
        raise ValueError("a template has no such feature")
    return 0


saved_as("network-inputs")(Inputs)
