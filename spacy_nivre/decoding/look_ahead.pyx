"""Chang, Do and Roth's (2006) local search: take the first of the best `depth` choices in a row.

A sequence of choices scores the sum of their log-softmax. No term is positive, so one that has
already fallen behind the best one is not followed further.
"""

from libc.math cimport INFINITY
from libc.stdlib cimport free

from spacy_nivre.decoding.engine cimport Options, best_legal, log_softmax, needs_guide
from spacy_nivre.decoding.search cimport LONGEST_SEARCHED, Path, Search, extend
from spacy_nivre.transitions.state cimport State, copy_state
from spacy_nivre.transitions.system cimport N_MOVES, first_move


cdef enum:
    MAX_DEPTH = 16


cdef class LookAheadSearch(Search):
    """A search that weighs `depth` choices in a row before it takes the first."""

    cdef int depth
    cdef double temperature, best
    cdef State[MAX_DEPTH] copies
    cdef Path path

    def __cinit__(self, engine, int depth, double temperature):
        if not 1 <= depth <= MAX_DEPTH or not temperature > 0:
            raise ValueError("the depth or the temperature is out of range")
        self.depth, self.temperature = depth, temperature

    def __dealloc__(self):
        cdef int i
        free(self.path.moves)
        for i in range(MAX_DEPTH):
            free(self.copies[i].nodes)

    cdef int run(self) except -1 nogil:
        cdef Options options
        cdef State* state
        cdef int sentence, move, legal
        for sentence in range(self.workspace.n_sentences):
            state = self.workspace.load(sentence, 0)
            legal = self._take_forced(state, &self.path)
            while legal:
                self.best = -INFINITY
                move = self._search(state, legal, &options, 0,
                                    self.depth if state.length <= LONGEST_SEARCHED else 1)
                move = move if move >= 0 else first_move(legal)
                self.engine.advance(state, move, options.labels[move])
                extend(&self.path, move)
                legal = self._take_forced(state, &self.path)
            self.deliver(sentence, state, &self.path)
        return 0

    cdef int _take_forced(self, State* state, Path* path) except -1 nogil:
        """Goes on to the next choice, and returns its legal moves."""
        cdef int legal = self.engine.system.legal(state)
        while legal and not needs_guide(self.engine, legal):
            self.engine.advance(state, first_move(legal), -1)
            if path != NULL:
                extend(path, first_move(legal))
            legal = self.engine.system.legal(state)
        return legal

    cdef int _search(self, State* state, int legal, Options* options, double total,
                     int depth) except -2 nogil:
        """The first move of a sequence that beats `self.best`, which it raises; -1 if none does."""
        cdef Options further
        cdef double[N_MOVES] gains
        cdef State* after = &self.copies[depth - 1]
        cdef int move, next_legal, found = -1
        self.engine.score(state, options)
        log_softmax(options, legal, self.temperature, gains)
        while legal:
            move = best_legal(options, legal)
            legal ^= 1 << move
            if total + gains[move] <= self.best:
                break
            next_legal = 0
            if depth > 1:
                copy_state(after, state)
                self.engine.advance(after, move, options.labels[move])
                next_legal = self._take_forced(after, NULL)
            if not next_legal:
                self.best, found = total + gains[move], move
            elif self._search(after, next_legal, &further, total + gains[move], depth - 1) >= 0:
                found = move
        return found
