"""The lemmatizer's loop: the dictionary, then the lemmas of recent new words, then the rules."""

from cpython.tuple cimport PyTuple_GET_ITEM
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport PREFETCH, boundaries, data, empty, indices, mix
from spacy_nivre.support.letters cimport PyUnicode_IS_COMPACT_ASCII
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.text_keys cimport text_key

import numpy as np

from spacy_nivre.features.normal_forms import DOTTED_I, lowered, spelling
from spacy_nivre.words.typed_letters import with_typed_letters

THE_FORM = 0  # the number of the lemma that is the word itself, as it was typed
CASES = LOWER, AS_TYPED, CAPITAL
N_STYLES = STYLES


cdef enum:
    LOWER, AS_TYPED, CAPITAL


cdef enum:
    STYLES = 6
    RECENT_BITS = 16
    LONGEST_RECENT = 50


cdef inline uint64_t _key(int level, uint32_t word, uint32_t tags) noexcept:
    return <uint64_t>(tags + (level << 20)) << 32 | word


def dictionary_keys(uint32_t form, uint32_t lower, uint32_t bundle, uint32_t tag):
    """A word's keys, from the most exact. The first two arguments are from the token table."""
    return _key(0, form, bundle), _key(1, lower, bundle), _key(2, lower, tag)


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
    return word[:shared] + lemma[shared:]


def lemma_strings(numbers, list forms not None, tuple known not None, list new not None):
    cdef Py_ssize_t i, n_known = len(known)
    cdef const int32_t* number = indices(numbers, len(forms), 0, n_known + len(new))
    cdef list lemmas = forms.copy()
    cdef Py_ssize_t ahead, last = len(forms) - 1
    for i in range(len(forms)):
        if (ahead := number[min(i + 12, last)]) < n_known:
            PREFETCH(PyTuple_GET_ITEM(known, ahead))
        if number[i]:
            lemmas[i] = known[number[i]] if number[i] < n_known else new[number[i] - n_known]
    return lemmas


cdef bint _has_letters(str word):
    for letter in word:
        if letter.isalpha():
            return True
    return False


cdef class LemmaFinder:
    """The arguments are a `Lemmatizer`'s fields."""

    cdef KeyIndex index
    cdef const int32_t* entries
    cdef const uint8_t* cases
    cdef object arrays, rewriter
    cdef dict irregular
    cdef Py_ssize_t n_lemmas, n_tags
    cdef list recent  # lemmas, each at the place that the top bits of its key give
    cdef uint64_t[1 << RECENT_BITS] recent_keys

    def __cinit__(self, keys, entries, lemmas, rewriter, cases, dict irregular not None):
        self.index, self.n_lemmas, self.n_tags = KeyIndex(keys), len(lemmas), len(cases)
        self.entries = indices(entries, self.index.size, 0, self.n_lemmas)
        self.cases = <uint8_t*>data(cases, np.uint8, self.n_tags * STYLES)
        self.arrays, self.rewriter, self.irregular = (entries, cases), rewriter, irregular
        self.recent = [None] * (1 << RECENT_BITS)

    def find(self, list forms not None, tokens, columns, offsets, bundles):
        """Each word's lemma, as a place in the known lemmas followed by the new; and the new.

        `columns` are those of the form, of its lower case and of the coarse tag.
        """
        cdef Py_ssize_t i, ahead, sentence = 0, size = len(forms), width = tokens.shape[1]
        cdef const uint32_t* table = <uint32_t*>data(tokens, np.uint32, size * width)
        cdef const int32_t* bundle = <int32_t*>data(bundles, np.int32, size)
        cdef const int32_t* edges = boundaries(offsets, size)
        cdef int number, form, lower, tag
        form, lower, tag = columns
        if not 0 <= min(form, lower, tag) <= max(form, lower, tag) < width:
            raise ValueError("a column lies outside the token table")
        numbers = empty(size, np.int32)
        cdef int32_t* target = <int32_t*>data(numbers, np.int32, size)
        cdef const uint32_t* row
        cdef const uint32_t* later
        cdef list new = []
        for i in range(size):
            ahead, row = min(i + 16, size - 1), table + i * width
            later = table + ahead * width
            prefetch_entry(self.index, _key(0, later[form], bundle[ahead]))
            prefetch_entry(self.index, _key(1, later[lower], bundle[ahead]))
            prefetch_entry(self.index, _key(2, later[lower], later[tag]))
            number = find(self.index, _key(0, row[form], bundle[i]))
            if number < 0:
                number = find(self.index, _key(1, row[lower], bundle[i]))
            if number < 0:
                number = find(self.index, _key(2, row[lower], row[tag]))
            target[i] = number
            PREFETCH(self.entries + number)
        for i in range(size):
            if target[i] >= 0:
                target[i] = self.entries[target[i]]
                continue
            row = table + i * width
            while edges[sentence] < i:
                sentence += 1
            lemma = self._new_lemma(forms[i], row[tag], bundle[i], edges[sentence] == i)
            target[i] = 0 if lemma is None else self.n_lemmas + len(new)
            if lemma is not None:
                new.append(lemma)
        return numbers, new

    cdef object _new_lemma(self, str form, uint32_t tag, int bundle, bint is_first):
        """None if it is the form itself."""
        cdef uint64_t key = mix(text_key(form) + mix(_key(is_first, bundle, tag))) | 1
        cdef Py_ssize_t place = key >> (64 - RECENT_BITS)
        if self.recent_keys[place] == key:
            return self.recent[place]
        cdef str lemma = None, word = form if form.isascii() and form.isalpha() else spelling(form)
        if tag < self.n_tags and _has_letters(word):
            lower = _lower(word)
            for tags, listed in self.irregular.get(lower, ()):
                lemma = listed if tags == tag or tags == ~bundle else lemma
            lemma = lemma or self.rewriter.rewrite_one(lower, tag, bundle)
            if not PyUnicode_IS_COMPACT_ASCII(lemma):
                lemma = _with_dots_of(word, lemma)
            lemma = in_case(self.cases[tag * STYLES + style_of(word, is_first)], lemma, word)
            if word != form:
                lemma = with_typed_letters(lemma, word, form)
            lemma = None if lemma == form else lemma
        if len(form) <= LONGEST_RECENT:
            self.recent_keys[place], self.recent[place] = key, lemma
        return lemma
