"""Covington's (2001) non-projective parser, as Nivre's (2008) transitions.

Each new word j is compared with the words i before it, the nearest first.

Shift      go on to the next j
Left-Arc   add i <- j, and go to the i before     if i has no head, and no cycle arises
Right-Arc  add i -> j, and go to the i before     if j has no head, and no cycle arises
No-Arc     go to the i before

It looks back `window` words at most, which keeps the time linear. Words that end with no head are
then joined by the guide, from the right.
"""

from spacy_nivre.transitions.state cimport Node, State, buffer_at, drop, shift, stack_at, unshift
from spacy_nivre.transitions.system cimport (
    ARCS, LEFT_ARC, OTHER, RIGHT_ARC, SHIFT, Gold, System, is_arc,
)

from spacy_nivre.support.errors import check_range


cdef enum:
    NO_ARC = OTHER


cdef class Covington(System):
    """Covington's system, which looks at most `window` words back."""

    name = "covington"
    moves = ("Shift", "Left-Arc", "Right-Arc", "No-Arc")
    projective = False

    cdef int window

    def __init__(self, window=128):
        check_range("window", window, 1, 1000)
        self.window = window
        self.fields = dict(window=self.window)

    cdef int legal(self, State* state) noexcept nogil:
        cdef int i = stack_at(state, 0), j = buffer_at(state, 0)
        cdef int moves = 1 << SHIFT | 1 << NO_ARC
        if state.repairing:
            return ARCS if i else 0
        if i == 0 or j - i > self.window:
            return 1 << SHIFT if j else 0
        if _root_of(state.nodes, i) != _root_of(state.nodes, j):
            moves |= (state.nodes[i].head == 0) << LEFT_ARC
            moves |= (state.nodes[j].head == 0) << RIGHT_ARC
        return moves

    cdef void perform(self, State* state, int move) noexcept nogil:
        cdef int word
        if is_arc(move):
            state.nodes[state.arc_child].group = state.arc_head
        if state.repairing and move == RIGHT_ARC:
            drop(state)
            unshift(state)
        elif move != SHIFT:
            state.depth -= 1
        else:
            state.depth = buffer_at(state, 0) - 1
            shift(state)
        if state.remaining == 0:
            state.depth, state.repairing = 0, True
            for word in range(1, state.length + 1):
                if not state.nodes[word].head:
                    state.depth += 1
                    state.stack[state.depth] = word
            unshift(state)

    cdef int oracle(self, State* state, const Gold* gold) noexcept nogil:
        cdef int i = stack_at(state, 0), j = buffer_at(state, 0)
        if i and gold[i].head == j:
            return LEFT_ARC
        if i and gold[j].head == i:
            return RIGHT_ARC
        if state.repairing:
            return RIGHT_ARC if gold[j].head else LEFT_ARC
        if 0 < gold[j].head < i or state.nodes[j].left_count < gold[j].left_count:
            return NO_ARC
        return SHIFT


cdef inline int _root_of(Node* nodes, int word) noexcept nogil:
    """Union-find with path halving: `group` points to some ancestor, or is 0."""
    while nodes[word].group:
        nodes[word].group = nodes[nodes[word].group].group or nodes[word].group
        word = nodes[word].group
    return word
