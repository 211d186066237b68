"""Tokenizes a word into its likeliest subwords (Kudo 2018), and joins their vectors.

The `sentencepiece` package gives the same, but its model takes 5 MB and is slow to open. Here a
subword is known by 48 bits of its key, so the table is used as it lies on the disk.
"""

from libc.math cimport sqrtf
from libc.string cimport memset

from spacy_nivre.support.arrays cimport PREFETCH, Of, boundaries, data
from spacy_nivre.support.letters cimport letter_at
from spacy_nivre.features.text_keys cimport spelling_of, text_key, with_letter

import numpy as np

N_BUCKETS = 1 << 16


cdef extern from "subword_codes.h" nogil:
    int find_among(const uint32_t* values, int start, int end, int size, uint32_t value)
    void add_levels(float* vector, const float* levels, const uint8_t* code, int size, int per_byte)


cdef enum:
    LONGEST_PIECE = 16
    SPACE = 0x2581  # starts a word's first subword
    UNKNOWN_COST = 300  # of a letter that no subword has
    NO_COST = 1 << 15  # of a longer run that is no subword: more than any whole word's


cdef inline int _read(Letters word, Py_UCS4* letters) noexcept nogil:
    cdef int i, size = min(word.size, LONGEST_WORD) + 1
    letters[0] = SPACE
    for i in range(1, size):
        letters[i] = letter_at(word, i - 1)
        if letters[i] in u" \u200c\u200d":  # XLM-R reads the two joiners as spaces
            letters[i] = SPACE
    return size


def places(pieces):
    """Each subword's bucket, and its fingerprint there."""
    keys = np.array([text_key(piece) for piece in pieces], np.uint64)
    return (keys >> np.uint64(48)).astype(np.int32), (keys >> np.uint64(16)).astype(np.uint32)


cdef class Subwords:
    """A table of subword vectors. Its subwords are in the order of their buckets.

    `buckets` has where each bucket starts. A subword's cost is ten times its negative log
    probability. Each byte of its code stands for a row of `levels`, a few numbers of its vector.
    """

    def __cinit__(self, buckets, fingerprints, costs, codes, levels):
        size, self.code_size = codes.shape
        self.per_byte = levels.shape[1]
        self.width = self.code_size * self.per_byte
        if len(buckets) != N_BUCKETS + 1 or not 0 < self.width <= WIDEST_VECTOR:
            raise ValueError("the table of subwords has the wrong shape")
        self.buckets = boundaries(buckets, size)
        self.fingerprints = <uint32_t*>data(fingerprints, Of.uint32, size)
        self.costs = <uint8_t*>data(costs, Of.uint8, size)
        self.codes = <uint8_t*>data(codes, Of.uint8, codes.size)
        self.levels = <float*>data(levels, Of.float32, 256 * self.per_byte)
        self.owners = (buckets, fingerprints, costs, codes, levels)
        cdef int bucket, piece
        for bucket in range(1 << 16):
            for piece in range(self.buckets[bucket], self.buckets[bucket + 1]):
                self.filters[bucket] |= <uint64_t>1 << (self.fingerprints[piece] >> 26)

    cdef int find(self, uint64_t key) noexcept nogil:
        cdef int piece
        if not self.filters[key >> 48] >> (key >> 42 & 63) & 1:
            return -1
        for piece in range(self.buckets[key >> 48], self.buckets[(key >> 48) + 1]):
            if self.fingerprints[piece] == <uint32_t>(key >> 16):
                return piece
        return -1

    cdef void tokenize(self, Letters word, Letters other, Tokenization* result) noexcept nogil:
        """The cheapest tokenization of either spelling, last subword first. The first wins a tie.

        Each table is asked about all the runs of letters before the next is, so that their cache
        misses overlap. Runs after the last letter that differs are asked about once.
        """
        cdef Py_UCS4[2][LONGEST_WORD + 1] letters
        cdef Run[2 * (LONGEST_WORD + 1) * LONGEST_PIECE] runs
        cdef int size = _read(word, letters[0]), other_size = _read(other, letters[1])
        cdef int i, shared = size
        while shared and size == other_size and letters[0][shared - 1] == letters[1][shared - 1]:
            shared -= 1
        cdef int n_own = self._runs(letters[0], size, 0, shared, runs)
        cdef int n_both = n_own + self._runs(letters[1], other_size, 0,
                                             shared if size == other_size else other_size,
                                             runs + n_own)
        cdef int count = n_both + self._runs(letters[0], size, shared, size, runs + n_both)
        cdef uint64_t bucket
        for i in range(count):
            PREFETCH(self.fingerprints + self.buckets[runs[i].key >> 48])
            PREFETCH(self.costs + self.buckets[runs[i].key >> 48])
        for i in range(count):
            bucket = runs[i].key >> 48
            runs[i].piece = find_among(self.fingerprints, self.buckets[bucket],
                                       self.buckets[bucket + 1], self.buckets[1 << 16],
                                       runs[i].key >> 16)
        result.cost = 1 << 30
        self._cheapest(letters[0], size, runs, n_own, runs + n_both, count - n_both, result)
        if shared:
            self._cheapest(letters[1], other_size, runs + n_own, n_both - n_own, runs + n_both,
                           count - n_both, result)

    cdef int _runs(self, const Py_UCS4* letters, int size, int first, int last,
                   Run* runs) noexcept nogil:
        """Those from `first` to before `last` that are single letters, or likely subwords."""
        cdef int start, end, count = 0
        cdef uint64_t key
        for start in range(first, last):
            key = 0
            for end in range(start, min(start + LONGEST_PIECE, size)):
                key = with_letter(key, letters[end])
                PREFETCH(&self.filters[key >> 48])
                runs[count].key, runs[count].start, runs[count].end = key, start, end + 1
                count += 1
        size, count = count, 0
        for end in range(size):
            key, runs[count] = runs[end].key, runs[end]
            count += self.filters[key >> 48] >> (key >> 42 & 63) & 1 | (
                runs[end].end == runs[end].start + 1
            )
        for end in range(count):
            PREFETCH(self.buckets + (runs[end].key >> 48))
        return count

    cdef void _cheapest(self, const Py_UCS4* letters, int size, const Run* own, int n_own,
                        const Run* rest, int n_rest, Tokenization* result) noexcept nogil:
        """Replaces `result` if this is cheaper. Bare spaces and unknown letters are left out."""
        # The best path that ends at each place, as its cost and then its last run's number.
        cdef uint32_t[LONGEST_WORD + 2] best
        cdef const Run* run
        cdef uint32_t cost, i, end
        best[0] = 0
        for end in range(1, <uint32_t>size + 1):
            best[end] = 0xFFFFFFFFU
        for i in range(<uint32_t>(n_own + n_rest)):
            run = own + i if i < <uint32_t>n_own else rest + i - n_own
            cost = self.costs[max(run.piece, 0)]
            cost = cost if run.piece >= 0 else UNKNOWN_COST if run.end == run.start + 1 else NO_COST
            best[run.end] = min(best[run.end], ((best[run.start] >> 11) + cost) << 11 | i)
        if <int>(best[size] >> 11) >= result.cost:
            return
        result.cost, result.size, end = best[size] >> 11, 0, size
        while end:
            i = best[end] & 2047
            run = own + i if i < <uint32_t>n_own else rest + i - n_own
            if run.piece >= 0 and letters[end - 1] != SPACE:
                PREFETCH(self.codes + <size_t>run.piece * self.code_size)
                result.pieces[result.size] = run.piece
                result.size += 1
            end = run.start

    cdef void write(self, const Spelling* word, float* vector) noexcept nogil:
        cdef Tokenization result
        cdef int i
        cdef float squares = 0
        self.tokenize(word.word, word.lower, &result)
        memset(vector, 0, self.width * sizeof(float))
        for i in range(result.size):
            add_levels(vector, self.levels, self.codes + <size_t>result.pieces[i] * self.code_size,
                       self.code_size, self.per_byte)
        for i in range(self.width):
            squares += vector[i] * vector[i]
        cdef float scale = sqrtf(self.width / squares) if squares > 0 else 0
        for i in range(self.width):
            vector[i] *= scale

    def vectors(self, words):
        """For each word, the mean of its subwords' vectors, scaled to a mean square of 1.

        A word with capitals is read in lower case if it is likelier so. One with no known letter
        gets zeros.
        """
        result = np.empty((len(words), self.width), np.float32)
        cdef float* target = <float*>data(result, Of.float32, result.size)
        cdef Py_ssize_t i
        cdef list kept = []
        for i in range(len(result)):
            word = spelling_of(<str?>words[i], kept)
            self.write(&word, target + i * self.width)
        return result
