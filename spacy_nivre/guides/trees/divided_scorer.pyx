"""Hands each state to one of several scorers, by the value of a feature."""

from cpython.ref cimport PyObject

from spacy_nivre.support.arrays cimport Of, data
from spacy_nivre.features.key_index cimport KeyIndex, find
from spacy_nivre.guides.scorer cimport Query, Scorer

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef class DividedScorer(Scorer):
    """One scorer for each value of a feature: `parts[i]` for `values[i]`, and else `rest`."""

    cdef KeyIndex index
    cdef PyObject** routes
    cdef object route_array
    cdef readonly int feature
    cdef readonly object values
    cdef readonly tuple parts
    cdef readonly Scorer rest

    def __init__(self, int feature, values, parts, Scorer rest not None):
        self.set_shape(rest.n_features, rest.n_classes)
        self.feature, self.values, self.parts, self.rest = feature, values, tuple(parts), rest
        self.fields = dict(feature=feature, values=values, parts=self.parts, rest=rest)
        self.index = KeyIndex(values.astype(np.uint64))
        if not 0 <= feature < self.n_features or self.index.size != len(self.parts):
            raise ValueError("a division does not fit its feature")
        self.route_array = np.zeros(len(self.parts) + 1, np.uintp)
        self.routes = <PyObject**>data(self.route_array, Of.uintp, len(self.route_array))
        cdef Scorer part
        cdef int i
        for i, part in enumerate((rest, *self.parts)):
            if part is None or (part.n_features, part.n_classes) != (rest.n_features,
                                                                     rest.n_classes):
                raise ValueError("the parts of a division differ in shape")
            self.routes[i] = <PyObject*>part

    def reasons(self, values, int chosen, int rival):
        cdef int number = find(self.index, values[self.feature])
        note = "the classifier for" if number >= 0 else "the classifier for rare values, as is"
        part = self.parts[number] if number >= 0 else self.rest
        return [(note, (self.feature,), None), *part.reasons(values, chosen, rival)]

    cdef void begin(self, Query* query) noexcept nogil:
        (<Scorer>self.routes[find(self.index, query.values[self.feature]) + 1]).begin(query)


cdef class NodeScorer(Scorer):
    """A node of a decision tree: a division or a leaf, with its size and its accuracy."""

    cdef readonly Scorer inner
    cdef readonly long size
    cdef readonly double accuracy

    def __init__(self, Scorer inner not None, long size, double accuracy):
        self.set_shape(inner.n_features, inner.n_classes)
        self.inner, self.size, self.accuracy = inner, size, accuracy
        self.fields = dict(inner=inner, size=size, accuracy=accuracy)

    def reasons(self, values, int chosen, int rival):
        return self.inner.reasons(values, chosen, rival)

    cdef void begin(self, Query* query) noexcept nogil:
        self.inner.begin(query)


saved_as("divided-scorer")(DividedScorer)
saved_as("node-scorer")(NodeScorer)
