# A parser state: a stack, a buffer and the arcs so far.
#
# Words count from 1. Word 0 stands for "no such word": all its fields are 0 and it lies
# under both the stack and the buffer, so a feature can follow links without a branch.

from libc.stdint cimport int32_t, uint32_t


cdef enum:
    # Nilsson's three pseudo-values come before the values of any column.
    NOTHING = 0
    NOT_SET = 1
    UNKNOWN = 2
    FIRST_VALUE = 3


cdef enum:
    N_LANES = 12  # sentences that are parsed in step, so that their cache misses overlap


ctypedef struct Node:
    int32_t head
    int32_t first_child
    int32_t last_child
    int32_t left_sibling
    int32_t right_sibling
    int32_t previous
    int32_t following
    int32_t left_dependent   # first_child, if it stands to the left
    int32_t right_dependent  # last_child, if it stands to the right
    int32_t label            # NOT_SET, or FIRST_VALUE + the label's number
    int32_t left_count       # both counts start at 1, to differ from NOTHING
    int32_t right_count
    uint32_t left_labels     # four bit sets: see `member`
    uint32_t right_labels
    uint32_t left_tags
    uint32_t right_tags
    int32_t group            # free for the system's own use


ctypedef struct State:
    Node* nodes       # one block holds these, the stack and the buffer
    size_t block_size
    int32_t* stack    # the top is stack[depth]
    int32_t* buffer   # the next word is buffer[remaining]
    uint32_t* feature_table  # a row of `width` column values for each word
    int width
    int tag_column
    bint mirrored     # the words were reversed, to parse from right to left
    int length
    int depth
    int remaining
    int unseen        # the first word that has never left the buffer
    uint32_t history  # four bits a move, the latest lowest; 0 before the first
    int arc_head      # the arc that is being labelled
    int arc_child
    bint repairing    # the system is joining what its normal run left as a forest
    bint finished     # the tree is complete, and the stack and buffer serve labelling
    int progress      # two counters for the system's own use
    int spent


cdef int copy_state(State* target, const State* source) except -1 nogil
cdef void add_arc(State* state, int head, int child) noexcept nogil
cdef void remove_arc(State* state, int child) noexcept nogil


cdef inline int stack_at(const State* state, int position) noexcept nogil:
    return state.stack[max(state.depth - position, 0)]


cdef inline int buffer_at(const State* state, int position) noexcept nogil:
    return state.buffer[max(state.remaining - position, 0)]


cdef inline int drop(State* state) noexcept nogil:
    """Takes the next word off the buffer."""
    cdef int word = state.buffer[state.remaining]
    state.remaining -= 1
    state.unseen = max(state.unseen, word + 1)
    return word


cdef inline void shift(State* state) noexcept nogil:
    state.depth += 1
    state.stack[state.depth] = drop(state)


cdef inline void unshift(State* state) noexcept nogil:
    state.remaining += 1
    state.buffer[state.remaining] = state.stack[state.depth]
    state.depth -= 1


cdef inline uint32_t member(uint32_t value) noexcept nogil:
    # Values are numbered by falling frequency, so only rare ones share the last bit.
    # Bit 0 is always set, to tell the empty set from NOTHING.
    return (<uint32_t>1) << (min(value - 2, 31) if value >= FIRST_VALUE else 0)


cdef inline void set_label(State* state, int child, int label) noexcept nogil:
    cdef Node* node = &state.nodes[child]
    node.label = label + FIRST_VALUE
    if node.head > child:
        state.nodes[node.head].left_labels |= member(node.label)
    elif node.head:
        state.nodes[node.head].right_labels |= member(node.label)


cdef class Workspace:
    cdef State[N_LANES] states
    cdef size_t[N_LANES] token_sizes
    cdef bint mirrored
    cdef const uint32_t* corpus
    cdef const int32_t* offsets
    cdef readonly int n_sentences
    cdef readonly int n_words
    cdef readonly int width
    cdef object owners

    cdef State* load(self, int sentence, int lane) except NULL nogil
    cdef int position(self, int sentence, int word) noexcept nogil
