"""A system, its features and its trained guide, joined: what a decoder drives."""

from spacy_nivre.support.arrays cimport indices
from spacy_nivre.guides.scorer cimport MAX_CLASSES, NEVER, answer, choose, choose_if_sure, ready_all
from spacy_nivre.transitions.state cimport FIRST_VALUE, set_label
from spacy_nivre.transitions.system cimport LEFT_ARC, RIGHT_ARC, aim_arc, is_arc, take

import numpy as np

from spacy_nivre.support.saved import saved_as


cdef class Classifier:
    """One of a parser's classifiers: what it sees, its scorer, and what its classes mean.

    Row 0 of `classes` has each class's move, and row 1 its label or -1.
    """

    def __cinit__(self, space, Scorer scorer not None, classes):
        self.fields = dict(space=space, scorer=scorer, classes=classes)
        self.space, self.scorer, self.classes = space, scorer, classes
        self.extractor = <Extractor?>space.extractor
        if scorer.n_features != self.extractor.n_features or classes.shape != (2, scorer.n_classes):
            raise ValueError("a guide does not fit its features and classes")
        self.moves = indices(classes[0], scorer.n_classes, 0, N_MOVES)
        self.labels = indices(classes[1], scorer.n_classes, -1, 1 << 30)


cdef class Engine:
    """A transition system with its classifiers, which are named as in `guides.guide.CLASSIFIERS`.

    An arc's label comes with its transition if that class has one. Otherwise it is chosen as
    the arc is made or, with `labels_late`, in a pass over the finished tree.

    `first` is a cascade's small engine, whose choice stands wherever it leads by `lead`.
    """

    def __cinit__(self, System system not None, dict classifiers not None, int n_labels,
                  bint labels_late, Engine first=None, float lead=0):
        cdef Classifier classifier
        cdef int i, lowest
        for name in classifiers:
            classifier = <Classifier?>classifiers[name]
            lowest = -1 if name == "moves" else 0
            for i in range(classifier.scorer.n_classes):
                if not lowest <= classifier.labels[i] < n_labels:
                    raise ValueError("a class has no such label")
        self.system, self.n_labels, self.labels_late = system, n_labels, labels_late
        self.classifiers = classifiers
        self.transition, self.root_label = classifiers["moves"], classifiers["root_labels"]
        self.left_label, self.right_label = classifiers["left_labels"], classifiers["right_labels"]
        self.is_joint = self.transition.classes[0].tolist() != list(range(N_MOVES))
        self.by_groups = self.is_joint and np.array_equal(
            self.transition.scorer.groups, self.transition.classes[0]
        ) and self.transition.scorer.groups[-1] == N_MOVES - 1
        if first is not None and (self.is_joint or first.is_joint or first.n_labels != n_labels):
            raise ValueError("the engines of a cascade do not fit each other")
        self.first, self.lead = first, lead

    def with_scorers(self, dict scorers not None):
        """An engine whose classifiers see the same, and have the same classes."""
        classifiers = {name: Classifier(each.space, scorers[name], each.classes)
                       for name, each in self.classifiers.items()}
        return Engine(self.system, classifiers, self.n_labels, self.labels_late)

    cdef int check(self, Workspace workspace) except -1:
        cdef Classifier choice
        for choice in (self.transition, self.root_label, self.left_label, self.right_label):
            if choice.extractor.width != workspace.width:
                raise ValueError("the feature table has another width")
        return 0 if self.first is None else self.first.check(workspace)

    cdef void ask_move(self, State* state, Query* query) noexcept nogil:
        _ask(self.transition, state, query)

    cdef void read_options(self, Query* query, Options* options) noexcept nogil:
        cdef float[MAX_CLASSES] scores
        cdef int i, move
        if not self.is_joint:
            answer(query, options.scores)
            for move in range(N_MOVES):
                options.classes[move], options.labels[move] = move, self.transition.labels[move]
            return
        answer(query, scores)
        for move in range(N_MOVES):
            options.scores[move], options.classes[move], options.labels[move] = NEVER, -1, -1
        for i in range(self.transition.scorer.n_classes):
            move = self.transition.moves[i]
            if options.classes[move] < 0 or scores[i] > options.scores[move]:
                options.scores[move], options.classes[move] = scores[i], i
                options.labels[move] = self.transition.labels[i]

    cdef void score(self, State* state, Options* options) noexcept nogil:
        cdef Query query
        self.ask_move(state, &query)
        ready_all(&query, 1)
        self.read_options(&query, options)

    cdef const int32_t* ask_label(self, State* state, int side, Query* query) noexcept nogil:
        """Begins a query about the arc that the state aims at. Returns its classes' labels."""
        if side == LEFT_ARC:
            return _ask(self.left_label, state, query)
        if side == RIGHT_ARC:
            return _ask(self.right_label, state, query)
        return _ask(self.root_label, state, query)

    cdef int label(self, State* state, int side) noexcept nogil:
        cdef Query query
        cdef const int32_t* labels
        cdef int chosen
        if self.first is not None:
            labels = self.first.ask_label(state, side, &query)
            ready_all(&query, 1)
            chosen = choose_if_sure(&query, self.lead)
            if chosen >= 0:
                return labels[chosen]
        labels = self.ask_label(state, side, &query)
        ready_all(&query, 1)
        return labels[choose(&query)]

    cdef void advance(self, State* state, int move, int label) noexcept nogil:
        """Takes a legal move. If its arc needs a label now and has none, the guide is asked."""
        if is_arc(move) and label < 0 and not self.labels_late:
            aim_arc(self.system, state, move)
            label = self.label(state, move)
        take(self.system, state, move, label)

    cdef void finish(self, State* state) noexcept nogil:
        """Labels whatever has no label yet: the root, at least."""
        cdef int word
        for word in range(1, state.length + 1):
            if state.nodes[word].label < FIRST_VALUE:
                set_label(state, word, self.label(state, face_word(state, word)))


cdef inline const int32_t* _ask(Classifier choice, State* state, Query* query) noexcept nogil:
    choice.extractor.extract(state, query.values)
    choice.scorer.begin(query)
    return choice.labels


cdef int face_word(State* state, int word) noexcept nogil:
    """Sets up a finished state for labelling a word's arc, and returns the arc's side.

    The stack then ends in the arc's left word and the buffer starts with its right word, with
    their neighbours behind them, so that features of transitions serve labels too.
    """
    cdef int i, head = state.nodes[word].head
    state.arc_head, state.arc_child = head, word
    if not state.finished:
        for i in range(1, state.length + 1):
            state.stack[i] = state.buffer[state.length + 1 - i] = i
        state.finished = True
    state.depth = min(head, word)
    state.remaining = state.length + 1 - max(head, word)
    return ROOT_SIDE if not head else LEFT_ARC if word < head else RIGHT_ARC


saved_as("classifier")(Classifier)
