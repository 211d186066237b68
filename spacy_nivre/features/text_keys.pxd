"""A 64-bit key for a string, or for a part of one, with no new string made."""

from libc.stdint cimport uint64_t

from spacy_nivre.support.letters cimport (
    Letters, Py_UNICODE_ISALPHA, Py_UNICODE_ISDIGIT, Py_UNICODE_ISUPPER, letter_at, letters_of,
)


cdef enum:
    LONGEST_SHAPE = 40


ctypedef struct Spelling:
    Letters word, lower  # a word as it is looked up, and the same in lower case


cdef inline uint64_t with_letter(uint64_t key, Py_UCS4 letter) noexcept nogil:
    return ((key ^ key >> 29) + <uint64_t>letter + 1) * 0x9E3779B97F4A7C15ULL


cdef inline uint64_t part_key(Letters text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """Whatever of the range lies outside the text is left out."""
    cdef Py_ssize_t i
    cdef uint64_t key = 0
    for i in range(max(start, 0), min(end, text.size)):
        key = with_letter(key, letter_at(text, i))
    return key


cdef inline uint64_t text_key(str text) except? 0:
    return part_key(letters_of(text), 0, len(text))


cdef inline int write_shape(Letters word, Py_UCS4* shape) noexcept nogil:
    """X, x and d for capitals, other letters and digits; a run of one kind counts at most twice."""
    cdef Py_UCS4 character, last = 0
    cdef int i, run = 0, size = 0
    for i in range(min(word.size, LONGEST_SHAPE)):
        character = letter_at(word, i)
        if 97 <= <unsigned int>character <= 122:
            character = u"x"
        elif Py_UNICODE_ISALPHA(character):
            character = u"X" if Py_UNICODE_ISUPPER(character) else u"x"
        elif Py_UNICODE_ISDIGIT(character):
            character = u"d"
        run = run + 1 if character == last else 0
        shape[size] = last = character
        size += run < 2
    return size


cdef inline uint64_t shape_key(Letters word) noexcept nogil:
    cdef Py_UCS4[LONGEST_SHAPE] shape
    cdef uint64_t key = 0
    cdef int i
    for i in range(write_shape(word, shape)):
        key = with_letter(key, shape[i])
    return key


cdef inline str respelled(str text, respell):
    return text if respell is None or text.isascii() and text.isalnum() else <str?>respell(text)


cdef inline Spelling spelling_of(str word, list kept) except *:
    """`kept` keeps its strings alive."""
    cdef str lower = word.lower()
    kept.append(word)
    kept.append(lower)
    return Spelling(letters_of(word), letters_of(lower))
