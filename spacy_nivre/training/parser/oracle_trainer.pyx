"""Local training: the oracle gives the right answer in one state at a time."""

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memset

from spacy_nivre.support.arrays cimport chance, indices
from spacy_nivre.decoding.engine cimport Classifier, Engine, face_word, needs_guide
from spacy_nivre.features.templates cimport MAX_FEATURES
from spacy_nivre.guides.scorer cimport (
    ILLEGAL, MAX_CLASSES, RIGHT, WRONG, Trainable, best_marked, best_of,
)
from spacy_nivre.transitions.gold cimport GoldTrees
from spacy_nivre.transitions.state cimport FIRST_VALUE, State, Workspace, set_label
from spacy_nivre.transitions.system cimport (
    LEFT_ARC, N_MOVES, RIGHT_ARC, Gold, aim_arc, first_move, is_arc, static_move, take,
)

import numpy as np


cdef class OracleTrainer:
    """Leads an engine through gold trees. Each of its scorers must be a Trainable.

    With `explore` above 0 and a system that has a dynamic oracle, every move of least cost is
    right, and with that probability the parser follows its own choice, right or wrong.
    """

    cdef Engine engine
    cdef double explore
    cdef bint dynamic
    cdef uint64_t seed

    def __cinit__(self, Engine engine not None, double explore=0, uint64_t seed=0):
        for choice in engine.classifiers.values():
            if not isinstance(choice.scorer, Trainable):
                raise TypeError("only a Trainable can be trained")
        self.engine, self.explore, self.seed = engine, explore, seed
        self.dynamic = explore > 0 and engine.system.has_dynamic_oracle

    def train(self, Workspace workspace not None, GoldTrees gold not None, order):
        """Goes through the sentences that `order` names."""
        self.engine.check(workspace)
        if not np.array_equal(gold.offsets, workspace.owners[1]):
            raise ValueError("the gold trees are of other sentences")
        cdef int i, size = len(order)
        cdef const int32_t* sentences = indices(order, size, 0, workspace.n_sentences)
        with nogil:
            for i in range(size):
                self._train(workspace.load(sentences[i], 0), gold.tree(sentences[i]))

    cdef int _train(self, State* state, const Gold* gold) except -1 nogil:
        cdef int word, move, chosen, label, legal = self.engine.system.legal(state)
        while legal:
            move, label = first_move(legal), -1
            if needs_guide(self.engine, legal):
                chosen = self._train_move(state, gold, legal)
                move = self.engine.transition.moves[chosen]
                label = self.engine.transition.labels[chosen]
            if is_arc(move) and label < 0 and not self.engine.labels_late:
                aim_arc(self.engine.system, state, move)
                label = self._train_side(state, gold, move)
            take(self.engine.system, state, move, label)
            legal = self.engine.system.legal(state)
        for word in range(1, state.length + 1):
            if state.nodes[word].label < FIRST_VALUE:
                set_label(state, word, self._train_side(state, gold, face_word(state, word)))
        return 0

    cdef int _right_moves(self, State* state, const Gold* gold, int legal) noexcept nogil:
        cdef int[N_MOVES] costs
        cdef int move, right = 0, lowest = 1 << 30
        if not self.dynamic:
            return 1 << static_move(self.engine.system, state, gold, legal)
        self.engine.system.costs(state, gold, costs)
        for move in range(N_MOVES):
            if legal & (1 << move) and costs[move] <= lowest:
                right = (right if costs[move] == lowest else 0) | 1 << move
                lowest = costs[move]
        return right

    cdef int _train_move(self, State* state, const Gold* gold, int legal) except -1 nogil:
        cdef uint32_t[MAX_FEATURES] values
        cdef float[MAX_CLASSES] scores
        cdef char[MAX_CLASSES] marks
        cdef int[N_MOVES] wanted = [-1, -1, -1, -1]
        cdef int i, move, n_classes = self.engine.transition.scorer.n_classes
        cdef int right = self._right_moves(state, gold, legal)
        cdef const int32_t* labels = self.engine.transition.labels
        cdef bint any_right = False
        for move in range(LEFT_ARC, RIGHT_ARC + 1):
            aim_arc(self.engine.system, state, move)
            if gold[state.arc_child].head == state.arc_head:
                wanted[move] = gold[state.arc_child].label
        for i in range(n_classes):
            move = self.engine.transition.moves[i]
            marks[i] = WRONG if legal & (1 << move) else ILLEGAL
            if right & (1 << move) and (min(labels[i], wanted[move]) < 0
                                        or labels[i] == wanted[move]):
                marks[i], any_right = RIGHT, True
        if not any_right:
            raise ValueError("the oracle's move has no class")
        self.engine.transition.extractor.extract(state, values)
        cdef int target = (<Trainable>self.engine.transition.scorer).learn(values, marks, scores)
        if self.dynamic and chance(&self.seed, self.explore):
            return best_marked(scores, marks, n_classes, WRONG, RIGHT)
        return target

    cdef int _train_side(self, State* state, const Gold* gold, int side) except -1 nogil:
        if side == LEFT_ARC:
            return self._train_label(self.engine.left_label, state, gold)
        if side == RIGHT_ARC:
            return self._train_label(self.engine.right_label, state, gold)
        return self._train_label(self.engine.root_label, state, gold)

    cdef int _train_label(self, Classifier choice, State* state, const Gold* gold) except -1 nogil:
        cdef uint32_t[MAX_FEATURES] values
        cdef float[MAX_CLASSES] scores
        cdef char[MAX_CLASSES] marks
        cdef int target = 0, n_classes = choice.scorer.n_classes
        if n_classes == 1:
            return choice.labels[0]
        while target < n_classes and choice.labels[target] != gold[state.arc_child].label:
            target += 1
        choice.extractor.extract(state, values)
        if gold[state.arc_child].head != state.arc_head or target == n_classes:
            # A wrong arc has no right label to learn.
            return choice.labels[choice.scorer.best(values)]
        memset(marks, WRONG, n_classes)
        marks[target] = RIGHT
        (<Trainable>choice.scorer).learn(values, marks, scores)
        if self.explore > 0 and chance(&self.seed, self.explore):
            target = best_of(scores, n_classes)
        return choice.labels[target]
