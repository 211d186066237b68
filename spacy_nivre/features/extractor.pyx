"""Runs a compiled feature model: first it finds the words, then it reads their values."""

from spacy_nivre.support.arrays cimport Of, data
from spacy_nivre.transitions.state cimport (
    FIRST_VALUE, NOT_SET, NOTHING, UNKNOWN, Node, buffer_at, stack_at,
)
from spacy_nivre.transitions.stepper cimport Stepper

import numpy as np

# These follow the order of the fields in a Node, and of the enums below.
LINKS = ("h", "lc", "rc", "ls", "rs", "pw", "fw", "ldep", "rdep")
FIELDS = ("DEP", "NLEFT", "NRIGHT", "LLABELS", "RLABELS", "LTAGS", "RTAGS")
WALKS = ("lsib", "rsib", "anc", "panc", "ldesc", "pldesc", "rdesc", "prdesc")
PLACES = ("HEAD", "CHILD", "LOOKAHEAD", "SWAPPED", "LEFTCONTEXT", "RIGHTCONTEXT")
MEASURES = (
    "DIST", "CANREDUCE", "PREV", "EXISTS", "NDEPS", "NLDEPS", "NRDEPS", "INPUTARC", "INPUTARCDIR"
)
MAX_BIN = 2**31 - 1


cdef enum:
    N_LINKS = 9
    WALK_LIMIT = 64  # steps up or down the tree, which keeps parsing linear

cdef enum:
    LSIB, RSIB, ANC, PANC, LDESC, PLDESC, RDESC, PRDESC

cdef enum:
    HEAD, CHILD, LOOKAHEAD, SWAPPED, LEFTCONTEXT, RIGHTCONTEXT

cdef enum:
    DIST, CANREDUCE, PREV, EXISTS, NDEPS, NLDEPS, NRDEPS, INPUTARC, INPUTARCDIR

cdef enum:
    # Reads are sorted by kind, so that each kind runs in a loop with no branch.
    ON_STACK, IN_BUFFER, AT_PLACE, BY_STEP, FROM_COLUMN, FROM_FIELD, BY_MEASURE


cdef class Extractor:
    """Reads the values of features from a state.

    Each feature is (attribute, addresses, column, bins), and an address is (structure,
    position, steps). The attribute is one of FIELDS or MEASURES, or None to read the column.
    """

    def __cinit__(self, features, int width):
        self.n_features, self.width = len(features), width
        places, reads, far_starts = {}, [], [-1]
        for target, (attribute, addresses, column, bins) in enumerate(features):
            words = [_place(address, places, reads) for address in addresses] + [0, 0]
            if attribute is None:
                kind, operation = FROM_COLUMN, 0
            elif attribute in FIELDS:
                kind, operation = FROM_FIELD, N_LINKS + FIELDS.index(attribute)
            else:
                kind, operation = BY_MEASURE, MEASURES.index(attribute)
            if not 0 <= column < width:
                raise ValueError("a feature reads a column outside the feature table")
            if not 0 <= min(bins, default=0) <= max(bins, default=0) <= MAX_BIN:
                raise ValueError("a bin is out of range")
            mask = sum([1 << start for start in set(bins) if start <= LAST_BIT])
            beyond = sorted({start for start in bins if start > LAST_BIT})
            far = len(far_starts) if beyond else 0
            far_starts += beyond + [-1] if beyond else []
            reads.append((kind, target, operation, words[0], words[1], column, far, mask))
        if self.n_features > MAX_FEATURES or len(places) >= MAX_ADDRESSES:
            raise ValueError("the feature model is too large")
        self.far_array = np.array(far_starts, np.int32)
        self.far_starts = <const int32_t*>data(self.far_array, Of.int32, len(far_starts))
        self.read_array = np.zeros((len(reads), sizeof(Read)), np.uint8)
        self.reads = <Read*>data(self.read_array, Of.uint8, self.read_array.size)
        cdef int i
        cdef Read* read
        for i, row in enumerate(sorted(reads)):
            read = &self.reads[i]
            read.target, read.operation, read.first, read.second, read.column = row[1:6]
            read.far, read.bins = row[6:]
        for i in range(BY_MEASURE + 1):
            self.ends[i] = sum([row[0] <= i for row in reads])

    def values(self, Stepper stepper not None):
        if stepper.state.width != self.width:
            raise ValueError("the feature table has another width")
        values = np.empty(self.n_features, np.uint32)
        self.extract(stepper.state, <uint32_t*>data(values, Of.uint32, self.n_features))
        return values

    cdef void extract(self, const State* state, uint32_t* values) noexcept nogil:
        cdef int32_t[MAX_ADDRESSES] words
        cdef const Read* read = self.reads
        cdef const Read* end = self.reads + self.ends[<int>ON_STACK]
        cdef const Node* nodes = state.nodes
        cdef const uint32_t* feature_table = state.feature_table
        cdef size_t width = state.width
        words[0] = 0
        while read < end:
            words[read.target] = stack_at(state, read.first)
            read += 1
        end = self.reads + self.ends[<int>IN_BUFFER]
        while read < end:
            words[read.target] = buffer_at(state, read.first)
            read += 1
        end = self.reads + self.ends[<int>AT_PLACE]
        while read < end:
            words[read.target] = _locate(state, read.operation, read.first)
            read += 1
        end = self.reads + self.ends[<int>BY_STEP]
        while read < end:
            if read.operation < N_LINKS:
                words[read.target] = (<const int32_t*>&nodes[words[read.first]])[read.operation]
            else:
                words[read.target] = _walk(nodes, read.operation - N_LINKS, words[read.first])
            read += 1
        end = self.reads + self.ends[<int>FROM_COLUMN]
        while read < end:
            values[read.target] = feature_table[words[read.first] * width + read.column]
            read += 1
        end = self.reads + self.ends[<int>FROM_FIELD]
        while read < end:
            values[read.target] = (<const uint32_t*>&nodes[words[read.first]])[read.operation]
            read += 1
        end = self.reads + self.ends[<int>BY_MEASURE]
        while read < end:
            values[read.target] = _measure(
                state, read, self.far_starts, words[read.first], words[read.second]
            )
            read += 1


cdef int _place(address, dict places, list reads) except -1:
    """Numbers an address from 1, after the shorter ones that it builds on."""
    structure, position, steps = address
    if address in places:
        return places[address]
    if not 0 <= position < 1 << 16:
        raise ValueError("a position is out of range")
    if steps:
        kind, operation = BY_STEP, (LINKS + WALKS).index(steps[-1])
        position = _place((structure, position, steps[:-1]), places, reads)
    elif structure in PLACES:
        kind, operation = AT_PLACE, PLACES.index(structure)
    else:
        kind, operation = {"STACK": ON_STACK, "INPUT": IN_BUFFER}[structure], 0
    places[address] = len(places) + 1
    reads.append((kind, places[address], operation, position, 0, 0, 0, 0))
    return places[address]


cdef inline int _locate(const State* state, int place, int position) noexcept nogil:
    cdef int word
    if place == HEAD:
        return state.arc_head
    if place == CHILD:
        return state.arc_child
    if place == LOOKAHEAD:
        word = state.unseen + position
        return word if word <= state.length else 0
    if place == SWAPPED:
        word = buffer_at(state, position)
        return word if word < state.unseen else 0
    # The two contexts are the words between the pair with no head there, from either end.
    cdef int left = stack_at(state, 0), right = buffer_at(state, 0), step
    for step in range(min(right - left - 1, 4 * WALK_LIMIT)):
        word = left + 1 + step if place == LEFTCONTEXT else right - 1 - step
        position -= not left < state.nodes[word].head < right
        if position < 0:
            return word
    return 0


cdef int _walk(const Node* nodes, int walk, int start) noexcept nogil:
    cdef int word, step, _
    if walk == LSIB or walk == RSIB:
        word = nodes[start].left_sibling if walk == LSIB else nodes[start].right_sibling
        return word if (word < nodes[start].head) == (start < nodes[start].head) else 0
    word = start
    for _ in range(WALK_LIMIT):
        if walk == ANC or walk == PANC:
            step = nodes[word].head
        elif walk == LDESC or walk == PLDESC:
            step = nodes[word].left_dependent
        else:
            step = nodes[word].right_dependent
        if not step:
            break
        word = step
    return 0 if word == start and (walk == PANC or walk == PLDESC or walk == PRDESC) else word


cdef inline uint32_t _bin(const Read* read, const int32_t* far_starts, int amount) noexcept nogil:
    """FIRST_VALUE plus the number of bins that start at or below `amount`."""
    cdef uint64_t bits = read.bins & ((<uint64_t>2 << min(amount, <int>LAST_BIT)) - 1)
    bits -= (bits >> 1) & 0x5555555555555555ULL
    bits = (bits & 0x3333333333333333ULL) + ((bits >> 2) & 0x3333333333333333ULL)
    bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL
    cdef int n_far = 0
    while amount > LAST_BIT and 0 <= far_starts[read.far + n_far] <= amount:
        n_far += 1
    return FIRST_VALUE + n_far + <uint32_t>((bits * 0x0101010101010101ULL) >> 56)


cdef inline long _given_head(const State* state, int word, int column) noexcept nogil:
    """A word's head as an input column gives it, or -1."""
    cdef long head = <long>state.feature_table[<size_t>word * state.width + column] - FIRST_VALUE
    return state.length + 1 - head if state.mirrored and head > 0 else max(head, -1)


cdef inline uint32_t _measure(const State* state, const Read* read, const int32_t* far_starts,
                              int first, int second) noexcept nogil:
    cdef const Node* node = &state.nodes[first]
    cdef int measure = read.operation
    cdef long head
    if measure == DIST:
        if not first or not second:
            return NOTHING
        return _bin(read, far_starts, max(first - second, second - first))
    if measure == CANREDUCE:
        return FIRST_VALUE + (state.nodes[stack_at(state, 0)].head != 0)
    if measure == PREV:
        # `bins` has one bit set, at four times the number of moves to look back.
        return <uint32_t>(state.history // max(read.bins, <uint64_t>1)) & 15
    if measure == EXISTS:
        return FIRST_VALUE + (first != 0)
    if not first:
        return NOTHING
    if measure == NDEPS:
        return _bin(read, far_starts, node.left_count + node.right_count - 2)
    if measure == NLDEPS:
        return _bin(read, far_starts, node.left_count - 1)
    if measure == NRDEPS:
        return _bin(read, far_starts, node.right_count - 1)
    head = _given_head(state, first, read.column)
    if head < 0:
        return UNKNOWN
    if measure == INPUTARCDIR:
        return FIRST_VALUE + (0 if head == 0 else 1 if head < first else 2)
    if not second:
        return NOTHING
    if head == second:
        return FIRST_VALUE
    return FIRST_VALUE + 1 if _given_head(state, second, read.column) == first else NOT_SET
