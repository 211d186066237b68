"""Sorts any word into a few classes by its vector, for guides that read classes and not numbers."""

from spacy_nivre.support.arrays cimport Of, data
from spacy_nivre.encoding.subwords cimport WIDEST_VECTOR, Subwords
from spacy_nivre.features.text_keys cimport Spelling, spelling_of

from spacy_nivre.encoding.table import vector_table
from spacy_nivre.support.saved import saved_as


cdef extern from "vectors.h" nogil:
    void dots(const float* rows, int n_rows, const float* vector, size_t width, float* results)


cdef enum:
    MOST_CLASSES = 1024


cdef class WordClasses:
    """Each of the `names` has a row of weights and a bias, and a word gets the best of them.

    Where the next one is within `doubt` of it, the word gets both, as in "NOUN/ADJ".
    """

    cdef Subwords subwords
    cdef const float* weights
    cdef const float* biases
    cdef tuple names
    cdef float doubt
    cdef readonly dict fields

    def __cinit__(self, table, names, weights, biases, doubt):
        self.fields = dict(table=table, names=names, weights=weights, biases=biases, doubt=doubt)
        self.subwords, self.names, self.doubt = vector_table(table), tuple(names), doubt
        if not 0 < len(names) <= MOST_CLASSES or self.subwords.width % 16:
            raise ValueError("the classes of words have the wrong shape")
        self.weights = <float*>data(weights, Of.float32, len(names) * self.subwords.width)
        self.biases = <float*>data(biases, Of.float32, len(names))

    def __call__(self, str word not None):
        cdef float[WIDEST_VECTOR] vector
        cdef float[MOST_CLASSES] scores
        cdef int i, best = 0, rival = -1, size = len(self.names)
        cdef list kept = []
        cdef Spelling spelling = spelling_of(word, kept)
        self.subwords.write(&spelling, vector)
        dots(self.weights, size, vector, self.subwords.width, scores)
        for i in range(size):
            scores[i] += self.biases[i]
            best = i if scores[i] > scores[best] else best
        for i in range(size):
            if i != best and (rival < 0 or scores[i] > scores[rival]):
                rival = i
        if rival < 0 or scores[best] - scores[rival] >= self.doubt:
            return self.names[best]
        return f"{self.names[best]}/{self.names[rival]}"


saved_as("word-classes")(WordClasses)
