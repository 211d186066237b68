"""scikit-learn's decision trees, whose tests ask whether a template has a certain value."""

from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memset

from spacy_nivre.support.arrays cimport Of, boundaries, data, indices
from spacy_nivre.features.templates cimport Templates
from spacy_nivre.guides.scorer cimport Query, Scorer

from spacy_nivre.support.saved import saved_as


cdef class ForestScorer(Scorer):
    """Decision trees. A class scores the sum of its shares in the leaves that a state reaches.

    Node i compares template `tests[i]` with `keys[i]`, and goes on to `branches[i]`, which is
    (if unequal, if equal). A leaf has -1 there, and shares from `starts[i]` to the next.
    """

    cdef Templates templates
    cdef const int32_t* roots
    cdef const int32_t* tests
    cdef const uint64_t* keys
    cdef const int32_t* branches
    cdef const int32_t* starts
    cdef const int32_t* classes
    cdef const float* shares
    cdef int n_trees

    def __init__(self, Templates templates not None, int n_classes, roots, tests, keys, branches,
                 starts, classes, shares):
        self.set_shape(templates.n_features, n_classes)
        self.templates, self.n_trees = templates, len(roots)
        self.fields = dict(templates=templates, n_classes=n_classes, roots=roots, tests=tests,
                           keys=keys, branches=branches, starts=starts, classes=classes,
                           shares=shares)
        cdef Py_ssize_t i, size = len(starts) - 1
        self.roots = indices(roots, self.n_trees, 0, size)
        self.tests = indices(tests, size, 0, templates.size)
        self.keys = <const uint64_t*>data(keys, Of.uint64, size)
        self.branches = indices(branches, 2 * size, -1, size)
        self.starts = boundaries(starts, len(classes))
        self.classes = indices(classes, len(classes), 0, n_classes)
        self.shares = <const float*>data(shares, Of.float32, len(classes))
        for i in range(size):
            unequal, equal = self.branches[2 * i], self.branches[2 * i + 1]
            if unequal >= 0 and min(unequal, equal) <= i:
                raise ValueError("a tree's branch leads backwards")
        if not self.n_trees:
            raise ValueError("a forest needs a tree")

    def reasons(self, values, int chosen, int rival):
        keys, passed, failed = self.templates.keys(values.reshape(1, -1))[0], [], 0
        cdef int node = self.roots[0]
        cdef bint equal
        while self.branches[2 * node] >= 0:
            equal = keys[self.tests[node]] == self.keys[node]
            if equal:
                passed.append(("the tree found", self.templates.groups[self.tests[node]], None))
            failed += not equal
            node = self.branches[2 * node + equal]
        return [*passed, (f"it ruled out {failed} other values", (), None)]

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef int tree, node, i
        memset(scores, 0, self.n_classes * sizeof(float))
        self.templates.hash(query.values, query.keys)
        for tree in range(self.n_trees):
            node = self.roots[tree]
            while self.branches[2 * node] >= 0:
                node = self.branches[2 * node + (query.keys[self.tests[node]] == self.keys[node])]
            for i in range(self.starts[node], self.starts[node + 1]):
                scores[self.classes[i]] += self.shares[i]


saved_as("forest-scorer")(ForestScorer)
