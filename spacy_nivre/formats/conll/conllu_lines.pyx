"""Spells a Batch out as new CoNLL-U, with the GIL released."""

cimport cython
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memcmp

from spacy_nivre.support.arrays cimport PREFETCH, Of, boundaries, data, empty, indices
from spacy_nivre.support.letters cimport Letters, letter_at, letters_of, write_utf8
from spacy_nivre.support.string_table cimport Entry, Strings, StringTable, entry_at
from spacy_nivre.formats.output cimport Output, add, add_entry, add_number, room

import numpy as np

from spacy_nivre.support.strings import normalized
from spacy_nivre.formats.conll.escaping import as_cell

OPENINGS = {"newdoc": b"# newdoc\n# newpar\n", "newpar": b"# newpar\n", "": b""}


ctypedef struct Range:
    Py_ssize_t start, end


ctypedef struct Opening:
    const char* comments
    size_t size


def conllu_of(batch, str id_prefix not None, first_id):
    """In UTF-8. Each sentence's ID is the prefix and a number, or the prefix alone for None."""
    return _Speller(batch, id_prefix, first_id).spell()


@cython.final
cdef class _Speller:
    """A batch's arrays, checked, and the two buffers that are filled from them."""

    cdef Strings forms, lemmas, upos, xpos, feats, labels, multiword
    cdef Letters text
    cdef const int32_t* heads
    cdef const int32_t* edges
    cdef const int32_t* owners
    cdef const int32_t* starts
    cdef const int32_t* ends
    cdef const int32_t* space_ends
    cdef const int32_t* firsts
    cdef const int32_t* places
    cdef const uint8_t* goes_on  # whether a word is of the same token as the one before it
    cdef Opening* openings
    cdef Py_ssize_t size, n_sentences, next_id, n_multiword, paragraph
    cdef bint tidies
    cdef bytes id_prefix
    cdef Output output, rows
    cdef list kept

    def __cinit__(self, batch, str id_prefix, first_id):
        tokens, self.tidies, self.size = batch.tokens, batch.tidies, len(batch.heads)
        columns = [batch.column(x) for x in ("form", "lemma", "upos", "xpos", "feats", "label")]
        self.forms, self.lemmas, self.upos, self.xpos, self.feats, self.labels = columns
        if set(map(len, columns)) != {self.size} or len(tokens.firsts) != len(batch.paragraphs) + 1:
            raise ValueError("the batch's columns differ in length")
        self.text, self.kept = letters_of(tokens.text), [tokens.text]
        n_tokens, n_places = len(tokens.starts), self.text.size + 1
        self.heads = self._numbers(batch.heads, self.size, -1, self.size)
        self.owners = self._numbers(batch.owners, self.size, 0, n_tokens)
        self.starts = self._numbers(tokens.starts, n_tokens, 0, n_places)
        self.ends = self._numbers(tokens.ends, n_tokens, 0, n_places)
        self.space_ends = self._numbers(batch.space_ends(), n_tokens, 0, n_places)
        self.places = self._numbers(tokens.places, len(tokens.firsts), 0, n_places)
        self.firsts = boundaries(self._kept(tokens.firsts), n_tokens)
        self.edges = boundaries(self._kept(batch.offsets), self.size)
        self.n_sentences, self.output, self.rows = len(batch.offsets) - 1, Output(), Output()
        self.id_prefix, self.next_id = id_prefix.encode(), -1 if first_id is None else first_id
        self._find_multiword_tokens(tokens)
        self._open_paragraphs(batch.paragraphs)

    cdef object _kept(self, array):
        self.kept.append(np.ascontiguousarray(array, np.int32))
        return self.kept[-1]

    cdef const int32_t* _numbers(self, array, Py_ssize_t size, long low, long high) except NULL:
        return indices(self._kept(array), size, low, high)

    cdef int _find_multiword_tokens(self, tokens) except -1:
        cdef const int32_t* inside = self._numbers(tokens.inside, len(tokens.starts), 0, 2)
        arrays = empty(self.size + 1, Of.uint8), np.empty((2, self.size), np.int32)
        cdef uint8_t* goes_on = <uint8_t*>data(arrays[0], Of.uint8, self.size + 1)
        cdef int32_t* starts = <int32_t*>data(arrays[1], Of.int32, 2 * self.size)
        cdef Py_ssize_t i, count = 0
        for i in range(1, self.size):
            goes_on[i] = self.owners[i] == self.owners[i - 1] or inside[self.owners[i]]
        for i in range(self.n_sentences + 1):
            goes_on[self.edges[i]] = False
        for i in range(1, self.size):
            if goes_on[i]:
                if not goes_on[i - 1]:
                    starts[count] = self.starts[self.owners[i - 1]]
                    count += 1
                starts[self.size + count - 1] = self.ends[self.owners[i]]
        self.goes_on = goes_on
        self.multiword = StringTable().substrings(tokens.text, *arrays[1][:, :count])
        self.kept.append(arrays)
        return 0

    cdef int _open_paragraphs(self, paragraphs) except -1:
        self.kept.append(array := empty(len(paragraphs) * sizeof(Opening), Of.uint8))
        self.openings = <Opening*>data(array, Of.uint8, len(array))
        cdef Py_ssize_t i
        cdef bytes comments
        for i in range(len(array) // sizeof(Opening)):
            paragraph = paragraphs[i]
            comments = OPENINGS[paragraph.opens]
            if paragraph.opens == "newdoc" and paragraph.document:
                name = normalized("NFC", as_cell(paragraph.document))
                comments = comments.replace(b"newdoc", f"newdoc id = {name}".encode())
            self.kept.append(comments)
            self.openings[i] = Opening(comments, len(comments))
        return 0

    def spell(self):
        cdef const char* prefix = self.id_prefix
        cdef size_t prefix_size = len(self.id_prefix)
        cdef Py_ssize_t sentence, token
        cdef Range before
        with nogil:
            room(self.output, 100 * self.size)
            for sentence in range(self.n_sentences):
                if self.edges[sentence] == self.edges[sentence + 1]:
                    continue
                token, before = self.owners[self.edges[sentence]], Range(0, 0)
                while self.firsts[self.paragraph + 1] <= token:
                    self.paragraph += 1
                if self.firsts[self.paragraph] == token:
                    before = Range(self.places[self.paragraph], self.starts[token])
                    add(self.output, self.openings[self.paragraph].comments,
                        self.openings[self.paragraph].size)
                add(self.output, b"# sent_id = ", 12)
                add(self.output, prefix, prefix_size)
                if self.next_id >= 0:
                    add_number(self.output, self.next_id + sentence)
                add(self.output, b"\n# text = ", 10)
                self._sentence(self.edges[sentence], self.edges[sentence + 1], before)
        return self.output.take()

    cdef int _sentence(self, Py_ssize_t first, Py_ssize_t end, Range before) except -1 nogil:
        """Its text, and then its rows. `before` is the whitespace before its first word."""
        cdef Py_ssize_t part, stop, word = first
        cdef Range after
        self.rows.size = 0
        while word < end:
            stop = word + 1
            while self.goes_on[stop]:
                stop += 1
            after = Range(self.ends[self.owners[stop - 1]], self.space_ends[self.owners[stop - 1]])
            if stop - word > 1:
                add_number(self.rows, word - first + 1)
                add(self.rows, b"-", 1)
                add_number(self.rows, stop - first)
                add(self.rows, b"\t", 1)
                self._cell(self.rows, self.multiword, self.n_multiword)
                self._cell(self.output, self.multiword, self.n_multiword)
                self.n_multiword += 1
                add(self.rows, b"_\t_\t_\t_\t_\t_\t_\t", 14)
                self._spaces(after, before)
                for part in range(word, stop):
                    self._word(part, first)
                    add(self.rows, b"_\n", 2)
            else:
                self._cell(self.output, self.forms, word)
                self._word(word, first)
                self._spaces(after, before)
            self.output.start[self.output.size - 1] = c"\n" if stop == end else c" "
            self.output.size -= (stop < end) & (after.end <= after.start)
            word, before = stop, Range(0, 0)
        add(self.output, self.rows.start, self.rows.size)
        return add(self.output, b"\n", 1)

    cdef inline int _word(self, Py_ssize_t word, Py_ssize_t first) except -1 nogil:
        """All its cells but the last."""
        cdef Py_ssize_t head = self.heads[word], ahead = min(word + 8, self.size - 1)
        PREFETCH(entry_at(self.forms, ahead))
        PREFETCH(entry_at(self.lemmas, ahead))
        add_number(self.rows, word - first + 1)
        add(self.rows, b"\t", 1)
        self._cell(self.rows, self.forms, word)
        self._cell(self.rows, self.lemmas, word)
        if self.tidies and head >= 0 and _is(entry_at(self.upos, word), b"_", 1):
            add(self.rows, b"X\t", 2)
        else:
            self._cell(self.rows, self.upos, word)
        self._cell(self.rows, self.xpos, word)
        self._cell(self.rows, self.feats, word)
        if head < 0:
            add(self.rows, b"_", 1)
        else:
            add_number(self.rows, (head - first + 1) * (head != word))
        add(self.rows, b"\t", 1)
        if self.tidies and _is(entry_at(self.labels, word), b"ROOT", 4):
            add(self.rows, b"root\t", 5)
        else:
            self._cell(self.rows, self.labels, word)
        return add(self.rows, b"_\t", 2)

    cdef inline int _cell(self, Output output, Strings column, Py_ssize_t row) except -1 nogil:
        """With a tab after it."""
        cdef const Entry* entry = entry_at(column, row)
        if entry.is_tidy:
            add_entry(output, entry)
        else:
            self._untidy_cell(output, column, row)
        return add(output, b"\t", 1)

    cdef int _untidy_cell(self, Output output, Strings column, Py_ssize_t row) except -1 with gil:
        text = as_cell(column.at(row))
        cdef bytes cell = (normalized("NFC", text) if self.tidies else text).encode()
        return add(output, cell, len(cell))

    cdef inline int _spaces(self, Range after, Range before) except -1 nogil:
        """The column MISC, and the line's end."""
        cdef bint is_usual = after.end == after.start + 1 and (
            letter_at(self.text, after.start) == u" "
        )
        if after.end <= after.start:
            add(self.rows, b"SpaceAfter=No", 13)
        elif not is_usual:
            add(self.rows, b"SpacesAfter=", 12)
            self._escaped(after)
        if before.end > before.start:
            add(self.rows, b"|", not is_usual)
            add(self.rows, b"SpacesBefore=", 13)
            self._escaped(before)
        elif is_usual:
            add(self.rows, b"_", 1)
        return add(self.rows, b"\n", 1)

    cdef int _escaped(self, Range spaces) except -1 nogil:
        """An escape has four digits, so an invisible character above U+FFFF stands for itself."""
        cdef Py_ssize_t place
        cdef unsigned int i, code
        cdef char* target
        for place in range(spaces.start, spaces.end):
            code, target = letter_at(self.text, place), room(self.rows, 6)
            if code > 0xFFFF:
                self.rows.size += write_utf8(target, code) - target
                continue
            target[0] = c"\\"
            target[1] = (c"s" if code == 32 else c"t" if code == 9 else c"r" if code == 13 else
                         c"n" if code == 10 else c"u")
            for i in range(4):
                target[2 + i] = (<const char*>b"0123456789ABCDEF")[code >> 12 - 4 * i & 15]
            self.rows.size += 6 if target[1] == c"u" else 2
        return 0


cdef inline bint _is(const Entry* entry, const char* text, size_t size) noexcept nogil:
    return (entry.size == size) & (memcmp(entry.content, text, size) == 0)
