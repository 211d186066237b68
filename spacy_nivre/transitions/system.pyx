"""What every transition system answers."""

from spacy_nivre.transitions.state cimport add_arc, set_label

from spacy_nivre.support.saved import pickled


cdef class System:
    """A set of moves that turns any sentence into one tree, whichever legal moves are taken.

    Arcs join a pair of words: the top of the stack and the next word of the buffer, or the
    two top words of the stack where `arcs_on_stack` is set.
    """

    name = ""
    moves = ()
    projective = True
    has_dynamic_oracle = False

    def __cinit__(self):
        self.fields = {}

    def oracle_hints(self, heads):
        """For each word, its `order` and `component`; None if the oracle needs neither."""
        return None

    def __reduce__(self):
        return pickled(self)

    cdef int legal(self, State* state) noexcept nogil:
        """The set of moves that apply. It is empty only once the words form one tree."""
        return 0

    cdef void perform(self, State* state, int move) noexcept nogil:
        """Rearranges the stack and the buffer. `take` has already added the move's arc."""

    cdef int oracle(self, State* state, const Gold* gold) noexcept nogil:
        """The next move to the gold tree, in a state that only the oracle has led to."""
        return SHIFT

    cdef void costs(self, State* state, const Gold* gold, int* costs) noexcept nogil:
        """The dynamic oracle: for each legal move, how many gold arcs it puts out of reach."""


cdef void take(System system, State* state, int move, int label) noexcept nogil:
    """Makes a legal move. A negative label leaves its arc unlabelled."""
    if is_arc(move):
        aim_arc(system, state, move)
        add_arc(state, state.arc_head, state.arc_child)
        if label >= 0:
            set_label(state, state.arc_child, label)
    state.history = (state.history << 4) | (move + 1)
    system.perform(state, move)
