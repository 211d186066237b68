"""Global training: a structured perceptron over whole sequences of moves.

Where the beam's best sequence is not the oracle's, it is lowered and the oracle's is raised. The
update stops where the oracle's leaves the beam (early update; Collins and Roark 2004), or where it
trails most (max-violation; Huang, Fayong and Guo 2012).
"""

from libc.stdint cimport int32_t
from libc.stdlib cimport free

from spacy_nivre.support.arrays cimport indices, reserve
from spacy_nivre.decoding.beam cimport BeamSearch, Candidate, Link
from spacy_nivre.guides.perceptron.learner cimport Learner
from spacy_nivre.guides.scorer cimport MAX_CLASSES, Query, answer, ready_all
from spacy_nivre.transitions.gold cimport GoldTrees
from spacy_nivre.transitions.state cimport State, Workspace
from spacy_nivre.transitions.system cimport Gold, aim_arc, is_arc, static_move, take

import numpy as np


cdef class BeamTrainer(BeamSearch):
    """A beam search that trains the engine's scorer of moves, which must be a Learner."""

    cdef Learner learner
    cdef bint early
    cdef int gold_parent, gold_class
    cdef int* row
    cdef size_t row_capacity

    def __cinit__(self, engine, width, temperature, bint early):
        self.learner, self.early = <Learner?>self.engine.transition.scorer, early

    def __dealloc__(self):
        free(self.row)

    def train(self, Workspace workspace not None, GoldTrees gold not None, order):
        self.engine.check(workspace)
        if not np.array_equal(gold.offsets, workspace.owners[1]):
            raise ValueError("the gold trees are of other sentences")
        cdef int i, size = len(order)
        cdef const int32_t* sentences = indices(order, size, 0, workspace.n_sentences)
        self.workspace = workspace
        with nogil:
            for i in range(size):
                self._train(sentences[i], gold.tree(sentences[i]))
                self.learner.time += 1

    cdef void offer(self, Candidate candidate) noexcept nogil:
        # A margin: leaving the oracle's sequence earns a bonus, which the oracle must make up.
        if candidate.parent == self.gold_parent and candidate.chosen_class != self.gold_class:
            candidate.score += self.learner.margin
        BeamSearch.offer(self, candidate)

    cdef int _train(self, int sentence, const Gold* gold) except -1 nogil:
        cdef State* state = self.workspace.load(sentence, 0)  # follows the oracle
        cdef int i, legal, gold_link = -1, worst_gold = -1, worst_rival = -1
        cdef double gold_score = 0, worst = -1
        cdef Link step
        self.start(state)
        self.gold_parent = 0
        while True:
            legal = self.engine.system.legal(state)
            step = self._oracle_step(state, gold, legal)
            self.gold_class = step.chosen_class
            if not self.propose() and not legal:
                break
            self.commit()
            i = 0
            while i < self.size and (self.candidates[i].parent != self.gold_parent
                                     or self.candidates[i].chosen_class != step.chosen_class):
                i += 1
            self.gold_parent = i if i < self.size else -1
            if self.gold_parent >= 0:
                gold_link, gold_score = self.beam[i].link, self.beam[i].score
                step.label = self.candidates[i].label
            elif legal:
                gold_score += self._score(state, step.chosen_class)
                if is_arc(step.move) and step.label < 0 and not self.engine.labels_late:
                    step.label = self.engine.label(state, step.move)
                gold_link = self.link(gold_link, step.move, step.chosen_class, step.label)
            if legal:
                take(self.engine.system, state, step.move, step.label)
            if self.gold_parent != 0 and (self.early or self.beam[0].score - gold_score >= worst):
                worst, worst_gold = self.beam[0].score - gold_score, gold_link
                worst_rival = self.beam[0].link
            if self.early and self.gold_parent < 0:
                break
        if self.gold_parent != 0 and worst_gold != worst_rival:
            self._update(sentence, worst_gold, worst_rival, True)
            self._update(sentence, worst_rival, worst_gold, False)
        return 0

    cdef Link _oracle_step(self, State* state, const Gold* gold, int legal) noexcept nogil:
        if not legal:
            return Link(-1, -1, -1, -1)
        cdef int i, label, found = 0, move = static_move(self.engine.system, state, gold, legal)
        aim_arc(self.engine.system, state, move)
        for i in range(self.learner.n_classes):
            label = self.engine.transition.labels[i]
            if self.engine.transition.moves[i] == move:
                found = i
                if label < 0 or label == gold[state.arc_child].label:
                    break
        return Link(-1, move, found, self.engine.transition.labels[found])

    cdef float _score(self, State* state, int chosen_class) noexcept nogil:
        cdef float[MAX_CLASSES] scores
        self.engine.ask_move(state, self.queries)
        ready_all(self.queries, 1)
        answer(self.queries, scores)
        return scores[chosen_class]

    cdef int _update(self, int sentence, int link, int other, bint up) except -1 nogil:
        """Changes the weights along a sequence, from where it parts with the other."""
        cdef int i, length = 0, shared = link
        cdef Query* query = self.queries
        cdef Link* step
        while shared != other:  # a link's number is above those of the links before it
            if shared > other:
                shared = self.links[shared].before
            else:
                other = self.links[other].before
        reserve(<void**>&self.row, &self.row_capacity, (self.n_links + 1) * sizeof(int))
        while link >= 0:
            self.row[length] = link
            link, length = self.links[link].before, length + 1
        cdef State* state = self.workspace.load(sentence, 1)
        for i in reversed(range(length)):
            step = &self.links[self.row[i]]
            if self.row[i] > shared:
                self.engine.ask_move(state, query)
                self.learner.update(query.keys, query.n_keys, step.chosen_class if up else -1,
                                    -1 if up else step.chosen_class)
            take(self.engine.system, state, step.move, step.label)
        return 0
