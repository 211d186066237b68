"""Nivre's (2009) stack systems. r is the top of the stack, and l the word under it.

Shift      push the next word of the buffer
Left-Arc   add l <- r and remove l
Right-Arc  add l -> r and pop r
Swap       return l to the buffer     if l comes before r in the sentence

Swap reorders the words, and so builds crossing arcs. The eager oracle swaps as soon as it can. The
lazy one (Nivre, Kuhlmann and Hall 2009) first builds what needs no swap, and so swaps less.
"""

from spacy_nivre.transitions.state cimport State, buffer_at, shift, stack_at, unshift
from spacy_nivre.transitions.system cimport (
    ARCS, LEFT_ARC, OTHER, SHIFT, Gold, System, bottom_up_move,
)

from spacy_nivre.support.errors import check_range
from spacy_nivre.transitions.projectivize import children_of


cdef enum:
    SWAP = OTHER


cdef class StackProjective(System):
    """The system that joins the two top words of the stack."""

    name = "stack-projective"
    moves = ("Shift", "Left-Arc", "Right-Arc")

    def __cinit__(self, *arguments, **settings):
        self.arcs_on_stack = True

    cdef int legal(self, State* state) noexcept nogil:
        return (1 << SHIFT if state.remaining else 0) | (ARCS if state.depth > 1 else 0)

    cdef void perform(self, State* state, int move) noexcept nogil:
        cdef int right = stack_at(state, 0)
        if move == SHIFT:
            shift(state)
            return
        state.depth -= 1
        if move == LEFT_ARC:
            state.stack[state.depth] = right
        elif move == SWAP:
            unshift(state)
            state.depth += 1
            state.stack[state.depth] = right
            state.spent += 1

    cdef int oracle(self, State* state, const Gold* gold) noexcept nogil:
        return bottom_up_move(state, gold, stack_at(state, 1), stack_at(state, 0))


cdef class StackEager(StackProjective):
    """The stack system with Swap. A bound of `swaps_per_word` keeps the time linear."""

    name = "stack-eager"
    moves = ("Shift", "Left-Arc", "Right-Arc", "Swap")
    projective = False

    cdef int swaps_per_word

    def __init__(self, swaps_per_word=32):
        check_range("swaps_per_word", swaps_per_word, 1, 1000)
        self.swaps_per_word = swaps_per_word
        self.fields = dict(swaps_per_word=self.swaps_per_word)

    def oracle_hints(self, heads):
        return list(zip(projective_order(heads), range(1, len(heads) + 1)))

    cdef int legal(self, State* state) noexcept nogil:
        cdef bint can_swap = (0 < stack_at(state, 1) < stack_at(state, 0)
                              and state.spent < <double>self.swaps_per_word * state.length)
        return StackProjective.legal(self, state) | can_swap << SWAP

    cdef int oracle(self, State* state, const Gold* gold) noexcept nogil:
        cdef int left = stack_at(state, 1), right = stack_at(state, 0)
        cdef int move = bottom_up_move(state, gold, left, right)
        if (move == SHIFT and gold[right].order < gold[left].order
                and gold[right].component != gold[buffer_at(state, 0)].component):
            return SWAP
        return move


cdef class StackLazy(StackEager):
    """The stack system with an oracle that swaps as late as it can."""

    name = "stack-lazy"

    def oracle_hints(self, heads):
        return list(zip(projective_order(heads), projective_components(heads)))


def projective_order(heads):
    """Each word's place, from 1, in the order in which no arc crosses: an in-order walk."""
    children, order, placed = children_of(heads), [0] * len(heads), 0
    pending = [(root, False) for root in reversed(children[0])]
    while pending:
        word, opened = pending.pop()
        if opened:
            placed += 1
            order[word - 1] = placed
        else:
            for each in sorted(children[word] + [word], reverse=True):
                pending.append((each, each == word))
    return order


def projective_components(heads):
    """For each word, the root of the largest subtree around it that needs no swap."""
    missing = [len(children) for children in children_of(heads)]
    stack, attached, component = [], [], list(range(len(heads) + 1))
    for word in range(1, len(heads) + 1):
        stack.append(word)
        while len(stack) > 1:
            left, right = stack[-2:]
            head, child = (right, left) if heads[left - 1] == right else (left, right)
            if heads[child - 1] != head or missing[child]:
                break
            stack[-2:] = [head]
            missing[head] -= 1
            attached.append(child)
    for child in reversed(attached):
        component[child] = component[heads[child - 1]]
    return component[1:]
