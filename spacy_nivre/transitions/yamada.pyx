"""Yamada and Matsumoto's (2003) passes over a row of subtrees, looking at neighbours a and b.

Shift  move the focus one to the right
Right  make a a child of b; b takes its place
Left   make b a child of a

The stack holds the row up to a, and the buffer the rest. A pass that has built nothing may not
shift past its last pair, and after `max_passes` no Shift is left. So parsing ends, in linear time.
"""

from spacy_nivre.transitions.state cimport State, buffer_at, drop, shift, stack_at, unshift
from spacy_nivre.transitions.system cimport (
    ARCS, LEFT_ARC, RIGHT_ARC, SHIFT, Gold, bottom_up_move, is_arc,
)

from spacy_nivre.support.errors import check_range


cdef class Yamada(System):
    """Yamada and Matsumoto's system, with at most `max_passes` passes."""

    name = "yamada"
    moves = ("Shift", "Right", "Left")
    has_dynamic_oracle = True

    def __init__(self, max_passes=64):
        check_range("max_passes", max_passes, 1, 1000)
        self.max_passes = max_passes
        self.fields = dict(max_passes=self.max_passes)

    cdef int legal(self, State* state) noexcept nogil:
        if state.depth == 0:
            return 1 << SHIFT if state.remaining > 1 else 0
        if state.spent >= self.max_passes or (state.remaining == 1 and not state.progress):
            return ARCS
        return ARCS | 1 << SHIFT

    cdef void perform(self, State* state, int move) noexcept nogil:
        state.progress |= is_arc(move)
        if move == RIGHT_ARC:
            drop(state)
        else:
            state.depth -= move == LEFT_ARC
            shift(state)
        if state.remaining == 0:  # the end of a pass
            while state.depth:
                unshift(state)
            state.spent += 1
            state.progress = False

    cdef int oracle(self, State* state, const Gold* gold) noexcept nogil:
        return bottom_up_move(state, gold, stack_at(state, 0), buffer_at(state, 0))

    cdef void costs(self, State* state, const Gold* gold, int* costs) noexcept nogil:
        # An estimate. An arc loses its child's gold arcs to the words still in the row. Shift
        # loses nothing for good, but is charged for passing over a gold arc that is ready.
        cdef int word, a = stack_at(state, 0), b = buffer_at(state, 0)
        costs[LEFT_ARC] = gold[a].head != b and not state.nodes[gold[a].head].head
        costs[RIGHT_ARC] = gold[b].head != a and not state.nodes[gold[b].head].head
        for word in range(1, state.length + 1):
            if not state.nodes[word].head:
                costs[LEFT_ARC] += gold[word].head == a
                costs[RIGHT_ARC] += gold[word].head == b
        costs[SHIFT] = ((gold[a].head == b and costs[LEFT_ARC] == 0)
                        or (gold[b].head == a and costs[RIGHT_ARC] == 0))
