"""What training makes of a guide: a compiled map from feature values to a score for each class."""

from libc.string cimport memcpy, memset

from spacy_nivre.support.arrays cimport PREFETCH, Of, data, indices

import numpy as np

from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.saved import saved_as


cdef class Scorer:
    """A trained classifier. A subclass gives `answer`, and sets `fields` to be saved.

    A query goes through `begin`, `fetch` and `gather`, and then `answer` or `choose`. The early
    stages let a scorer ask for memory ahead of need, while the caller works on other queries.

    A scorer that sets `groups`, with each class's group, can also answer in two steps. That
    spares it the classes of the groups that lose.
    """

    cdef int set_shape(self, int n_features, int n_classes) except -1:
        if not 1 <= n_classes <= MAX_CLASSES:
            raise NivreError(f"a guide takes 1 to {MAX_CLASSES} classes, not {n_classes}.")
        if self.n_classes or not 0 <= n_features <= MAX_FEATURES:
            raise ValueError("a scorer is built once, for a number of features")
        self.n_features, self.n_classes = n_features, n_classes
        return 0

    cdef void begin(self, Query* query) noexcept nogil:
        query.scorer = <void*>self

    cdef void fetch(self, Query* query) noexcept nogil:
        pass

    cdef void gather(self, Query* query) noexcept nogil:
        pass

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        pass

    cdef int choose(self, Query* query) noexcept nogil:
        cdef float[MAX_CLASSES] scores
        self.answer(query, scores)
        return best_of(scores, self.n_classes)

    cdef int choose_if_sure(self, Query* query, float lead) noexcept nogil:
        """The best class if it leads every other by so much, and else -1."""
        cdef float[MAX_CLASSES] scores
        self.answer(query, scores)
        cdef int i, near = 0, best = best_of(scores, self.n_classes)
        for i in range(self.n_classes):
            near += i != best and scores[i] > scores[best] - lead
        return -1 if near else best

    cdef int choose_with_rival(self, Query* query, float doubt, int* rival) noexcept nogil:
        """The best class. `rival` gets the next one if that is within `doubt`, and else -1."""
        cdef float[MAX_CLASSES] scores
        cdef int best = self.choose_if_sure(query, doubt)
        rival[0] = -1
        if best >= 0:
            return best
        self.answer(query, scores)
        best = best_of(scores, self.n_classes)
        cdef float lowest = scores[best] - doubt
        scores[best] = NEVER
        cdef int second = best_of(scores, self.n_classes)
        rival[0] = second if scores[second] > lowest else -1
        return best

    cdef void answer_groups(self, Query* query, float* scores) noexcept nogil:
        pass

    cdef int choose_in_group(self, Query* query, int group) noexcept nogil:
        return 0

    cdef void score(self, const uint32_t* values, float* scores) noexcept nogil:
        cdef Query query
        _ready(self, &query, values)
        answer(&query, scores)

    cdef int best(self, const uint32_t* values) noexcept nogil:
        cdef Query query
        _ready(self, &query, values)
        return choose(&query)

    def scores(self, values):
        """For each row of feature values, the score of each class."""
        cdef Py_ssize_t row, n_rows = len(values)
        cdef uint32_t* source = <uint32_t*>data(values, Of.uint32, n_rows * self.n_features)
        scores = np.empty((n_rows, self.n_classes), np.float32)
        cdef float* target = <float*>data(scores, Of.float32, scores.size)
        with nogil:
            for row in range(n_rows):
                self.score(source + row * self.n_features, target + row * self.n_classes)
        return scores

    def predict(self, values):
        """For each row of feature values, the best class."""
        cdef Py_ssize_t row, n_rows = len(values)
        cdef uint32_t* source = <uint32_t*>data(values, Of.uint32, n_rows * self.n_features)
        classes = np.empty(n_rows, np.int32)
        cdef int32_t* target = <int32_t*>data(classes, Of.int32, n_rows)
        with nogil:
            for row in range(n_rows):
                target[row] = self.best(source + row * self.n_features)
        return classes

    def reasons(self, values, int chosen, int rival):
        """Why one class beat another: a list of (note, features, weight or None)."""
        return []


cdef inline void _ready(Scorer scorer, Query* query, const uint32_t* values) noexcept nogil:
    memcpy(query.values, values, scorer.n_features * sizeof(uint32_t))
    scorer.begin(query)
    ready_all(query, 1)


cdef class ConstantScorer(Scorer):
    """A scorer that ignores the features, for where training showed one class, or none."""

    cdef int choice

    def __init__(self, int n_features, int n_classes, int choice):
        self.set_shape(n_features, n_classes)
        if not 0 <= choice < n_classes:
            raise ValueError("the constant class is out of range")
        self.choice = choice
        self.fields = dict(n_features=n_features, n_classes=n_classes, choice=choice)

    def reasons(self, values, int chosen, int rival):
        return [("training showed no other choice", (), None)]

    cdef void answer(self, Query* query, float* scores) noexcept nogil:
        cdef int i
        for i in range(self.n_classes):
            scores[i] = NEVER
        scores[self.choice] = 0

    cdef int choose(self, Query* query) noexcept nogil:
        return self.choice


cdef class Trainable(Scorer):
    """A scorer in training, which a trainer shows states one at a time."""

    def run_epoch(self, values, classes, order):
        """One pass over the rows of `values` that `order` names."""
        cdef Py_ssize_t i, n_rows = len(classes), n_steps = len(order)
        cdef uint32_t* source = <uint32_t*>data(values, Of.uint32, n_rows * self.n_features)
        cdef const int32_t* right = indices(classes, n_rows, 0, self.n_classes)
        cdef const int32_t* row = indices(order, n_steps, 0, n_rows)
        cdef char[MAX_CLASSES] marks
        cdef float[MAX_CLASSES] scores
        memset(marks, WRONG, self.n_classes)
        with nogil:
            for i in range(n_steps):
                PREFETCH(source + <size_t>row[min(i + 2, n_steps - 1)] * self.n_features)
                marks[right[row[i]]] = RIGHT
                self.learn(source + <size_t>row[i] * self.n_features, marks, scores)
                marks[right[row[i]]] = WRONG

    cdef int learn(self, const uint32_t* values, const char* marks, float* scores) except -1 nogil:
        """Shows it a state with each class marked. It scores the state, and returns the right
        class that it likes best."""
        return 0


saved_as("constant-scorer")(ConstantScorer)
