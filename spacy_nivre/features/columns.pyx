"""Turns strings, or spaCy's keys for them, into the integer columns of a token table."""

from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport PREFETCH, data, empty, indices
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.text_keys cimport part_key, text_key, with_letter
from spacy_nivre.transitions.state cimport FIRST_VALUE, NOT_SET, UNKNOWN

import numpy as np

from spacy_nivre.support.saved import pickled, saved_as

# In the order of the enum below.
VIEWS = ("whole", "lower", "prefix", "suffix", "lower-prefix", "lower-suffix", "shape", "class",
         "feature", "atom", "number", "cluster", "like")


cdef enum:
    WHOLE, LOWER, PREFIX, SUFFIX, LOWER_PREFIX, LOWER_SUFFIX, SHAPE, CLASS, FEATURE, ATOM, NUMBER
    CLUSTER, LIKE


cdef enum:
    MOST_RECENT = 1 << 15
    LONGEST_RECENT = 50
    LONGEST_SHAPE = 40


cpdef str word_shape(str word):
    """X, x and d for capitals, other letters and digits; a run of one kind counts at most twice."""
    cdef Py_UCS4[LONGEST_SHAPE] shape
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, shape, _write_shape(word, shape))


cdef int _write_shape(str word, Py_UCS4* shape) except -1:
    cdef Py_UCS4 character, last = 0
    cdef int i, run = 0, size = 0
    for i in range(min(len(word), LONGEST_SHAPE)):
        character = word[i]
        if character.isalpha():
            character = u"X" if character.isupper() else u"x"
        elif character.isdigit():
            character = u"d"
        run = run + 1 if character == last else 0
        shape[size] = last = character
        size += run < 2
    return size


cdef object _text_keys(list texts):
    keys = empty(len(texts), np.uint64)
    cdef uint64_t* key = <uint64_t*>data(keys, np.uint64, len(texts))
    cdef Py_ssize_t i
    for i in range(len(texts)):
        key[i] = text_key(texts[i])
    return keys


cpdef list split_atoms(str text, str separators):
    for separator in separators[1:]:
        text = text.replace(separator, separators[0])
    return [atom for atom in text.split(separators[0]) if atom]


cdef class Column:
    """One view of a source's strings, such as their last three letters, with its known values.

    The views "cluster" and "like" have `classes`, a function that names any word's class.
    """

    cdef int kind
    cdef int length
    cdef KeyIndex numbers
    cdef object classes
    cdef readonly str view
    cdef readonly str argument
    cdef readonly list values
    cdef readonly dict fields

    def __cinit__(self, str view not None, str argument not None, values, classes=None):
        self.view, self.argument, self.values = view, argument, list(values)
        self.kind = VIEWS.index(view)
        self.length = int(argument) if PREFIX <= self.kind <= LOWER_SUFFIX else 0
        if PREFIX <= self.kind <= LOWER_SUFFIX and self.length < 1:
            raise ValueError("an affix needs a length")
        if self.kind == ATOM and not argument:
            raise ValueError("splitting needs a separator")
        self.numbers = KeyIndex(_text_keys(self.values))
        self.fields = dict(view=view, argument=argument, values=self.values)
        if self.kind >= CLUSTER:
            self.classes = self.fields["classes"] = classes

    def __reduce__(self):
        return pickled(self)

    def value_of(self, str text not None):
        """What this view shows of a string; None if nothing."""
        return self._value_of(text, text.lower())

    cdef str _value_of(self, str text, str lower):
        if self.kind == WHOLE:
            return text
        if self.kind == LOWER:
            return lower
        if self.kind == PREFIX or self.kind == LOWER_PREFIX:
            return (text if self.kind == PREFIX else lower)[:self.length]
        if self.kind == SUFFIX or self.kind == LOWER_SUFFIX:
            return (text if self.kind == SUFFIX else lower)[-self.length:]
        if self.kind == SHAPE:
            return word_shape(text)
        if self.kind == CLASS:
            # A stand-in for a tag: a frequent word itself, or else a sketch of it.
            return lower if self._has(lower) else f"{word_shape(text[:1])}…{lower[-2:]}"
        if self.kind >= CLUSTER:
            return <str?>self.classes(text)
        if self.kind == FEATURE:
            for atom in text.split("|"):
                if atom.partition("=")[0] == self.argument:
                    return atom
        elif self.kind == ATOM:
            for atom in split_atoms(text, self.argument):
                if self._has(atom):
                    return atom
        return None

    cdef inline bint _has(self, str value) except -1:
        return find(self.numbers, text_key(value)) >= 0

    cdef uint32_t encode(self, str text, str lower) except? 0:
        cdef Py_UCS4[LONGEST_SHAPE] shape
        cdef uint64_t key = 0
        cdef int i
        if self.kind == NUMBER:
            return FIRST_VALUE + int(text) if text.isdecimal() and len(text) < 9 else NOT_SET
        # The commonest views are not spelt out as `_value_of` does, since that takes the longest.
        if self.kind == LOWER_PREFIX:
            key = part_key(lower, 0, self.length)
        elif self.kind == LOWER_SUFFIX:
            key = part_key(lower, len(lower) - self.length, len(lower))
        elif self.kind == SHAPE:
            for i in range(_write_shape(text, shape)):
                key = with_letter(key, shape[i])
        elif (value := self._value_of(text, lower)) is None:
            return NOT_SET
        else:
            key = text_key(value)
        i = find(self.numbers, key)
        return UNKNOWN if i < 0 else FIRST_VALUE + i


cdef class Source:
    """An attribute of words, such as the form: the strings seen in training, and their columns.

    Each string has a row, which holds its value in each column, ready to be copied. A row is
    filled when it is first used, since most never are.
    """

    cdef KeyIndex by_text, by_spacy_key  # of the strings, and then the blanks
    cdef uint32_t* cells
    cdef object table, find_keys
    cdef readonly object respell
    cdef dict recent  # unknown strings, which tend to come again
    cdef readonly list strings
    cdef readonly list columns

    def __cinit__(self, strings, find_keys, columns, blanks, respell=None):
        """`blanks` are the strings for "not set". `find_keys()` gives spaCy's keys for `strings`,
        and then for those.

        `respell` gives the string under which to look an unknown one up again.
        """
        self.respell, self.recent = respell, {}
        self.strings, self.columns = list(strings), list(columns)
        self.by_text = KeyIndex(_text_keys([*self.strings, *blanks]))
        if self.by_text.size != len(self.strings) + len(blanks):
            raise ValueError("the strings of a source must be distinct")
        self.find_keys = find_keys
        self.table = np.zeros((len(self.strings) + FIRST_VALUE, len(self.columns)), np.uint32)
        self.table[:FIRST_VALUE] = np.arange(FIRST_VALUE)[:, None]
        self.cells = <uint32_t*>data(self.table, np.uint32, self.table.size)

    cdef inline const uint32_t* _row(self, Py_ssize_t row, Py_ssize_t n_columns) except NULL:
        cdef uint32_t* cells = self.cells + row * n_columns
        if n_columns and cells[n_columns - 1] == 0 and row >= FIRST_VALUE:
            self._encode(self.strings[row - FIRST_VALUE], cells)
        return cells

    def rows(self, values):
        """The row of each value. Values are a list of strings, or an array of keys."""
        cdef Py_ssize_t i, size = len(values)
        cdef KeyIndex index = self.by_text
        if isinstance(values, list):
            values = _text_keys(values)
        else:
            if self.by_spacy_key is None:
                self.by_spacy_key = KeyIndex(np.array(self.find_keys(), np.uint64))
            index = self.by_spacy_key
        cdef const uint64_t* keys = <const uint64_t*>data(values, np.uint64, size)
        rows = empty(size, np.int32)
        cdef int32_t* target = <int32_t*>data(rows, np.int32, size)
        for i in range(size):
            prefetch_entry(index, keys[min(i + 32, size - 1)])
            target[i] = self._row_of(find(index, keys[i]))
        return rows

    cdef inline int _row_of(self, int number) noexcept:
        return (UNKNOWN if number < 0 else NOT_SET if number >= len(self.strings)
                else number + FIRST_VALUE)

    def fill(self, tokens, int first_column, rows, values=None, strings=None):
        """Writes this source's columns.

        Given `values`, unknown ones are analysed afresh, and all are returned as strings.
        """
        cdef Py_ssize_t i, j, size = len(rows), width = tokens.shape[1]
        cdef Py_ssize_t n_columns = len(self.columns)
        cdef uint32_t* target = <uint32_t*>data(tokens, np.uint32, size * width)
        cdef const int32_t* row = indices(rows, size, 0, len(self.strings) + FIRST_VALUE)
        if not 0 <= first_column <= width - n_columns:
            raise ValueError("the columns lie outside the token table")
        target += first_column
        cdef const uint32_t* cells
        for i in range(size):
            PREFETCH(self.cells + row[min(i + 32, size - 1)] * n_columns)
            cells = self._row(row[i], n_columns)
            for j in range(n_columns):
                target[i * width + j] = cells[j]
        if values is None:
            return None
        if isinstance(values, list):
            for i in range(size):
                if row[i] == UNKNOWN:
                    self._fill_unknown(values[i], None, target + i * width)
            return values
        cdef const uint64_t* keys = <const uint64_t*>data(values, np.uint64, size)
        cdef list texts = [""] * size
        for i in range(size):
            if row[i] >= FIRST_VALUE:
                texts[i] = self.strings[row[i] - FIRST_VALUE]
            elif row[i] == UNKNOWN:
                texts[i] = self._fill_unknown(keys[i], strings, target + i * width)
        return texts

    cdef str _fill_unknown(self, value, strings, uint32_t* target):
        """`value` is a string, or its key in `strings`."""
        cdef Py_ssize_t row = UNKNOWN, size = len(self.columns) * sizeof(uint32_t)
        cdef tuple entry = self.recent.get(value)
        if entry is not None:
            memcpy(target, <const char*><bytes>entry[1], size)
            return entry[0]
        cdef str text = value if strings is None else strings[value]
        cdef str spelt = text
        if self.respell is not None and not (text.isascii() and text.isalnum()):
            spelt = self.respell(text)
            row = self._row_of(find(self.by_text, text_key(spelt))) if spelt else NOT_SET
        if row == UNKNOWN:
            self._encode(spelt, target)
        else:
            memcpy(target, self._row(row, len(self.columns)), size)
        if len(self.recent) >= MOST_RECENT:
            self.recent = {}
        if len(text) <= LONGEST_RECENT:
            self.recent[value] = (text, (<char*>target)[:size])
        return text

    cdef int _encode(self, str text, uint32_t* target) except -1:
        cdef Column column
        cdef str lower = text.lower()
        for column in self.columns:
            target[0] = column.encode(text, lower)
            target += 1
        return 0


saved_as("column")(Column)
