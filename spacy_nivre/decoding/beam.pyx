"""Beam search: keep the `width` best transition sequences, best first.

A sequence scores the sum of its moves' scores if the guide was trained globally (temperature 0),
and otherwise the sum of their log-softmax.
"""

from libc.stdint cimport int32_t
from libc.stdlib cimport calloc, free, malloc
from libc.string cimport memset

from spacy_nivre.support.arrays cimport Of, data, reserve
from spacy_nivre.decoding.engine cimport Options, best_legal, log_softmax, needs_guide
from spacy_nivre.decoding.search cimport LONGEST_SEARCHED, extend
from spacy_nivre.guides.scorer cimport choose, ready_all
from spacy_nivre.transitions.state cimport N_LANES, copy_state
from spacy_nivre.transitions.system cimport N_MOVES, aim_arc, first_move, is_arc, take

import numpy as np


cdef class BeamSearch(Search):
    """A search that keeps the `width` best transition sequences."""

    def __cinit__(self, engine, int width, double temperature, *settings):
        if not 1 <= width <= 4096 or not temperature >= 0:
            raise ValueError("the width or the temperature is out of range")
        self.most, self.temperature = width, temperature
        self.states = <State*>calloc(width, sizeof(State))
        self.spare = <State**>malloc(width * sizeof(State*))
        self.beam = <Hypothesis*>malloc(width * sizeof(Hypothesis))
        self.next_beam = <Hypothesis*>malloc(width * sizeof(Hypothesis))
        self.candidates = <Candidate*>malloc((width + 1) * sizeof(Candidate))
        self.children = <int*>malloc(width * sizeof(int))
        self.queries = <Query*>malloc(N_LANES * sizeof(Query))
        if not (self.states and self.spare and self.beam and self.next_beam and self.candidates
                and self.children and self.queries):
            raise MemoryError()

    def __dealloc__(self):
        cdef int i
        for i in range(self.most if self.states else 0):
            free(self.states[i].nodes)
        free(self.states)
        free(self.spare)
        free(self.beam)
        free(self.next_beam)
        free(self.candidates)
        free(self.children)
        free(self.queries)
        free(self.links)
        free(self.path.moves)

    def last_beam(self):
        """After `parse` of one sentence: each hypothesis as (score, heads, labels)."""
        if self.workspace is None or self.workspace.n_sentences != 1:
            raise ValueError("parse one sentence first")
        cdef int i, n_words = self.workspace.n_words
        self.paths, trees = None, []
        for i in range(self.size):
            heads, labels = np.zeros((2, n_words), np.int32)
            self.heads = <int32_t*>data(heads, Of.int32, n_words)
            self.labels = <int32_t*>data(labels, Of.int32, n_words)
            self.deliver(0, self.beam[i].state, &self.path)
            trees.append((self.beam[i].score, heads, labels))
        return trees

    cdef int run(self) except -1 nogil:
        cdef int sentence
        for sentence in range(self.workspace.n_sentences):
            self._decode(sentence)
        return 0

    cdef int _decode(self, int sentence) except -1 nogil:
        cdef int i, last, link
        cdef State* initial = self.workspace.load(sentence, 0)
        self.start(initial)
        while self.propose():
            self.commit()
        link = self.beam[0].link
        while link >= 0 and self.paths is not None:
            extend(&self.path, self.links[link].move)
            link = self.links[link].before
        last = self.path.length - 1
        for i in range(self.path.length // 2):
            self.path.moves[i], self.path.moves[last - i] = (self.path.moves[last - i],
                                                             self.path.moves[i])
        # Delivery changes a state, and `last_beam` may still want this one.
        copy_state(initial, self.beam[0].state)
        return self.deliver(sentence, initial, &self.path)

    cdef int start(self, State* initial) except -1 nogil:
        cdef int i
        self.width = self.most if initial.length <= LONGEST_SEARCHED else 1
        copy_state(self.states, initial)
        self.beam[0] = Hypothesis(self.states, 0, -1)
        self.size, self.n_links, self.n_spare = 1, 0, self.most - 1
        for i in range(self.n_spare):
            self.spare[i] = &self.states[i + 1]
        return 0

    cdef bint propose(self) noexcept nogil:
        """Ranks the next step's candidates. Returns False if every hypothesis is finished."""
        cdef int[N_LANES] legal
        cdef double[N_MOVES] gains
        cdef Options options
        cdef int first = 0, lanes, lane, move, parent
        cdef bint unfinished = False
        self.n_candidates = 0
        while first < self.size:
            lanes = min(N_LANES, self.size - first)
            for lane in range(lanes):
                legal[lane] = self.engine.system.legal(self.beam[first + lane].state)
                unfinished |= legal[lane] != 0
                self.queries[lane].scorer = NULL
                if legal[lane] and (self.temperature == 0 or needs_guide(self.engine, legal[lane])):
                    self.engine.ask_move(self.beam[first + lane].state, &self.queries[lane])
            ready_all(self.queries, lanes)
            for lane in range(lanes):
                parent = first + lane
                if self.queries[lane].scorer == NULL:
                    move = first_move(legal[lane]) if legal[lane] else -1
                    self.offer(Candidate(self.beam[parent].score, parent, move, -1, -1))
                    continue
                self.engine.read_options(&self.queries[lane], &options)
                log_softmax(&options, legal[lane], self.temperature, gains)
                while legal[lane]:
                    move = best_legal(&options, legal[lane])
                    legal[lane] ^= 1 << move
                    self.offer(Candidate(self.beam[parent].score + gains[move], parent, move,
                                         options.classes[move], options.labels[move]))
            first += lanes
        return unfinished

    cdef void offer(self, Candidate candidate) noexcept nogil:
        """Keeps the candidates sorted. The earlier wins a tie."""
        cdef int place = self.n_candidates
        while place and self.candidates[place - 1].score < candidate.score:
            self.candidates[place] = self.candidates[place - 1]
            place -= 1
        self.candidates[place] = candidate
        self.n_candidates = min(self.n_candidates + 1, self.width)

    cdef int commit(self) except -1 nogil:
        """Makes the candidates the beam. A parent's last child takes its state with no copy."""
        cdef const int32_t* labels[N_LANES]
        cdef Candidate* candidate
        cdef State* state
        cdef int i, first = 0, lane, lanes, link
        memset(self.children, 0, self.size * sizeof(int))
        for i in range(self.n_candidates):
            self.children[self.candidates[i].parent] += 1
        for i in range(self.size):
            if not self.children[i]:
                self.spare[self.n_spare] = self.beam[i].state
                self.n_spare += 1
        while first < self.n_candidates:
            lanes = min(N_LANES, self.n_candidates - first)
            for lane in range(lanes):
                candidate = &self.candidates[first + lane]
                state = self.beam[candidate.parent].state
                self.children[candidate.parent] -= 1
                if self.children[candidate.parent]:
                    self.n_spare -= 1
                    copy_state(self.spare[self.n_spare], state)
                    state = self.spare[self.n_spare]
                self.next_beam[first + lane].state = state
                self.queries[lane].scorer = NULL
                if is_arc(candidate.move) and candidate.label < 0 and not self.engine.labels_late:
                    aim_arc(self.engine.system, state, candidate.move)
                    labels[lane] = self.engine.ask_label(state, candidate.move, &self.queries[lane])
            ready_all(self.queries, lanes)
            for lane in range(lanes):
                candidate = &self.candidates[first + lane]
                state = self.next_beam[first + lane].state
                link = self.beam[candidate.parent].link
                if self.queries[lane].scorer != NULL:
                    candidate.label = labels[lane][choose(&self.queries[lane])]
                if candidate.move >= 0:
                    take(self.engine.system, state, candidate.move, candidate.label)
                    link = self.link(link, candidate.move, candidate.chosen_class, candidate.label)
                self.next_beam[first + lane] = Hypothesis(state, candidate.score, link)
            first += lanes
        self.beam, self.next_beam, self.size = self.next_beam, self.beam, self.n_candidates
        return 0

    cdef int link(self, int before, int move, int chosen_class, int label) except -1 nogil:
        reserve(<void**>&self.links, &self.links_capacity, (self.n_links + 1) * sizeof(Link))
        self.links[self.n_links] = Link(before, move, chosen_class, label)
        self.n_links += 1
        return self.n_links - 1
