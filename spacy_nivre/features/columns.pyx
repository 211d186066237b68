"""Turns strings into the integer columns of a feature table."""

from cpython.unicode cimport PyUnicode_4BYTE_KIND, PyUnicode_FromKindAndData
from libc.stdint cimport int32_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport PREFETCH, Of, data, empty, indices
from spacy_nivre.support.letters cimport letters_of
from spacy_nivre.support.string_table cimport Strings
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.text_keys cimport (
    LONGEST_SHAPE, Spelling, part_key, respelled, shape_key, spelling_of, text_key, write_shape,
)
from spacy_nivre.features.word_types cimport Shelf, types_of
from spacy_nivre.transitions.state cimport FIRST_VALUE, NOT_SET, UNKNOWN

import numpy as np

from spacy_nivre.support.saved import saved_as

# In the order of the enum below.
VIEWS = ("whole", "lower", "prefix", "suffix", "lower-prefix", "lower-suffix", "shape", "class",
         "feature", "atom", "number", "cluster", "like")


cdef enum:
    WHOLE, LOWER, PREFIX, SUFFIX, LOWER_PREFIX, LOWER_SUFFIX, SHAPE, CLASS, FEATURE, ATOM, NUMBER
    CLUSTER, LIKE


cdef enum:
    AHEAD = 24


cdef str word_shape(str word):
    cdef Py_UCS4[LONGEST_SHAPE] shape
    cdef int size = write_shape(letters_of(word), shape)
    return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, shape, size)


cdef object _text_keys(list texts):
    keys = empty(len(texts), Of.uint64)
    cdef uint64_t* key = <uint64_t*>data(keys, Of.uint64, len(texts))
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
    With no `values`, it takes those of its source's strings, in their order, and saves none.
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
        self.view, self.argument, self.values = view, argument, list(values or ())
        self.kind = VIEWS.index(view)
        self.length = int(argument) if PREFIX <= self.kind <= LOWER_SUFFIX else 0
        if PREFIX <= self.kind <= LOWER_SUFFIX and self.length < 1:
            raise ValueError("an affix needs a length")
        if self.kind == ATOM and not argument:
            raise ValueError("splitting needs a separator")
        self.numbers = KeyIndex(_text_keys(self.values))
        self.fields = dict(view=view, argument=argument, values=values and self.values)
        if self.kind >= CLUSTER:
            self.classes = self.fields["classes"] = classes

    cdef _derive(self, list strings):
        if self.fields["values"] is None:
            self.values = list(dict.fromkeys(map(str.lower, strings)) if self.kind else strings)
            self.numbers = KeyIndex(_text_keys(self.values))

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

    cdef inline uint32_t _value(self, uint64_t key) noexcept nogil:
        cdef int number = find(self.numbers, key)
        return UNKNOWN if number < 0 else FIRST_VALUE + number

    cdef inline uint64_t _key(self, const Spelling* word) noexcept nogil:
        """The key of `_value_of(word)`, with no string made. Only for the views up to SHAPE."""
        if self.kind == SHAPE:
            return shape_key(word.word)
        text = word.word if self.kind in (WHOLE, PREFIX, SUFFIX) else word.lower
        if self.kind == SUFFIX or self.kind == LOWER_SUFFIX:
            return part_key(text, text.size - self.length, text.size)
        return part_key(text, 0, self.length or text.size)

    cdef int encode(self, list words, const Spelling* spellings, uint32_t* target,
                    Py_ssize_t stride) except -1:
        """Writes the value of each word."""
        cdef Py_ssize_t i, size = len(words)
        cdef uint64_t[AHEAD] keys
        cdef str text
        if self.kind <= SHAPE:
            with nogil:
                for i in range(size + AHEAD):
                    if i >= AHEAD:
                        target[(i - AHEAD) * stride] = self._value(keys[i % AHEAD])
                    if i < size:
                        keys[i % AHEAD] = self._key(spellings + i)
                        prefetch_entry(self.numbers, keys[i % AHEAD])
            return 0
        for i, text in enumerate(words):
            if self.kind == NUMBER:
                is_number = text.isdecimal() and len(text) < 9
                target[i * stride] = FIRST_VALUE + int(text) if is_number else NOT_SET
            elif (value := self._value_of(text, text.lower())) is None:
                target[i * stride] = NOT_SET
            else:
                target[i * stride] = self._value(text_key(value))
        return 0


cdef class Source:
    """An attribute of words, such as the form: the strings seen in training, and their columns.

    Each of those strings has a *row*, its number from FIRST_VALUE on. `blanks` are the strings for
    "not set". `respell` gives the string under which to look an unknown one up again. If it is
    `analysed`, an unknown string may still have known values, such as its suffix.
    """

    cdef KeyIndex by_text  # of the strings, and then the blanks
    cdef bint analysed
    cdef object table, __weakref__
    cdef readonly object respell
    cdef readonly list strings
    cdef readonly list columns

    def __cinit__(self, strings, columns, blanks, respell, bint analysed):
        self.respell, self.analysed = respell, analysed
        self.strings, self.columns = list(strings), list(columns)
        for column in self.columns:
            (<Column?>column)._derive(self.strings)
        self.by_text = KeyIndex(_text_keys([*self.strings, *blanks]))
        if self.by_text.size != len(self.strings) + len(blanks):
            raise ValueError("the strings of a source must be distinct")

    def rows(self, values):
        """The row of each string."""
        cdef Py_ssize_t i, size = len(values)
        rows = empty(size, Of.int32)
        cdef int32_t* target = <int32_t*>data(rows, Of.int32, size)
        values = _text_keys(values if type(values) is list else list(values))
        cdef const uint64_t* keys = <const uint64_t*>data(values, Of.uint64, size)
        for i in range(size):
            prefetch_entry(self.by_text, keys[min(i + AHEAD, size - 1)])
            target[i] = self._row_of(find(self.by_text, keys[i]))
        return rows

    cdef inline int _row_of(self, int number) noexcept:
        return (UNKNOWN if number < 0 else NOT_SET if number >= len(self.strings)
                else number + FIRST_VALUE)

    def fill(self, feature_table, int first_column, rows):
        """Writes this source's columns, for words that are given by their rows."""
        if self.table is None:
            table = np.repeat(np.arange(FIRST_VALUE, dtype=np.uint32), 1 + len(self.columns))
            self.table = np.append(table, self._encode(self.strings))
        cdef Py_ssize_t n_rows = FIRST_VALUE + len(self.strings)
        cells = self.table
        self._copy(<uint32_t*>data(cells, Of.uint32, n_rows * (1 + len(self.columns))),
                   indices(rows, len(feature_table), 0, n_rows), feature_table, first_column)

    def read(self, feature_table, int first_column, Strings values not None):
        """Writes this source's columns, for words that are given by their types. Returns their
        rows."""
        cdef Py_ssize_t i, width = 1 + len(self.columns)
        if len(feature_table) != values.size:
            raise ValueError("the sources differ in length")
        cdef Shelf shelf = types_of(values).shelf(self, width * sizeof(uint32_t))
        cdef list new = shelf.lacking(values.number, values.size)
        cdef const uint32_t* cells
        if new:
            table = self._encode([values.at(i) for i in new])
            cells = <uint32_t*>data(table, Of.uint32, len(new) * width)
            for i in new:
                shelf.put(values.number[i], cells)
                cells += width
        kept = shelf.rows
        return self._copy(<uint32_t*>data(kept, Of.uint8, kept.size), values.number, feature_table,
                          first_column)

    cdef object _copy(self, const uint32_t* table, const int32_t* numbers, feature_table,
                      int first_column):
        cdef Py_ssize_t i, j, size, width, n_columns = len(self.columns)
        size, width = feature_table.shape
        if not 0 <= first_column <= width - n_columns:
            raise ValueError("the columns lie outside the feature table")
        cdef uint32_t* target = <uint32_t*>data(feature_table, Of.uint32, size * width)
        target += first_column
        rows = empty(size, Of.int32)
        cdef int32_t* row = <int32_t*>data(rows, Of.int32, size)
        cdef const uint32_t* cells
        with nogil:
            for i in range(size):
                PREFETCH(table + numbers[min(i + AHEAD, size - 1)] * (1 + n_columns))
                cells = table + numbers[i] * (1 + n_columns)
                row[i] = cells[0]
                for j in range(n_columns):
                    target[i * width + j] = cells[1 + j]
        return rows

    cdef object _encode(self, list texts):
        """For each string, its row and then its value in each column."""
        cdef Py_ssize_t i, j, size = len(texts), width = 1 + len(self.columns)
        arrays = (self.rows(texts), empty(size * width, Of.uint32),
                  empty(size * sizeof(Spelling), Of.uint8))
        cdef const int32_t* rows = <int32_t*>data(arrays[0], Of.int32, size)
        cdef uint32_t* cells = <uint32_t*>data(arrays[1], Of.uint32, size * width)
        cdef Spelling* spellings = <Spelling*>data(arrays[2], Of.uint8, len(arrays[2]))
        cdef list words = list(texts), kept = [], valueless = []
        cdef int row
        for i in range(size):
            cells[i * width] = row = rows[i]
            if row == UNKNOWN and self.analysed:
                row = FIRST_VALUE
                words[i] = word = respelled(texts[i], self.respell)
                if self.respell is not None and (not word or word is not texts[i] and (
                    self._row_of(find(self.by_text, text_key(word))) == NOT_SET
                )):
                    row = NOT_SET
            if row < FIRST_VALUE:
                valueless.append((i, row))
            spellings[i] = spelling_of(words[i], kept)
        for j in range(1, width):
            (<Column?>self.columns[j - 1]).encode(words, spellings, cells + j, width)
        for i, row in valueless:
            for j in range(1, width):
                cells[i * width + j] = row
        return arrays[1]


saved_as("column")(Column)
