"""Goes over the moves of a finished parse, or of the oracle, to see how the guide scores them."""

from libc.stdint cimport int32_t

from spacy_nivre.support.arrays cimport Of, copy_out, data
from spacy_nivre.decoding.engine cimport Engine, Options, best_legal, face_word, needs_guide
from spacy_nivre.guides.scorer cimport MAX_CLASSES, NEVER, Query, Scorer, answer, best_of, ready_all
from spacy_nivre.transitions.gold cimport GoldTrees
from spacy_nivre.transitions.state cimport FIRST_VALUE, State, Workspace, set_label
from spacy_nivre.transitions.stepper cimport Stepper
from spacy_nivre.transitions.system cimport (
    N_MOVES, RIGHT_ARC, Gold, aim_arc, is_arc, static_move, take,
)

import numpy as np


cdef enum:
    # A word's margins: of the move that attached it; of its label; the narrowest of any move
    # in which it was the left word of the pair; and likewise the right.
    ARC, LABEL, AS_LEFT, AS_RIGHT, N_MARGINS


cdef float CERTAIN = 1e6  # the margin where there was no other choice


def margins(Engine engine not None, Workspace workspace not None, list paths not None):
    """For each word, how far the choices that concern it led their best rivals."""
    engine.check(workspace)
    table = np.full((workspace.n_words + 1, N_MARGINS), CERTAIN, np.float32)
    cdef float* cells = <float*>data(table, Of.float32, table.size)
    cdef Options options
    cdef State* state
    cdef int sentence, move, legal, label, word
    cdef float margin
    cdef float* row
    for sentence in range(workspace.n_sentences):
        state = workspace.load(sentence, 0)
        for move in <bytes?>paths[sentence]:
            legal = engine.system.legal(state)
            if not 0 <= move < N_MOVES or not legal & (1 << move):
                raise ValueError("the moves are not those of this sentence")
            margin, label = CERTAIN, -1
            if needs_guide(engine, legal):
                engine.score(state, &options)
                label = options.labels[move]
                if legal != 1 << move:
                    margin = (options.scores[move]
                              - options.scores[best_legal(&options, legal ^ 1 << move)])
                aim_arc(engine.system, state, RIGHT_ARC)
                row = _row(cells, workspace, sentence, state.arc_head)
                row[<int>AS_LEFT] = min(row[<int>AS_LEFT], margin)
                row = _row(cells, workspace, sentence, state.arc_child)
                row[<int>AS_RIGHT] = min(row[<int>AS_RIGHT], margin)
            if is_arc(move):
                aim_arc(engine.system, state, move)
                row = _row(cells, workspace, sentence, state.arc_child)
                row[<int>ARC] = margin
                if label < 0 and not engine.labels_late:
                    label = _label(engine, state, move, &row[<int>LABEL])
            take(engine.system, state, move, label)
        for word in range(1, state.length + 1):
            if state.nodes[word].label < FIRST_VALUE:
                row = _row(cells, workspace, sentence, word)
                label = _label(engine, state, face_word(state, word), &row[<int>LABEL])
                set_label(state, word, label)
    return table[:workspace.n_words].clip(-CERTAIN, CERTAIN)


cdef inline float* _row(float* cells, Workspace workspace, int sentence, int word) noexcept:
    # "No such word" gets the spare row at the end.
    return cells + <size_t>N_MARGINS * (
        workspace.position(sentence, word) if word else workspace.n_words
    )


cdef int _label(Engine engine, State* state, int side, float* margin) noexcept:
    cdef Query query
    cdef float[MAX_CLASSES] scores
    cdef const int32_t* labels = engine.ask_label(state, side, &query)
    cdef int n_classes = (<Scorer>query.scorer).n_classes
    ready_all(&query, 1)
    answer(&query, scores)
    cdef int best = best_of(scores, n_classes)
    cdef float highest = scores[best]
    scores[best] = NEVER
    margin[0] = highest - scores[best_of(scores, n_classes)]
    if engine.first is None:
        return labels[best]
    cdef int taken = engine.label(state, side)
    margin[0] *= 1 if taken == labels[best] else -1
    return taken


def hits(Engine engine not None, Workspace workspace not None, GoldTrees gold not None):
    """Whether the guide agrees with the oracle, label too, in each state that offers a choice."""
    engine.check(workspace)
    if not np.array_equal(gold.offsets, workspace.owners[1]):
        raise ValueError("the gold trees are of other sentences")
    cdef Options options
    cdef State* state
    cdef const Gold* tree
    cdef int sentence, move, legal, label
    cdef bint agrees
    found = []
    for sentence in range(workspace.n_sentences):
        state, tree = workspace.load(sentence, 0), gold.tree(sentence)
        legal = engine.system.legal(state)
        while legal:
            move = static_move(engine.system, state, tree, legal)
            aim_arc(engine.system, state, move)
            label = tree[state.arc_child].label if is_arc(move) and not engine.labels_late else -1
            if needs_guide(engine, legal):
                engine.score(state, &options)
                agrees = best_legal(&options, legal) == move
                if agrees and label >= 0:
                    agrees = label == (options.labels[move] if engine.is_joint
                                       else engine.label(state, move))
                found.append(agrees)
            take(engine.system, state, move, label)
            legal = engine.system.legal(state)
    return np.array(found, bool)


def look(Engine engine not None, Stepper stepper not None):
    """The guide's view of a state: its feature values, and each move's score, class and label."""
    cdef Query query
    cdef Options options
    engine.check(stepper.workspace)
    engine.ask_move(stepper.state, &query)
    values = copy_out(query.values, engine.transition.extractor.n_features, Of.uint32)
    ready_all(&query, 1)
    engine.read_options(&query, &options)
    return values, options.scores, options.classes, options.labels


def advance(Engine engine not None, Stepper stepper not None, int move, int label):
    """Takes a move as a decoder would. Returns its arc as (head, child), or None."""
    engine.check(stepper.workspace)
    if stepper.system is not engine.system or move not in stepper.legal():
        raise ValueError(f"move {move} is not legal here")
    engine.advance(stepper.state, move, label)
    return (stepper.state.arc_head, stepper.state.arc_child) if is_arc(move) else None


def finish(Engine engine not None, Stepper stepper not None):
    engine.check(stepper.workspace)
    if stepper.legal():
        raise ValueError("the tree is not complete")
    engine.finish(stepper.state)
