"""The expander's loop. Whether a type may be a multiword token is worked out once."""

from libc.stdint cimport int32_t, uint32_t

from spacy_nivre.support.arrays cimport Of, data
from spacy_nivre.support.string_table cimport Strings
from spacy_nivre.features.word_types cimport Shelf, types_of

from spacy_nivre.features.normal_forms import lowered, normal_form

ENTRIES = ONE_WORD, DOUBTFUL, FIRST_EXPANSION
READINGS = WHOLE, OPEN


cdef enum:
    ONE_WORD, DOUBTFUL, FIRST_EXPANSION


cdef enum:
    WHOLE = -1
    OPEN = -2


cpdef str bare(str form):
    return form.lower() if form.isascii() and form.isalnum() else lowered(normal_form(form))


def token_readings(expander, Strings forms not None, feature_table, int lower_column):
    """By its row, the reading of each token that is not WHOLE.

    That is OPEN if the ranker must decide, and else the type that `expander.listed` gives.
    """
    cdef Py_ssize_t i, size = forms.size, width = feature_table.shape[1]
    cdef const uint32_t* cells = <uint32_t*>data(feature_table, Of.uint32, size * width)
    dictionary, ranker = expander.dictionary, expander.ranker
    cdef size_t word, n_words = len(dictionary)
    cdef const uint32_t* entries = <uint32_t*>data(dictionary, Of.uint32, n_words)
    cdef Shelf shelf = types_of(forms).shelf(ranker, sizeof(int32_t))
    cdef int32_t reading
    for i in shelf.lacking(forms.number, size):
        word = cells[i * width + lower_column] if 0 <= lower_column < width else n_words
        if word >= n_words:
            raise ValueError("the multiword tokens do not fit the feature table")
        if entries[word] == ONE_WORD:
            reading = WHOLE
        elif entries[word] == DOUBTFUL:
            reading = OPEN if expander.may_split(bare(forms.at(i))) else WHOLE
        else:
            reading = expander.listed(forms, i, entries[word] - FIRST_EXPANSION)
        shelf.put(forms.number[i], &reading)
    cdef dict readings = {}
    for i in range(size):
        reading = (<int32_t*>shelf.cells)[forms.number[i]]
        if reading != WHOLE:
            readings[i] = reading
    return readings
