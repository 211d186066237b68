"""A table in which the entry of highest priority decides: back-off levels, or rules."""

from libc.stdint cimport int32_t
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport Of, boundaries, data, indices
from spacy_nivre.features.key_index cimport KeyIndex, find
from spacy_nivre.features.templates cimport Templates
from spacy_nivre.guides.scorer cimport Query, Scorer

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef class PriorityScorer(Scorer):
    """A table of priorities by key and class. A class scores its highest, or its default."""

    cdef Templates templates
    cdef KeyIndex index
    cdef const int32_t* starts
    cdef const int32_t* classes
    cdef const float* priorities
    cdef const float* defaults

    def __init__(self, Templates templates not None, defaults, keys, starts, classes, priorities):
        self.set_shape(templates.n_features, len(defaults))
        self.templates, self.index = templates, KeyIndex(keys)
        self.fields = dict(templates=templates, defaults=defaults, keys=keys, starts=starts,
                           classes=classes, priorities=priorities)
        if len(starts) != self.index.size + 1:
            raise ValueError("the keys do not fit their entries")
        self.defaults = <const float*>data(defaults, Of.float32, self.n_classes)
        self.starts = boundaries(starts, len(classes))
        self.classes = indices(classes, len(classes), 0, self.n_classes)
        self.priorities = <const float*>data(priorities, Of.float32, len(classes))

    def reasons(self, values, int chosen, int rival):
        cdef int i, row
        best, reason = self.fields["defaults"][chosen], ("nothing more specific applies", (), None)
        for group, key in zip(self.templates.groups, self.templates.keys(values.reshape(1, -1))[0]):
            row = find(self.index, key)
            for i in range(self.starts[row], self.starts[row + 1]) if row >= 0 else ():
                if self.classes[i] == chosen and self.priorities[i] > best:
                    best = self.priorities[i]
                    reason = ("the entry for" if group else "the entry for any state", group, None)
        return [reason]

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef int i, j, row
        memcpy(scores, self.defaults, self.n_classes * sizeof(float))
        self.templates.hash(query.values, query.keys)
        for i in range(self.templates.size):
            row = find(self.index, query.keys[i])
            if row >= 0:
                for j in range(self.starts[row], self.starts[row + 1]):
                    scores[self.classes[j]] = max(scores[self.classes[j]], self.priorities[j])


def from_entries(Templates templates, defaults, keys, classes, priorities):
    """From three arrays with an item for each entry."""
    order = np.argsort(keys, kind="stable")
    distinct, starts = np.unique(keys[order], return_index=True)
    return PriorityScorer(
        templates, defaults.astype(np.float32), distinct,
        np.append(starts, len(keys)).astype(np.int32), classes[order].astype(np.int32),
        priorities[order].astype(np.float32),
    )


saved_as("priority-scorer")(PriorityScorer)
