"""Cuts a word into its likeliest row of subwords (Kudo 2018), and joins their vectors.

The `sentencepiece` package would cut alike, but its model takes 5 MB and is slow to open. Here a
subword is known by 48 bits of its key, so the table is used as it lies on the disk.
"""

from libc.math cimport sqrtf
from libc.string cimport memset

from spacy_nivre.support.arrays cimport PREFETCH, boundaries, data
from spacy_nivre.features.text_keys cimport text_key, with_letter

import numpy as np

N_BUCKETS = 1 << 16


cdef enum:
    LONGEST_PIECE = 16
    SPACE = 0x2581  # starts a word's first subword
    UNKNOWN_COST = 300  # of a letter that no subword has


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
        self.fingerprints = <uint32_t*>data(fingerprints, np.uint32, size)
        self.costs = <uint8_t*>data(costs, np.uint8, size)
        self.codes = <uint8_t*>data(codes, np.uint8, codes.size)
        self.levels = <float*>data(levels, np.float32, 256 * self.per_byte)
        self.owners = (buckets, fingerprints, costs, codes, levels)
        cdef int bucket, piece
        for bucket in range(1 << 16):
            for piece in range(self.buckets[bucket], self.buckets[bucket + 1]):
                self.filters[bucket] |= <uint64_t>1 << (self.fingerprints[piece] >> 26)

    cdef int find(self, uint64_t key) noexcept:
        cdef int piece
        if not self.filters[key >> 48] >> (key >> 42 & 63) & 1:
            return -1
        for piece in range(self.buckets[key >> 48], self.buckets[(key >> 48) + 1]):
            if self.fingerprints[piece] == <uint32_t>(key >> 16):
                return piece
        return -1

    cdef int cut(self, str word, Cut* cut) except -1:
        """The cheapest cut, last subword first. Bare spaces and unknown letters are left out."""
        cdef Py_UCS4[LONGEST_WORD + 1] letters
        cdef int[LONGEST_WORD + 2] costs, starts, pieces  # of the best cut that ends at each place
        cdef int start, end, piece, cost, size = min(len(word), LONGEST_WORD) + 1
        cdef uint64_t key
        letters[0], costs[0] = SPACE, 0
        for end in range(1, size):
            letters[end] = word[end - 1]
            if letters[end] in u" \u200c\u200d":  # XLM-R reads the two joiners as spaces
                letters[end] = SPACE
        for end in range(1, size + 1):
            costs[end] = 1 << 30
        for start in range(size):
            key = 0
            for end in range(start, min(start + LONGEST_PIECE, size)):
                key = with_letter(key, letters[end])
                PREFETCH(&self.filters[key >> 48])
        for start in range(size):
            key = 0
            for end in range(start + 1, min(start + LONGEST_PIECE, size) + 1):
                key = with_letter(key, letters[end - 1])
                piece = self.find(key)
                if piece >= 0 or end == start + 1:
                    cost = costs[start] + (<int>self.costs[piece] if piece >= 0 else UNKNOWN_COST)
                    if cost < costs[end]:
                        costs[end], starts[end], pieces[end] = cost, start, piece
        cut.cost, cut.size, end = costs[size], 0, size
        while end:
            if pieces[end] >= 0 and letters[end - 1] != SPACE:
                cut.pieces[cut.size] = pieces[end]
                cut.size += 1
            end = starts[end]
        return 0

    cdef int write(self, str word, float* vector) except -1:
        cdef Cut cut, other
        cdef str lower = word.lower()
        cdef int i, j, k
        cdef const float* level
        cdef float squares = 0
        self.cut(word, &cut)
        if lower != word:
            self.cut(lower, &other)
            if other.cost < cut.cost:
                cut = other
        memset(vector, 0, self.width * sizeof(float))
        for i in range(cut.size):
            PREFETCH(self.codes + <size_t>cut.pieces[i] * self.code_size)
        for i in range(cut.size):
            for j in range(self.code_size):
                level = self.levels + self.per_byte * self.codes[
                    <size_t>cut.pieces[i] * self.code_size + j
                ]
                for k in range(self.per_byte):
                    vector[j * self.per_byte + k] += level[k]
        for i in range(self.width):
            squares += vector[i] * vector[i]
        cdef float scale = sqrtf(self.width / squares) if squares > 0 else 0
        for i in range(self.width):
            vector[i] *= scale
        return 0

    def vectors(self, words):
        """For each word, the mean of its subwords' vectors, scaled to a mean square of 1.

        A word with capitals is read in lower case if it is likelier so. One with no known letter
        gets zeros.
        """
        result = np.empty((len(words), self.width), np.float32)
        cdef float* target = <float*>data(result, np.float32, result.size)
        cdef Py_ssize_t i
        for i in range(len(result)):
            self.write(<str?>words[i], target + i * self.width)
        return result

    def cost(self, str word not None):
        """How unlikely a word is, as ten times its negative log probability."""
        cdef Cut cut
        self.cut(word, &cut)
        return cut.cost
