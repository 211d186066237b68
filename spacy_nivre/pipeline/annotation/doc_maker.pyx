"""From tokens to Docs. spaCy finds a word by its key far quicker than by its string."""

from libc.stdint cimport int32_t, uint64_t

from spacy_nivre.support.arrays cimport PREFETCH, Of, boundaries, data, empty, indices
from spacy_nivre.support.letters cimport Letters, letter_at, letters_of
from spacy_nivre.support.string_table cimport Strings
from spacy_nivre.features.word_types cimport Shelf, WordTypes, types_of

from functools import partial

from spacy.tokens import Doc


cdef enum:
    # What a form may be, in a special case.
    ALONE = 1
    LAST = 2
    BEFORE_LAST = 4


cdef enum:
    LONGEST_CASE = 4  # tokens, of spaCy's special cases


cdef class SpacyKeys:
    """Gives word types their keys in one StringStore, which then holds their strings."""

    cdef object __weakref__
    cdef readonly object strings

    def __cinit__(self, strings):
        self.strings = strings

    cpdef of(self, Strings words, bint in_zone):
        """The words' keys. New ones are not cached `in_zone`, since a memory zone drops them."""
        cdef Shelf shelf = types_of(words).shelf(self, sizeof(uint64_t))
        cdef Py_ssize_t i, size = words.size
        cdef uint64_t key
        cdef dict passing = {}
        for i in shelf.lacking(words.number, size):
            key = self.strings.add(words.at(i))
            if in_zone:
                passing[words.number[i]] = key
            else:
                shelf.put(words.number[i], &key)
        keys = empty(size, Of.uint64)
        cdef uint64_t* target = <uint64_t*>data(keys, Of.uint64, size)
        for i in range(size):
            PREFETCH(<uint64_t*>shelf.cells + words.number[min(i + 16, size - 1)])
            target[i] = (<uint64_t*>shelf.cells)[words.number[i]] or passing.get(words.number[i], 0)
        return keys


cdef class DocMaker:
    """Makes the Docs of one Vocab. `norms` are those of special cases, by their tokens."""

    cdef object vocab, __weakref__
    cdef dict roles, norms
    cdef WordTypes types
    cdef SpacyKeys keys

    def __cinit__(self, vocab, dict norms=None):
        self.vocab, self.roles, self.norms = vocab, {}, norms or {}
        for forms in self.norms:
            for form, role in zip(forms[::-1], [LAST, BEFORE_LAST] if forms[1:] else [ALONE]):
                self.roles[form] = self.roles.get(form, 0) | role
        self.types, self.keys = WordTypes(), SpacyKeys(vocab.strings)

    def docs(self, tokens):
        """A Doc for each paragraph. Whitespace beyond one space after a token is a token itself."""
        if self.types.is_full:
            self.types = WordTypes()
        if self.keys.strings is not self.vocab.strings:
            self.keys = SpacyKeys(self.vocab.strings)
        cdef str text
        text, starts, ends, _, firsts, places = tokens
        cdef Strings forms = self.types.substrings(text, starts, ends)
        keys = self.keys.of(forms, self.vocab.in_memory_zone)
        cdef Letters letters = letters_of(text)
        cdef Py_ssize_t i, number, stop, size = forms.size
        cdef const uint64_t* key = <uint64_t*>data(keys, Of.uint64, size)
        cdef const int32_t* start = <int32_t*>data(starts, Of.int32, size)
        cdef const int32_t* end = <int32_t*>data(ends, Of.int32, size)
        cdef const int32_t* first = boundaries(firsts, size)
        cdef const int32_t* place = indices(places, len(firsts), 0, letters.size + 1)
        cdef const int32_t* role = NULL
        if self.roles:
            roles = forms.table.each(self, forms, partial(self._role_of, forms))
            role = <int32_t*>data(roles, Of.int32, size)
        cdef list words, spaces, norms, docs = []
        cdef bint spaced
        for number in range(len(firsts) - 1):
            is_empty = first[number] == first[number + 1]
            stop = place[number + 1] - 1 if is_empty else start[first[number]]
            words = [text[place[number]:stop]] if stop > place[number] else []
            spaces, norms = [False] * len(words), []
            for i in range(first[number], first[number + 1]):
                stop = start[i + 1] if i + 1 < first[number + 1] else place[number + 1] - 1
                spaced = end[i] < stop and letter_at(letters, end[i]) == u" "
                words.append(key[i])
                spaces.append(spaced)
                if role != NULL and (role[i] & ALONE or (
                    i and role[i] & LAST and role[i - 1] & BEFORE_LAST and start[i] == end[i - 1]
                )):
                    norms += self._norms(forms, start, end, i, len(words))
                if end[i] + spaced < stop:
                    words.append(text[end[i] + spaced:stop])
                    spaces.append(False)
            docs.append(doc := Doc(self.vocab, words, spaces))
            for i, norm in norms:
                doc[i].norm_ = norm
        return docs

    cdef list _norms(self, Strings forms, const int32_t* start, const int32_t* end, Py_ssize_t last,
                     Py_ssize_t n_tokens):
        """(place, norm) for the longest special case that ends a Doc's first `n_tokens`."""
        cdef Py_ssize_t i, first = last
        while first > max(last + 1 - LONGEST_CASE, 0) and start[first] == end[first - 1]:
            first -= 1
        cdef tuple case = tuple([forms.at(i) for i in range(first, last + 1)])
        for i in range(len(case)):
            if norms := self.norms.get(case[i:]):
                return [pair for pair in enumerate(norms, n_tokens - len(norms)) if pair[1]]
        return []

    def _role_of(self, Strings forms, Py_ssize_t row):
        return self.roles.get(forms[row], 0)
