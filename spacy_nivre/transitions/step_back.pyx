"""Chang, Do and Roth's (2006) refinement of Yamada's passes, looking at neighbours a and b.

Shift     a and b are unrelated: move the focus one to the right
Right     make a a child of b, and step back
Left      make b a child of a, and step back
WaitLeft  b is a child of a, but still lacks children: move the focus one to the right

The oracle needs one pass. A guide that leaves a forest gets more, within Yamada's bounds.
"""

from spacy_nivre.transitions.state cimport State, buffer_at, drop, stack_at, unshift
from spacy_nivre.transitions.system cimport LEFT_ARC, OTHER, RIGHT_ARC, SHIFT, Gold, is_arc
from spacy_nivre.transitions.yamada cimport Yamada


cdef enum:
    WAIT_LEFT = OTHER


cdef class StepBack(Yamada):
    """Yamada's system with WaitLeft and stepping back. Either can be turned off."""

    name = "step-back"
    moves = ("Shift", "Right", "Left", "WaitLeft")

    cdef bint wait_left, step_back

    def __init__(self, max_passes=64, wait_left=True, step_back=True):
        super().__init__(max_passes)
        self.wait_left, self.step_back = wait_left, step_back
        self.fields.update(wait_left=self.wait_left, step_back=self.step_back)

    cdef int legal(self, State* state) noexcept nogil:
        cdef int moves = Yamada.legal(self, state)
        return moves | (self.wait_left and state.depth > 0 and moves & 1 << SHIFT != 0) << WAIT_LEFT

    cdef void perform(self, State* state, int move) noexcept nogil:
        if not (self.step_back and is_arc(move)):
            Yamada.perform(self, state, move)
            return
        state.progress = True
        if move == LEFT_ARC:
            state.depth -= 1
        else:
            drop(state)
            unshift(state)

    cdef int oracle(self, State* state, const Gold* gold) noexcept nogil:
        cdef int a = stack_at(state, 0), move = Yamada.oracle(self, state, gold)
        if move == SHIFT and self.wait_left and a and gold[buffer_at(state, 0)].head == a:
            return WAIT_LEFT
        return move

    cdef void costs(self, State* state, const Gold* gold, int* costs) noexcept nogil:
        Yamada.costs(self, state, gold, costs)
        cdef bint waits = gold[buffer_at(state, 0)].head == stack_at(state, 0) and costs[RIGHT_ARC]
        costs[WAIT_LEFT] = not waits
        costs[SHIFT] += waits and self.wait_left
