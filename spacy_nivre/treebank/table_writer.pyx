"""The inner loops of writing: new CoNLL-U, tables, and new cells in the lines of a user's file."""

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from spacy_nivre.support.arrays cimport boundaries, data, indices, reserve
from spacy_nivre.support.letters cimport PyUnicode_DATA, PyUnicode_IS_COMPACT_ASCII

import numpy as np

from spacy_nivre.support.strings import normalized
from spacy_nivre.treebank.escaping import as_cell, escaped

OPENINGS = {"newdoc": "# newdoc\n# newpar\n", "newpar": "# newpar\n", "": ""}


cdef enum:
    N_TAGS = 1024  # that an output remembers
    SHORT_TAG = 16
    TAG_BYTES = 112


ctypedef struct Tag:
    void* text
    size_t size
    char[TAG_BYTES] cell


@cython.final
cdef class _Output:
    """UTF-8 bytes, added to at the end."""

    cdef Tag[N_TAGS] tags
    cdef char* start
    cdef size_t size, capacity
    cdef bint composes  # cells, to Unicode's form NFC

    def __dealloc__(self):
        free(self.start)

    cdef inline char* room(self, size_t size) except NULL:
        if self.size + size >= self.capacity:
            reserve(<void**>&self.start, &self.capacity, self.size + size + 1)
        return self.start + self.size

    cdef inline int add(self, const char* content, size_t size) except -1:
        memcpy(self.room(size), content, size)
        self.size += size
        return 0

    cdef int add_text(self, str text) except -1:
        cdef Py_ssize_t size
        cdef const char* content = PyUnicode_AsUTF8AndSize(text, &size)
        return self.add(content, size)

    cdef inline int add_number(self, size_t number, char end) except -1:
        cdef int i, size = 1
        cdef size_t rest = number
        while rest > 9:
            size, rest = size + 1, rest // 10
        cdef char* target = self.room(size + 1)
        for i in range(size - 1, -1, -1):
            target[i], number = c"0" + number % 10, number // 10
        target[size] = end
        self.size += size + 1
        return 0

    cdef inline int add_cell(self, object text, char end) except -1:
        cdef Py_ssize_t i, size
        cdef const char* content = utf8_of(text, &size)
        cdef char* target = self.room(size + 1)
        cdef bint is_plain = size > 0
        for i in range(size):
            target[i] = content[i]
            is_plain &= <signed char>content[i] > 32
        if is_plain:
            target[size] = end
            self.size += size + 1
            return 0
        return self._add_unusual(text, end)

    cdef int _add_unusual(self, str text, char end) except -1:
        cell = as_cell(text) if _needs_care(text) else text
        self.add_text(normalized("NFC", cell) if self.composes and _may_compose(cell) else cell)
        return self.add(&end, 1)

    cdef inline int add_tag(self, object text) except -1:
        """A cell that is often the very same string, which must outlive the output. Then a tab."""
        cdef Tag* tag = &self.tags[(<size_t><void*>text >> 4) % N_TAGS]
        cdef size_t before = self.size
        if tag.text == <void*>text:
            if tag.size <= SHORT_TAG:
                memcpy(self.room(SHORT_TAG), tag.cell, SHORT_TAG)
            else:
                memcpy(self.room(TAG_BYTES), tag.cell, TAG_BYTES)
            self.size += tag.size
            return 0
        self.add_cell(text, c"\t")
        if self.size - before <= TAG_BYTES:
            tag.text, tag.size = <void*>text, self.size - before
            memcpy(tag.cell, self.start + before, tag.size)
        return 0

    cdef bytes take(self):
        size, self.size = self.size, 0
        return PyBytes_FromStringAndSize(self.start, size)


cdef inline const char* utf8_of(text, Py_ssize_t* size) except NULL:
    if type(text) is str and PyUnicode_IS_COMPACT_ASCII(text):
        size[0] = len(<str>text)
        return <const char*>PyUnicode_DATA(text)
    return PyUnicode_AsUTF8AndSize(text, size)


cdef bint _may_compose(str text) except -1:
    """Whether NFC may change it. It leaves the Latin letters and the common ideographs alone."""
    cdef Py_UCS4 character
    for character in text:
        if not (character < 0x300 or 0x400 <= character < 0x460 or 0x4E00 <= character < 0xA000):
            return True
    return False


cdef bint _needs_care(str text) except -1:
    cdef Py_UCS4 character
    for character in text:
        if character.isspace():
            return True
    return not text


def spaces_after(str text not None, starts, ends):
    """The whitespace after each token of a text."""
    cdef Py_ssize_t i, stop, size = len(starts), length = len(text)
    cdef const int32_t* start = indices(starts, size, 0, length + 1)
    cdef const int32_t* end = indices(ends, size, 0, length + 1)
    cdef list spaces = [""] * size
    for i in range(size):
        stop = start[i + 1] if i + 1 < size else length
        if stop > end[i]:
            spaces[i] = " " if stop == end[i] + 1 and text[end[i]] == u" " else text[end[i]:stop]
    return spaces


@cython.boundscheck(False)
@cython.wraparound(False)
def conllu_pieces(table):
    """The CoNLL-U of a WordTable, cut wherever a sentence's ID belongs."""
    cdef list words, lemmas, upos, xpos, feats, pieces = []
    words, lemmas, upos, xpos, feats = table.columns
    cdef list labels = table.labels, forms = table.tokens, spaces = table.spaces
    cdef dict openings = table.surroundings
    heads, offsets, owners, inside = [
        np.ascontiguousarray(each, np.int32)
        for each in (table.heads, table.offsets, table.owners, table.inside)
    ]
    cdef Py_ssize_t sentence, word, first, end, stop, part, size = len(labels)
    cdef const int32_t* head = indices(heads, size, -1, size)
    cdef const int32_t* edges = boundaries(offsets, size)
    cdef const int32_t* owner = indices(owners, size, 0, len(forms))
    cdef const int32_t* goes_on = <int32_t*>data(inside, np.int32, len(forms))
    if set(map(len, [words, lemmas, upos, xpos, feats])) != {size} or len(spaces) != len(forms):
        raise ValueError("the table's columns differ in length")
    cdef bint lacks_tag, is_root, tidies = table.tidies
    cdef _Output output = _Output(), rows = _Output()
    output.composes = rows.composes = tidies
    cdef str before, space
    for sentence in range(len(offsets) - 1):
        first, end = edges[sentence], edges[sentence + 1]
        if first == end:
            continue
        before = ""
        if (surroundings := openings.get(owner[first])) is not None:
            before = surroundings.space_before
            opening = OPENINGS[surroundings.opens]
            if surroundings.document:
                name = normalized("NFC", as_cell(surroundings.document))
                opening = opening.replace("newdoc", f"newdoc id = {name}")
            output.add_text(opening)
        output.add(b"# sent_id = ", 12)
        pieces.append(output.take())
        output.add(b"\n# text = ", 10)
        word, rows.size = first, 0
        while word < end:
            stop = word + 1
            while stop < end and (owner[stop] == owner[stop - 1] or goes_on[owner[stop]]):
                stop += 1
            form, space = words[word], spaces[owner[stop - 1]]
            if stop - word > 1:
                form = "".join(forms[owner[word]:owner[stop - 1] + 1])
                rows.add_number(word - first + 1, c"-")
                rows.add_number(stop - first, c"\t")
                rows.add_cell(form, c"\t")
                rows.add(b"_\t_\t_\t_\t_\t_\t_\t", 14)
                _add_spaces(rows, space, before)
            output.add_cell(form, c"\n" if stop == end else c" ")
            output.size -= stop < end and not space
            for part in range(word, stop):
                rows.add_number(part - first + 1, c"\t")
                rows.add_cell(words[part], c"\t")
                rows.add_cell(lemmas[part], c"\t")
                lacks_tag = tidies and len(<str?>upos[part]) == 1 and upos[part] == "_"
                rows.add_tag("X" if lacks_tag and head[part] >= 0 else upos[part])
                rows.add_tag(xpos[part])
                rows.add_tag(feats[part])
                if head[part] < 0:
                    rows.add(b"_\t", 2)
                else:
                    rows.add_number(0 if head[part] == part else head[part] - first + 1, c"\t")
                is_root = tidies and len(<str?>labels[part]) == 4 and labels[part] == "ROOT"
                rows.add_tag("root" if is_root else labels[part])
                rows.add(b"_\t", 2)
                if stop - word > 1:
                    rows.add(b"_\n", 2)
                else:
                    _add_spaces(rows, space, before)
            word, before = stop, ""
        output.add(rows.start, rows.size)
        output.add(b"\n", 1)
    pieces.append(output.take())
    return pieces


cdef inline int _add_spaces(_Output output, str after, str before) except -1:
    """The column MISC, and the line's end."""
    if not after:
        output.add(b"SpaceAfter=No", 13)
    elif len(after) > 1 or after[0] != u" ":
        output.add_text(f"SpacesAfter={escaped(after)}")
    elif not before:
        output.add(b"_", 1)
    if before:
        output.add_text(f"{'|' * (after != ' ')}SpacesBefore={escaped(before)}")
    return output.add(b"\n", 1)


def with_cells(list lines not None, word_lines, list places not None, list columns not None):
    """The text of some lines, with new cells in each of the rising `word_lines`.

    Each of the `columns` has a cell for each word, and goes in one of the rising `places`.
    """
    cdef Py_ssize_t number, length, start, copied, word = 0, size = len(word_lines)
    cdef int column, place, passed
    cdef const int32_t* word_line = indices(word_lines, size, 0, len(lines))
    cdef const char* line
    cdef _Output output = _Output()
    for number in range(len(lines)):
        line, copied = PyUnicode_AsUTF8AndSize(lines[number], &length), 0
        if word < size and word_line[word] == number:
            passed = 0
            for column in range(len(places)):
                place = places[column]
                start = _after_tabs(line, copied, length, place - passed)
                output.add(line + copied, start - copied)
                output.add_text(columns[column][word])
                copied, passed = start, place
                while copied < length and line[copied] not in b"\t\r\n":
                    copied += 1
            word += 1
        output.add(line + copied, length - copied)
    return output.take().decode()


cdef inline Py_ssize_t _after_tabs(const char* line, Py_ssize_t place, Py_ssize_t length,
                                   int tabs) except -1:
    while tabs:
        if place == length:
            raise ValueError("the line has too few cells")
        tabs -= line[place] == c"\t"
        place += 1
    return place


def joined_rows(list columns not None, list glue not None, cells):
    """Rows of a table, in UTF-8. A column is a list of values, whose bytes `cells` has, or an array
    of whole numbers from 0. Each of `glue` goes before a cell, and the last after the row."""
    cdef Py_ssize_t i, row, width = len(columns), size = len(columns[0]) if columns else 0
    cdef _Output output = _Output()
    cdef list cell_of = [b""] * width, last = [output] * width
    cdef bytes piece
    arrays = [
        np.ascontiguousarray(x, np.int64) if isinstance(x, np.ndarray) else None for x in columns
    ]
    pointers = np.zeros(width, np.uintp)
    cdef const int64_t** numbers = <const int64_t**>data(pointers, np.uintp, width)
    for i in range(width):
        if arrays[i] is not None:
            numbers[i] = <int64_t*>data(arrays[i], np.int64, size)
    for row in range(size):
        for i in range(width):
            piece = glue[i]
            output.add(piece, len(piece))
            if numbers[i] != NULL:
                output.add_number(numbers[i][row], 0)
                output.size -= 1
                continue
            if (value := (<list?>columns[i])[row]) is not last[i]:
                last[i], cell_of[i] = value, cells[value]
            piece = cell_of[i]
            output.add(piece, len(piece))
        piece = glue[width]
        output.add(piece, len(piece))
    return output.take()
