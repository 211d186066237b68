cimport cython
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport extend, mix
from spacy_nivre.support.letters cimport Letters


cdef enum:
    # What is done before a character. The first three are the classes of the classifier.
    JOIN, SPLIT, SPLIT_WORD, OPEN, SKIP_SPACE


cdef enum:
    PADDING = 4  # units of nothing around each stretch, so that features need no bounds
    NOTHING = 0
    BLANK = 32
    # Kinds of letters and digits lie above all code points. A mark or symbol is its own kind.
    LOWER = 0x200000
    UPPER = 0x200001
    DIGIT = 0x200002
    UNCASED = 0x200003  # plus a number for the script


ctypedef struct Unit:
    uint32_t letter  # in normal form and lower case, with 0 for every digit
    uint32_t kind
    int32_t start, end  # in the text, of the character that it comes from
    uint8_t action
    uint8_t ending, starting, spanning  # the longest known words at this point


@cython.final
cdef class Characters:
    cdef Unit* units
    cdef size_t capacity
    cdef readonly Py_ssize_t size

    cdef int read(self, Letters text, const uint8_t* given) except -1 nogil
    cdef int _add(self, uint32_t letter, uint32_t kind, Py_ssize_t start, Py_ssize_t end,
                  int action) except -1 nogil
    cdef Py_ssize_t _add_plain(self, Letters text, const uint8_t* given,
                               Py_ssize_t position) noexcept nogil
    cdef int _pad(self) except -1 nogil
    cdef int _add_cluster(self, Letters text, Py_ssize_t start, Py_ssize_t end,
                          int action) except -1 with gil


cdef inline uint32_t caseless(uint32_t kind) noexcept nogil:
    return LOWER if kind == UPPER else kind


cdef inline Py_ssize_t letter_run(const Unit* first, uint64_t* key) noexcept nogil:
    """The number of cased letters from `first` on. Writes their key as a word."""
    cdef Py_ssize_t size = 0
    key[0] = 0
    while caseless(first[size].kind) == LOWER:
        key[0] = extend(key[0], first[size].letter)
        size += 1
    return size


cdef inline uint64_t pair_key(const Unit* unit) noexcept nogil:
    """The kinds of the characters on each side, and whether a space parts them."""
    cdef uint64_t spaced = unit[-1].kind == BLANK
    cdef uint64_t left = caseless(unit[-2].kind if spaced else unit[-1].kind)
    # A mark between digits is not like one that ends a sentence.
    cdef uint64_t in_number = not spaced and (
        left == DIGIT and unit.kind < LOWER and unit[1].kind == DIGIT
        or left < LOWER and unit.kind == DIGIT and unit[-2].kind == DIGIT
    )
    return in_number << 63 | spaced << 62 | left << 31 | caseless(unit.kind)


cdef inline uint64_t side_key(const Unit* unit, int step) noexcept nogil:
    """Three letters, from `unit` on in one direction, or as many as come before a word's edge."""
    cdef uint64_t key = step + 2
    cdef int i
    for i in range(3):
        if unit[i * step].kind <= BLANK:
            return extend(key, BLANK)
        key = extend(key, unit[i * step].letter)
    return key


cdef inline uint64_t cue_key(const Unit* unit, bint right) noexcept nogil:
    """What stands on one side of a point, with the pair of kinds there."""
    cdef const Unit* left = unit - (2 if unit[-1].kind == BLANK else 1)
    return mix(pair_key(unit)) + (side_key(unit, 1) if right else side_key(left, -1))
