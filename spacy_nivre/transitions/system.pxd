from libc.stdint cimport int32_t

from spacy_nivre.transitions.state cimport State, buffer_at, stack_at


cdef enum:
    # Every system numbers its moves alike. A set of moves is a mask of `1 << move`.
    SHIFT = 0
    LEFT_ARC = 1   # the left word of the pair becomes a child of the right one
    RIGHT_ARC = 2  # the right word becomes a child of the left one
    OTHER = 3      # the system's own: Reduce, Swap, No-Arc, Wait-Left
    N_MOVES = 4
    ARCS = 6


ctypedef struct Gold:
    int32_t head  # 0 for the root
    int32_t label  # -1 if it is not known
    int32_t left_count  # counted from 1, as a Node's are
    int32_t right_count
    int32_t order  # these two come from System.oracle_hints
    int32_t component


cdef class System:
    cdef readonly bint arcs_on_stack
    cdef readonly dict fields  # the constructor's arguments: the settings of its config block

    cdef int legal(self, State* state) noexcept nogil
    cdef void perform(self, State* state, int move) noexcept nogil
    cdef int oracle(self, State* state, const Gold* gold) noexcept nogil
    cdef void costs(self, State* state, const Gold* gold, int* costs) noexcept nogil


cdef inline bint is_arc(int move) noexcept nogil:
    return move == LEFT_ARC or move == RIGHT_ARC


cdef inline int first_move(int moves) noexcept nogil:
    return 0 if moves & 1 else 1 if moves & 2 else 2 if moves & 4 else 3


cdef inline bint is_forced(int moves) noexcept nogil:
    return moves & (moves - 1) == 0


cdef inline bint is_complete(const State* state, const Gold* gold, int word) noexcept nogil:
    """Whether a word has all its children."""
    return (state.nodes[word].left_count >= gold[word].left_count
            and state.nodes[word].right_count >= gold[word].right_count)


cdef inline int bottom_up_move(const State* state, const Gold* gold, int left,
                               int right) noexcept nogil:
    """The oracle of systems that remove a word as they attach it, so that it must be complete."""
    if left and gold[left].head == right and is_complete(state, gold, left):
        return LEFT_ARC
    if left and gold[right].head == left and is_complete(state, gold, right):
        return RIGHT_ARC
    return SHIFT


cdef inline void aim_arc(System system, State* state, int move) noexcept nogil:
    """Sets `arc_head` and `arc_child` to the arc that a move would add."""
    cdef int left = stack_at(state, system.arcs_on_stack)
    cdef int right = stack_at(state, 0) if system.arcs_on_stack else buffer_at(state, 0)
    state.arc_head = right if move == LEFT_ARC else left
    state.arc_child = left if move == LEFT_ARC else right


cdef inline int static_move(System system, State* state, const Gold* gold,
                            int legal) noexcept nogil:
    """The oracle's move, or a legal one where a bound has put the gold tree out of reach."""
    cdef int move = system.oracle(state, gold)
    return move if legal & (1 << move) else first_move(legal)


cdef void take(System system, State* state, int move, int label) noexcept nogil
