"""Conjunctions of features, hashed to one 64-bit key each. Saved weights depend on this hash."""

from spacy_nivre.support.arrays cimport Of, data, indices, mix

import numpy as np

from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.saved import saved_as

LIMITS = {
    "features": MAX_FEATURES, "templates": MAX_TEMPLATES, "features in a conjunction": MAX_ARITY
}


cdef extern from "template_hash.h" nogil:
    void hash_features(const uint32_t* values, const uint64_t* multipliers, int size,
                       uint64_t* terms)
    void hash_templates(const uint64_t* terms, const int32_t* members, int arity, int size,
                        uint64_t* keys)


cdef class Templates:
    """A model's templates. Each of `groups` lists one's features, by their place in a row."""

    def __cinit__(self, groups, int n_features):
        self.groups = tuple([tuple(group) for group in groups])
        self.size, self.n_features = len(self.groups), n_features
        self.fields = dict(groups=self.groups, n_features=n_features)
        self.arity = max(3, max(map(len, self.groups), default=0))
        for (what, limit), count in zip(LIMITS.items(), (n_features, self.size, self.arity)):
            if not 0 <= count <= limit:
                raise NivreError(f"the feature model has {count} {what}; the limit is {limit}.")
        # Short groups are padded with a spare feature, so that one loop serves all.
        self.table = np.full((self.size, self.arity), n_features, np.int32)
        for row, group in zip(self.table, self.groups):
            row[:len(group)] = group
        self.members = indices(self.table, self.table.size, 0, n_features + 1)
        cdef int feature
        for feature in range(n_features):
            self.multipliers[feature] = mix(feature + 1) | 1

    def keys(self, values):
        """For each row of feature values, the key of each template."""
        cdef Py_ssize_t row, n_rows = len(values)
        cdef uint32_t* source = <uint32_t*>data(values, Of.uint32, n_rows * self.n_features)
        keys = np.empty((n_rows, self.size), np.uint64)
        cdef uint64_t* target = <uint64_t*>data(keys, Of.uint64, keys.size)
        with nogil:
            for row in range(n_rows):
                self.hash(source + row * self.n_features, target + row * self.size)
        return keys

    cdef void hash(self, const uint32_t* values, uint64_t* keys) noexcept nogil:
        cdef uint64_t[MAX_FEATURES + 1] terms
        hash_features(values, self.multipliers, self.n_features, terms)
        # With a constant arity, the compiler unrolls the inner loop.
        if self.arity == 3:
            hash_templates(terms, self.members, 3, self.size, keys)
        elif self.arity == 4:
            hash_templates(terms, self.members, 4, self.size, keys)
        else:
            hash_templates(terms, self.members, self.arity, self.size, keys)


saved_as("templates")(Templates)
