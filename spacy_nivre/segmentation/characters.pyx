"""A text as the tokenizer sees it: a row of units, one for each character of its normal form.

A run of whitespace is one unit. A character's accents and invisible marks go with it, so no token
ends among them.
"""

cimport cython
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdlib cimport calloc, free

from spacy_nivre.support.arrays cimport Of, data, indices, reserve
from spacy_nivre.support.letters cimport letter_at, letters_of

import unicodedata
import zlib

import numpy as np

from spacy_nivre.features.normal_forms import normal_form

ACTIONS = dict(join=JOIN, split=SPLIT, split_word=SPLIT_WORD, open=OPEN, skip_space=SKIP_SPACE)


cdef enum:
    UNSEEN, PLAIN, SEVERAL, SPACE, ATTACHED, INVISIBLE


cdef enum:
    JOINER = 0x200D
    FIRST_FLAG = 0x1F1E6  # two of these 26 letters make a country's flag


ctypedef struct Traits:
    uint32_t letter, kind, role


# By code point, and filled as characters are met. Untouched pages take no memory. Each is packed
# into one number, so that no thread reads one that is half written.
cdef uint64_t* _traits = <uint64_t*>calloc(0x110000, sizeof(uint64_t))
if _traits == NULL:
    raise MemoryError()


cdef inline Traits _known_traits(Py_UCS4 character) noexcept nogil:
    cdef uint64_t packed = _traits[<uint32_t>character]
    return Traits(<uint32_t>packed >> 8, packed >> 32, packed & 255)


cdef inline Traits traits_of(Py_UCS4 character) noexcept nogil:
    if not _traits[<uint32_t>character]:
        _meet(character)
    return _known_traits(character)


cdef void _meet(Py_UCS4 character) noexcept with gil:
    cdef Traits traits = _describe(character)
    _traits[<uint32_t>character] = <uint64_t>traits.kind << 32 | traits.letter << 8 | traits.role


cdef Traits _describe(str character) except *:
    if character.isspace():
        return Traits(BLANK, BLANK, SPACE)
    normal = normal_form(character)
    if not normal:
        return Traits(NOTHING, NOTHING, INVISIBLE)
    first = normal[0]
    category, code = unicodedata.category(first), ord(first)
    role = PLAIN if len(normal) == 1 else SEVERAL
    # Hangul's vowels and finals compose with what comes before, and so do the skin tones.
    if category[0] == "M" or 0x1160 <= code <= 0x11FF or 0x1F3FB <= code <= 0x1F3FF:
        role = ATTACHED
    if category == "Nd":
        return Traits(ord("0"), DIGIT, role)
    if category[0] not in "LMN":
        return Traits(code, max(code, BLANK + 1), role)
    kind = UPPER if first.isupper() else LOWER
    if not (first.isupper() or first.islower()):
        script = unicodedata.name(first, "").replace("-", " ").partition(" ")[0]
        kind = UNCASED + zlib.crc32(script.encode()) % 0xFFFF
    return Traits(ord(first.casefold()[0]), kind, role)


cdef inline bint _is_flag(Py_UCS4 character) noexcept nogil:
    return FIRST_FLAG <= <uint32_t>character < FIRST_FLAG + 26


@cython.final
cdef class Characters:
    """The units of a text. `fixed` may give an action for each character, or OPEN.

    A fixed SPLIT after whitespace also hides what is on each side of it from the other.
    """

    def __cinit__(self, str text not None, fixed=None):
        self.read(letters_of(text),
                  NULL if fixed is None else <uint8_t*>data(fixed, Of.uint8, len(text)))

    cdef int read(self, Letters text, const uint8_t* given) except -1 nogil:
        """Takes another text in the place of the last."""
        cdef Py_ssize_t end, start = 0, position = 0, size = text.size
        if size > 0x7FFFFFFF:
            raise ValueError("the text is too long")
        cdef Traits traits
        cdef bint spaced = False, composed
        cdef int action, role
        cdef Py_UCS4 last, following
        reserve(<void**>&self.units, &self.capacity, (size + 2 * PADDING) * sizeof(Unit))
        self.size = 0
        self._pad()
        while position < size:
            if not spaced and start == position and self.size > PADDING:
                start = position = self._add_plain(text, given, position)
            traits = traits_of(letter_at(text, position))
            position += 1
            if traits.role == SPACE:
                spaced, start = True, position
            if traits.role == SPACE or traits.role == INVISIBLE:
                continue
            end, composed = position, traits.role == SEVERAL
            while end < size and letter_at(text, end) > 0xAC:
                last, following = letter_at(text, end - 1), letter_at(text, end)
                role = traits_of(following).role
                if role == ATTACHED:
                    composed = True
                elif role != INVISIBLE and not (
                    traits.kind < LOWER and role == PLAIN and last == JOINER and following > 0x2500
                    or end == position and _is_flag(following) and _is_flag(last)
                ):
                    break
                end += 1
            action = min(given[start], SKIP_SPACE) if given != NULL else OPEN
            if self.size == PADDING:
                action = SPLIT
            elif spaced and action == SPLIT:
                self._pad()
            elif spaced and action != SKIP_SPACE:
                self._add(BLANK, BLANK, start, start, JOIN)
            action = min(action, OPEN)
            if composed and (traits.kind >= LOWER or traits.role == SEVERAL):
                self._add_cluster(text, start, end, action)
            else:
                self._add(traits.letter, traits.kind, start, end, action)
            spaced, start, position = False, end, end
        self._pad()

    def __dealloc__(self):
        free(self.units)

    cdef inline int _add(self, uint32_t letter, uint32_t kind, Py_ssize_t start, Py_ssize_t end,
                         int action) except -1 nogil:
        if (self.size + 1) * sizeof(Unit) > self.capacity:
            reserve(<void**>&self.units, &self.capacity, (self.size + 1) * sizeof(Unit))
        self.units[self.size] = Unit(letter, kind, start, end, action, 0, 0, 0)
        self.size += 1
        return 0

    cdef Py_ssize_t _add_plain(self, Letters text, const uint8_t* given,
                               Py_ssize_t position) noexcept nogil:
        """The fast path, for simple characters and single spaces. It stops before any other, or
        before the text's last character, and returns that place."""
        cdef Traits traits
        cdef uint32_t character, following
        cdef int action
        cdef bint spaced
        cdef Unit* unit = self.units + self.size
        cdef Unit* limit = self.units + self.capacity // sizeof(Unit) - 2
        while position + 2 < text.size and unit < limit:
            spaced = letter_at(text, position) == BLANK
            character = letter_at(text, position + spaced)
            traits = _known_traits(character)
            action = OPEN if given == NULL else given[position + spaced]
            following = letter_at(text, position + spaced + 1)
            if traits.role != PLAIN or (spaced and action != OPEN) or following > 0xAC and not (
                _known_traits(following).role == PLAIN and following < FIRST_FLAG
            ):
                break
            position += spaced
            unit[0] = Unit(BLANK, BLANK, position, position, JOIN, 0, 0, 0)
            unit += spaced
            unit[0] = Unit(traits.letter, traits.kind, position, position + 1, min(action, OPEN),
                           0, 0, 0)
            unit, position = unit + 1, position + 1
        self.size = unit - self.units
        return position

    cdef int _pad(self) except -1 nogil:
        for _ in range(PADDING):
            self._add(NOTHING, NOTHING, 0, 0, SPLIT)
        return 0

    cdef int _add_cluster(self, Letters text, Py_ssize_t start, Py_ssize_t end,
                          int action) except -1 with gil:
        cdef Traits traits
        cdef uint32_t kind = NOTHING
        # Sorting a pile of accents takes quadratic time, and no real character has so many.
        typed = PyUnicode_FromKindAndData(text.kind, <char*>text.content + start * text.kind,
                                          min(end - start, 32))
        cdef str normal = normal_form(typed).replace(" ", "") or "?"
        for character in normal:
            traits = traits_of(character)
            if traits.role != ATTACHED or kind == NOTHING:
                kind = max(traits.kind, BLANK + 1)
            self._add(traits.letter, kind, start, end, action)
            action = JOIN
        return 0

    def open_points(self):
        """For training: where a token may or may not end. Each point's place in the text, its
        `pair_key`, its left and right `cue_key`, and the key of its run of letters, or 0."""
        table = np.empty((self.size, 5), np.uint64)
        cdef uint64_t run = 0
        cdef uint64_t* row = <uint64_t*>data(table, Of.uint64, table.size)
        cdef Py_ssize_t i, count = 0
        cdef const Unit* unit
        for i in range(self.size):
            unit = &self.units[i]
            if unit.action == OPEN:
                row[0], row[1] = unit.start, pair_key(unit)
                row[2], row[3] = cue_key(unit, False), cue_key(unit, True)
                row[4] = run if caseless(unit.kind) == LOWER else 0
                row += 5
                count += 1
            if run == 0 or caseless(unit.kind) != LOWER:
                letter_run(unit, &run)
        return table[:count].T

    def word_keys(self, starts):
        """For training: a key for each word of the text, given the place where each starts."""
        cdef Py_ssize_t i, word = -1, size = len(starts)
        cdef const int32_t* start = indices(starts, size, 0, (1 << 31) - 1)
        keys = np.zeros(size, np.uint64)
        cdef uint64_t* key = <uint64_t*>data(keys, Of.uint64, size)
        for i in range(self.size):
            if self.units[i].kind > BLANK:
                while word + 1 < size and start[word + 1] <= self.units[i].start:
                    word += 1
                if word >= 0:
                    key[word] = extend(key[word], self.units[i].letter)
        return keys
