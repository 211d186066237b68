"""Decides, at each point between two characters, whether a word ends there.

Most points are settled by the kinds of their two characters, such as a letter and a letter. A
classifier takes the rest, from left to right. It reads the characters around the point, and the
known words that end at it, start at it or span it.
"""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free

from spacy_nivre.support.arrays cimport Of, data, empty, extend, indices, reserve
from spacy_nivre.support.letters cimport Letters, Py_UNICODE_ISSPACE, letter_at, letters_of
from spacy_nivre.features.key_index cimport KeyIndex, find
from spacy_nivre.guides.scorer cimport Scorer
from spacy_nivre.segmentation.characters cimport (
    BLANK, DIGIT, JOIN, LOWER, NOTHING, OPEN, PADDING, SPLIT, SPLIT_WORD, Characters, Unit,
    caseless, cue_key, letter_run, pair_key,
)

import numpy as np

from spacy_nivre.support.saved import saved_as

# In the order in which `_read` writes them. `c` is a letter and `k` its kind, at a distance from
# the point. A run is of letters or of digits, or is one mark; a chunk reaches to a space.
FEATURES = (
    "c-3 c-2 c-1 c0 c1 c2 k-3 k-2 k-1 k0 k1 k2 run-2 run-1 run0 run1 shape-2 shape-1 shape0 shape1 "
    "chunk-1 chunk0 ending starting spanning word length known guess"
).split()
UNLESS_CUED = 8  # added to a pair's action if a cue can reopen it


cdef enum:
    N_FEATURES = 29
    CUED = 8
    REACH = 24  # units that a feature or a known word may cover
    MOST_PARTS = 6  # open points inside a known word


ctypedef struct Text:
    Letters letters
    const uint8_t* fixed
    Py_ssize_t size  # the rest is there only to be seen


ctypedef struct Token:
    int32_t start, end, inside


cdef class BoundaryClassifier:
    """A classifier of the points between characters. `actions[i]` is the usual one at `pairs[i]`.

    Two letters are joined, but `cannot` is split. So `can`, `not` and `cannot` are `cues`: the
    scorer decides after `can` and before `not`, except in known `words` that are no cue themselves.
    """

    cdef KeyIndex pairs, cues, words
    cdef const int32_t* actions
    cdef bint joins_letters  # whether two cased letters are joined, unless cued
    cdef Scorer scorer
    cdef readonly dict fields

    def __cinit__(self, pairs, actions, cues, words, Scorer scorer):
        self.pairs, self.cues, self.words = KeyIndex(pairs), KeyIndex(cues), KeyIndex(words)
        self.actions = indices(actions, self.pairs.size, 0, CUED + OPEN)
        if scorer is not None and (scorer.n_features != N_FEATURES or scorer.n_classes > OPEN):
            raise ValueError("the scorer does not fit the tokenizer")
        cdef int number = find(self.pairs, <uint64_t>LOWER << 31 | LOWER)
        self.joins_letters = number >= 0 and self.actions[number] % CUED == JOIN
        self.scorer = scorer
        self.fields = dict(pairs=pairs, actions=actions, cues=cues, words=words, scorer=scorer)

    def tokenize(self, list texts not None, list fixed not None, list sizes not None):
        """Tokenizes `texts[i][:sizes[i]]`; the rest is context. `fixed` is as for `Characters`.
        Returns the arrays of `Tokens`, and the texts in which a token runs on into the context."""
        cdef Py_ssize_t i, count = 0, n_texts = len(texts)
        arrays = (empty(n_texts * sizeof(Text), Of.uint8), empty(n_texts + 1, Of.int32),
                  empty(n_texts + 1, Of.int32), list(texts), list(fixed))
        cdef Text* own = <Text*>data(arrays[0], Of.uint8, len(arrays[0]))
        cdef int32_t* firsts = <int32_t*>data(arrays[1], Of.int32, n_texts + 1)
        cdef int32_t* places = <int32_t*>data(arrays[2], Of.int32, n_texts + 1)
        firsts[0] = places[0] = 0
        for i in range(n_texts):
            own[i] = Text(letters_of(texts[i]), NULL, sizes[i])
            if fixed[i] is not None:
                own[i].fixed = <uint8_t*>data(fixed[i], Of.uint8, own[i].letters.size)
            if not 0 <= own[i].size <= own[i].letters.size < (1 << 31) - 1 - places[i]:
                raise ValueError("the text is too long")
            places[i + 1] = places[i] + own[i].size + 1
        cdef Characters characters = Characters("")
        cdef Token* tokens = NULL
        cdef size_t capacity = 0
        cdef int32_t* starts
        cdef int32_t* ends
        cdef int32_t* inside
        try:
            with nogil:
                for i in range(n_texts):
                    characters.read(own[i].letters, own[i].fixed)
                    self._decide(characters.units, characters.size)
                    reserve(<void**>&tokens, &capacity, (count + characters.size) * sizeof(Token))
                    count += _collect(characters, &own[i], places[i], tokens + count)
                    firsts[i + 1] = count
            columns = empty(count, Of.int32), empty(count, Of.int32), empty(count, Of.int32)
            starts = <int32_t*>data(columns[0], Of.int32, count)
            ends = <int32_t*>data(columns[1], Of.int32, count)
            inside = <int32_t*>data(columns[2], Of.int32, count)
            for i in range(count):
                starts[i], ends[i], inside[i] = tokens[i].start, tokens[i].end, tokens[i].inside
        finally:
            free(tokens)
        overrun = [i for i in range(n_texts)
                   if firsts[i] < firsts[i + 1] and ends[firsts[i + 1] - 1] >= places[i + 1]]
        return (*columns, arrays[1], arrays[2]), overrun

    cdef void _decide(self, Unit* units, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t i, last = 0
        cdef uint32_t[N_FEATURES] values
        self._prepare(units, size)
        for i in range(PADDING, size - PADDING):
            if units[i].action == OPEN and self.scorer is None:
                units[i].action = _guess(&units[i])
            elif units[i].action == OPEN:
                self._read(&units[i], i - last, values)
                units[i].action = self.scorer.best(values)
            last = i if (units[i].action != JOIN) & (units[i].kind != NOTHING) else last

    def examples(self, str text not None, fixed, gold):
        """The features and the class of each point that needs the classifier. `gold` has the
        right action for each character."""
        cdef Characters characters = Characters(text, fixed)
        cdef const uint8_t* right = <uint8_t*>data(gold, Of.uint8, len(text))
        cdef Unit* units = characters.units
        cdef Py_ssize_t i, last = 0, count = 0
        self._prepare(units, characters.size)
        for i in range(characters.size):
            count += units[i].action == OPEN
        values, classes = np.empty((count, N_FEATURES), np.uint32), np.empty(count, np.int32)
        cdef uint32_t* row = <uint32_t*>data(values, Of.uint32, values.size)
        cdef int32_t* target = <int32_t*>data(classes, Of.int32, count)
        for i in range(PADDING, characters.size - PADDING):
            if units[i].action == OPEN:
                self._read(&units[i], i - last, row)
                target[0] = units[i].action = min(right[units[i].start], SPLIT_WORD)
                row += N_FEATURES
                target += 1
            if units[i].action != JOIN and units[i].kind != NOTHING:
                last = i
        return values, classes

    cdef void _prepare(self, Unit* units, Py_ssize_t size) noexcept nogil:
        cdef Py_ssize_t i = PADDING, end, matched = PADDING
        while i < size - PADDING:
            if units[i].action == OPEN:
                units[i].action = self._settle(&units[i])
            end = i + 1
            if self.joins_letters and caseless(units[i].kind) == LOWER:
                end = i + self._join_run(&units[i])
            i = end
        # Known words matter only where they touch an open point.
        for end in range(PADDING, size - PADDING):
            if units[end].action == OPEN:
                i = end
                while i > matched and end - i < REACH and (units[i].action in (JOIN, OPEN)):
                    i -= 1
                for i in range(i, end + 1):
                    if units[i].action != JOIN and units[i].kind != NOTHING:
                        self._match_words(&units[i])
                matched = end + 1

    cdef inline int _settle(self, const Unit* unit) noexcept nogil:
        """The action of the pair of kinds at a point, or OPEN."""
        cdef int number = find(self.pairs, pair_key(unit))
        cdef int action = _guess(unit) if number < 0 else self.actions[number]
        if action >= CUED and (find(self.cues, cue_key(unit, True)) >= 0
                               or find(self.cues, cue_key(unit, False)) >= 0):
            return OPEN
        return min(action % CUED, OPEN)

    cdef inline Py_ssize_t _join_run(self, Unit* first) noexcept nogil:
        """Settles the points inside a run of cased letters, and returns its length."""
        cdef uint64_t key
        cdef Py_ssize_t i, size = letter_run(first, &key)
        cdef bint is_whole = find(self.words, key) >= 0 and find(self.cues, key) < 0
        for i in range(1, size):
            if first[i].action == OPEN:
                first[i].action = JOIN if is_whole else self._settle(&first[i])
        return size

    cdef void _match_words(self, Unit* first) noexcept nogil:
        """Notes the known words that start at a point, on each point that they touch."""
        cdef uint64_t key = extend(0, first.letter)
        cdef int i, inner, parts = 0, length = 1
        for i in range(1, REACH):
            if first[i].action != JOIN:
                parts += 1
                if (parts > 1 or first.action == OPEN or first[i].action == OPEN) and (
                    find(self.words, key) >= 0
                ):
                    first.starting = length
                    first[i].ending = max(first[i].ending, length)
                    for inner in range(1, i):
                        first[inner].spanning = max(first[inner].spanning, length)
                if first[i].action != OPEN or parts == MOST_PARTS:
                    return
            if first[i].kind != BLANK:
                key = extend(key, first[i].letter)
                length += 1

    cdef void _read(self, const Unit* unit, Py_ssize_t length, uint32_t* values) noexcept nogil:
        cdef int i
        for i in range(6):
            values[i], values[6 + i] = unit[i - 3].letter, unit[i - 3].kind
        _read_run(_read_run(unit - 1, -1, &values[13], &values[17]), -1, &values[12], &values[16])
        _read_run(_read_run(unit, 1, &values[14], &values[18]), 1, &values[15], &values[19])
        values[20], values[21] = _chunk(unit - 1, -1), _chunk(unit, 1)
        values[22], values[23] = min(unit.ending, 6), min(unit.starting, 6)
        values[24] = min(unit.spanning, 6)
        cdef uint64_t key = 0
        cdef int parts = 0
        for i in range(-min(length, REACH), 0):
            parts += unit[i].kind == BLANK
            key = key if unit[i].kind == BLANK else extend(key, unit[i].letter)
        values[25], values[26] = key >> 32, 100 + parts if parts else min(length, 6)
        values[27], values[28] = find(self.words, key) >= 0, _guess(unit)


cdef Py_ssize_t _collect(Characters characters, const Text* text, int32_t place,
                         Token* tokens) noexcept nogil:
    """Writes the tokens of a text that starts at `place`, and returns their number."""
    cdef const Unit* unit
    cdef Py_ssize_t i, count = 0
    cdef int32_t end = 0
    # With no branch, which would be mispredicted at every word. The first token is a stand-in.
    for i in range(PADDING, characters.size - PADDING):
        unit = characters.units + i
        tokens[count].end = end
        tokens[count + 1].start = unit.start
        tokens[count + 1].inside = (unit.action == SPLIT_WORD) & (unit.start == end)
        count += (unit.kind > BLANK) & (unit.action != JOIN)
        end = unit.end if unit.kind > BLANK else end
    tokens[count].end = end
    while count and tokens[count].start > text.size:
        count -= 1
    for i in range(count):
        # UD allows no space in a multiword token.
        if tokens[i + 1].inside and (
            not i or _has_space(text.letters, tokens[i - 1].start - place, tokens[i + 1].end)
        ):
            tokens[i + 1].inside = False
        tokens[i] = Token(tokens[i + 1].start + place, tokens[i + 1].end + place,
                          tokens[i + 1].inside)
    return count


cdef inline bint _has_space(Letters text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    while start < end and not Py_UNICODE_ISSPACE(letter_at(text, start)):
        start += 1
    return start < end


cdef inline int _guess(const Unit* unit) noexcept nogil:
    """The action where the treebank says nothing: marks are words, except inside a number."""
    cdef uint32_t left = unit[-1].kind, right = unit.kind
    if left >= LOWER and right >= LOWER or (left == right and left in b".-!?*=_~"):
        return JOIN
    if left == DIGIT and unit[1].kind == DIGIT and right in b".,:":
        return JOIN
    return JOIN if right == DIGIT and unit[-2].kind == DIGIT and left in b".,:" else SPLIT


cdef inline const Unit* _read_run(const Unit* unit, int step, uint32_t* letters,
                                  uint32_t* shape) noexcept nogil:
    """Writes the run that begins at `unit`, or after a space there. Returns what follows it."""
    cdef bint spaced = unit.kind == BLANK
    unit += step * spaced
    cdef uint64_t key = spaced
    cdef uint32_t kind = caseless(unit.kind), first = unit.kind
    cdef int length = 0
    while kind != NOTHING and length < REACH and caseless(unit.kind) == kind:
        key, length = extend(key, unit.letter), length + 1
        first = unit.kind if step < 0 else first
        unit += step
    letters[0], shape[0] = key >> 32, (first * 8 + min(length, 5)) * 2 + spaced
    return unit


cdef inline uint32_t _chunk(const Unit* unit, int step) noexcept nogil:
    cdef uint64_t key = 0
    for _ in range(REACH):
        if unit.kind <= BLANK:
            break
        key = extend(key, unit.letter)
        unit += step
    return key >> 32


saved_as("cutter")(BoundaryClassifier)
