"""The lemmatizer's loop. A type under a tag is looked up in the dictionary, or rewritten, once."""

cimport cython
from cpython.list cimport PyList_GET_ITEM
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport PREFETCH, Of, boundaries, data, empty, indices, mix
from spacy_nivre.support.letters cimport PyUnicode_IS_COMPACT_ASCII
from spacy_nivre.support.string_table cimport Strings
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.word_types cimport Shelf, WordTypes, types_of

from unicodedata import normalize

import numpy as np

from spacy_nivre.features.normal_forms import DOTTED_I, lowered, spelling
from spacy_nivre.morphology.typed_letters import in_script_of, with_typed_letters

CASES = LOWER, AS_TYPED, CAPITAL
N_STYLES = STYLES


cdef enum:
    LOWER, AS_TYPED, CAPITAL


cdef enum:
    STYLES = 6


cdef inline uint64_t _key(int level, uint32_t word, uint32_t tags) noexcept nogil:
    return <uint64_t>(tags + (level << 20)) << 32 | word


def dictionary_keys(uint32_t form, uint32_t lower, uint32_t full_tag, uint32_t tag):
    """A word's keys, from the most exact. The first two arguments are from the feature table."""
    return _key(0, form, full_tag), _key(1, lower, full_tag), _key(2, lower, tag)


cpdef int style_of(str word, bint is_first):
    """Whether a word has a capital, or only capitals, and whether it starts its sentence."""
    return word[0].isupper() + word.isupper() + 3 * is_first


cdef inline str _lower(str word):
    cdef str lower = word.lower()
    return lower if len(lower) == len(word) else lowered(word)


cdef str _with_dots_of(str word, str lemma):
    """Rules read `I` and `İ` alike. What they learnt from `Işık` is not for `İsrail`."""
    if word[0] in u"iİ" and lemma.startswith("ı"):
        return "i" + lemma[1:]
    if DOTTED_I in lemma and "\u0307" not in word:  # as rules saved up to format 3 spell `İ`
        return lemma.replace(DOTTED_I, "i")
    return lemma


cpdef str in_case(int case, str lemma, str word):
    """A lemma, given in lower case, as it is to be written for a word."""
    if case == LOWER:
        return lemma
    if case == CAPITAL:
        return "İ" + lemma[1:] if word[0] == u"İ" and lemma[:1] == "i" else lemma.capitalize()
    cdef str lower = _lower(word)
    cdef Py_ssize_t shared = 0, size = min(len(lower), len(lemma))
    while shared < size and lower[shared] == lemma[shared]:
        shared += 1
    if not shared and size and word[0].isupper() and normalize("NFD", lower[0])[0] == lemma[0]:
        return lemma.capitalize()  # `Äpfel` has lost only its umlaut
    return word[:shared] + lemma[shared:]


cdef int _as_typed(str lemma, Strings forms, Py_ssize_t row, dict letters) except -1:
    """The lemma's number, with the word's own letters where the treebank has others."""
    return forms.table.number_of(in_script_of(lemma, forms.at(row), letters) if letters else lemma)


cdef bint _has_letters(str word):
    for letter in word:
        if letter.isalpha():
            return True
    return False


@cython.final
@cython.no_gc
cdef class Unlisted:
    """A word that the dictionary lacks. `lower` is empty if it has no letters."""

    cdef Py_ssize_t row
    cdef uint32_t tag
    cdef int full_tag
    cdef bint is_first
    cdef str form, spelling, lemma
    cdef readonly str lower

    def __cinit__(self, Py_ssize_t row, str form, uint32_t tag, int full_tag, bint is_first):
        self.row, self.tag, self.full_tag, self.is_first = row, tag, full_tag, is_first
        self.form = self.lemma = form
        self.spelling = form if form.isascii() and form.isalpha() else spelling(form)
        self.lower = _lower(self.spelling) if _has_letters(self.spelling) else ""


cdef class LemmaFinder:
    """The arguments are a `Lemmatizer`'s fields."""

    cdef KeyIndex index
    cdef const int32_t* entries
    cdef const uint8_t* cases
    cdef object arrays, ranker, splitter, __weakref__
    cdef tuple lemmas
    cdef dict irregular
    cdef Py_ssize_t n_tags

    def __cinit__(self, keys, entries, lemmas, ranker, cases, dict irregular not None, splitter):
        self.index, self.lemmas, self.n_tags = KeyIndex(keys), tuple(lemmas), len(cases)
        self.entries = indices(entries, self.index.size, 0, len(lemmas))
        self.cases = <uint8_t*>data(cases, Of.uint8, self.n_tags * STYLES)
        self.arrays, self.ranker, self.irregular = (entries, cases), ranker, irregular
        self.splitter = splitter

    def find(self, Strings forms not None, feature_table, columns, offsets, full_tags,
             dict letters):
        """Each word's lemma, as its number among the types of the forms.

        `columns` are those of the form, of its lower case and of the coarse tag. `letters` are
        the lexicon's. A lemma keeps those that its word was typed with.
        """
        cdef Py_ssize_t i, size = forms.size, width = feature_table.shape[1]
        cdef const uint32_t* table = <uint32_t*>data(feature_table, Of.uint32, size * width)
        cdef const int32_t* full_tag = <int32_t*>data(full_tags, Of.int32, size)
        cdef const int32_t* edges = boundaries(offsets, size)
        cdef int form, lower, tag
        form, lower, tag = columns
        if not 0 <= min(form, lower, tag) <= max(form, lower, tag) < width:
            raise ValueError("a column lies outside the feature table")
        keys = empty(size, Of.uint64)
        cdef uint64_t* key = <uint64_t*>data(keys, Of.uint64, size)
        for i in range(size):
            key[i] = (mix(<uint64_t>forms.number[i] << 32 | <uint32_t>full_tag[i])
                      + table[i * width + tag]) << 1
        for i in range(len(offsets) - 1):
            if edges[i] < size:
                key[edges[i]] |= 1  # a word's case tells less at the start of a sentence
        cdef WordTypes types = types_of(forms)
        cdef Shelf shelf = types.shelf(self, sizeof(int32_t))
        numbers = shelf.numbered(key, size)
        cdef int32_t* number = <int32_t*>data(numbers, Of.int32, size)
        cdef list new = shelf.lacking(number, size), unlisted = []
        cdef const uint32_t* row
        cdef int32_t entry, lemma
        for i in new:
            row = table + i * width
            PREFETCH(PyList_GET_ITEM(types.texts, forms.number[i]))
            prefetch_entry(self.index, _key(0, row[form], full_tag[i]))
            prefetch_entry(self.index, _key(1, row[lower], full_tag[i]))
            prefetch_entry(self.index, _key(2, row[lower], row[tag]))
        for i in new:
            row = table + i * width
            entry = find(self.index, _key(0, row[form], full_tag[i]))
            if entry < 0:
                entry = find(self.index, _key(1, row[lower], full_tag[i]))
            if entry < 0:
                entry = find(self.index, _key(2, row[lower], row[tag]))
            if entry < 0:
                text = forms.at(i).translate(letters) if letters else forms.at(i)
                unlisted.append(Unlisted(i, text, row[tag], full_tag[i], key[i] & 1))
                continue
            entry = self.entries[entry]
            lemma = _as_typed(self.lemmas[entry], forms, i, letters) if entry else forms.number[i]
            shelf.put(number[i], &lemma)
        cdef Unlisted word
        for word in self._with_lemmas(unlisted) if unlisted else ():
            lemma = (forms.number[word.row] if word.lemma == word.form
                     else _as_typed(word.lemma, forms, word.row, letters))
            shelf.put(number[word.row], &lemma)
        shelf.gather(number, size, number)
        return numbers

    cdef list _with_lemmas(self, list words):
        cdef Unlisted word
        cdef list spelt = [word for word in words if word.lower and word.tag < self.n_tags]
        contexts = np.empty((len(spelt), 2), np.uint32)
        cdef uint32_t* context = <uint32_t*>data(contexts, Of.uint32, 2 * len(spelt))
        for word in spelt:
            context[0], context[1] = word.tag, word.full_tag
            context += 2
        cdef str lemma
        for word, lemma in zip(spelt, self.ranker.rewrite([x.lower for x in spelt], contexts)):
            for tags, listed in self.irregular.get(word.lower, ()):
                if listed and (tags == word.tag or tags == ~word.full_tag):
                    lemma = listed
            if self.splitter is not None:
                lemma = self.splitter.marked(lemma, word.tag)
            if not PyUnicode_IS_COMPACT_ASCII(lemma):
                lemma = _with_dots_of(word.spelling, lemma)
            style = style_of(word.spelling, word.is_first)
            word.lemma = in_case(self.cases[word.tag * STYLES + style], lemma, word.spelling)
            if word.spelling != word.form:
                word.lemma = with_typed_letters(word.lemma, word.spelling, word.form)
        return words
