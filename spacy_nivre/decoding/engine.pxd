from libc.math cimport exp, log
from libc.stdint cimport int32_t

from spacy_nivre.features.extractor cimport Extractor
from spacy_nivre.guides.scorer cimport Query, Scorer
from spacy_nivre.transitions.state cimport State, Workspace
from spacy_nivre.transitions.system cimport ARCS, N_MOVES, System, is_forced


cdef enum:
    # Which labeller serves an arc. The other two are LEFT_ARC and RIGHT_ARC.
    ROOT_SIDE = 0


ctypedef struct Options:
    float[N_MOVES] scores
    int[N_MOVES] classes  # the guide's best class for each move
    int[N_MOVES] labels   # and that class's label, or -1


cdef class Classifier:
    cdef readonly Extractor extractor
    cdef readonly Scorer scorer
    cdef const int32_t* moves
    cdef const int32_t* labels
    cdef readonly object space, classes
    cdef readonly dict fields


cdef class Engine:
    cdef readonly System system
    cdef readonly dict classifiers
    cdef readonly Classifier transition
    cdef readonly Classifier root_label, left_label, right_label
    cdef readonly int n_labels
    cdef readonly bint is_joint  # whether the classes of its moves have labels
    cdef bint by_groups  # whether the guide can choose the move first, and then its label
    cdef readonly bint labels_late
    cdef readonly Engine first
    cdef readonly float lead

    cdef int check(self, Workspace workspace) except -1
    cdef void ask_move(self, State* state, Query* query) noexcept nogil
    cdef void read_options(self, Query* query, Options* options) noexcept nogil
    cdef void score(self, State* state, Options* options) noexcept nogil
    cdef const int32_t* ask_label(self, State* state, int side, Query* query) noexcept nogil
    cdef int label(self, State* state, int side) noexcept nogil
    cdef void advance(self, State* state, int move, int label) noexcept nogil
    cdef void finish(self, State* state) noexcept nogil


cdef int face_word(State* state, int word) noexcept nogil


cdef inline int best_legal(const Options* options, int legal) noexcept nogil:
    cdef int move, best = -1
    for move in range(N_MOVES):
        if legal & (1 << move) and (best < 0 or options.scores[move] > options.scores[best]):
            best = move
    return best


cdef inline bint leads_by(const Options* options, int legal, int best, double lead) noexcept nogil:
    cdef int move
    cdef bint sure = True
    cdef double limit = options.scores[best] - lead
    for move in range(N_MOVES):
        sure &= (((legal ^ 1 << best) >> move & 1) == 0) | (options.scores[move] <= limit)
    return sure


cdef inline bint needs_guide(Engine engine, int legal) noexcept nogil:
    """A lone legal move is taken unasked, unless the guide must give its label."""
    return not is_forced(legal) or (engine.is_joint and legal & ARCS != 0)


cdef inline void log_softmax(const Options* options, int legal, double temperature,
                             double* gains) noexcept nogil:
    """Over the legal moves. At temperature 0 the scores are passed on as they are."""
    cdef double total = 0, highest = options.scores[best_legal(options, legal)]
    cdef int move
    for move in range(N_MOVES):
        gains[move] = options.scores[move]
        if temperature > 0 and legal & (1 << move):
            gains[move] = (gains[move] - highest) / temperature
            total += exp(gains[move])
    for move in range(N_MOVES if temperature > 0 else 0):
        gains[move] -= log(total)
