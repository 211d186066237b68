"""What every decoder shares: sentences come from a workspace, and trees go into arrays."""

from spacy_nivre.support.arrays cimport Of, data, empty, reserve
from spacy_nivre.transitions.state cimport FIRST_VALUE


cdef class Prelude:
    """Work that the guide needs done before it sees some words, about `n_words` at a time."""

    cdef int prepare(self, int start, int end) except -1 nogil:
        return 0


cdef class Search:
    """One thread's run of a decoder. A subclass gives `run`."""

    def __cinit__(self, Engine engine not None, *settings):
        self.engine = engine

    def parse(self, Workspace workspace not None, Deprojectivizer lifts not None, list paths=None,
              Prelude prelude=None):
        """Each word's head, as a row of the feature table, and its label. A root heads itself.

        If `paths` is a list, it is filled with the moves of each sentence, as bytes.
        """
        self.engine.check(workspace)
        if lifts.n_labels != self.engine.n_labels:
            raise ValueError("the labels differ in number")
        heads, labels = empty(workspace.n_words, Of.int32), empty(workspace.n_words, Of.int32)
        self.heads = <int32_t*>data(heads, Of.int32, workspace.n_words)
        self.labels = <int32_t*>data(labels, Of.int32, workspace.n_words)
        self.workspace, self.lifts, self.paths = workspace, lifts, paths
        if paths is not None:
            paths[:] = [b""] * workspace.n_sentences
        cdef const int32_t* edges = workspace.offsets
        cdef int end = 0, n_sentences = workspace.n_sentences
        cdef int n_words = workspace.n_words + 1 if prelude is None else prelude.n_words
        try:
            with nogil:
                while end < n_sentences:
                    self.n_delivered = end
                    while end < n_sentences and edges[end] - edges[self.n_delivered] < n_words:
                        end += 1
                    if prelude is not None:
                        prelude.prepare(edges[self.n_delivered], edges[end])
                    workspace.offsets = edges + self.n_delivered
                    workspace.n_sentences = end - self.n_delivered
                    self.run()
        finally:
            workspace.offsets, workspace.n_sentences = edges, n_sentences
        return heads, labels

    cdef int run(self) except -1 nogil:
        """Takes every sentence of the workspace to a final state, and delivers it."""
        return 0

    cdef int deliver(self, int sentence, State* state, Path* path) except -1 nogil:
        cdef int word, row
        self.engine.finish(state)
        self.lifts.restore(state)
        for word in range(1, state.length + 1):
            row = self.workspace.position(sentence, word)
            self.heads[row] = self.workspace.position(sentence, state.nodes[word].head or word)
            self.labels[row] = state.nodes[word].label - FIRST_VALUE
        if self.paths is not None and path.length:
            with gil:
                self.paths[self.n_delivered + sentence] = path.moves[:path.length]
        path.length = 0
        return 0


cdef int extend(Path* path, int move) except -1 nogil:
    reserve(<void**>&path.moves, &path.capacity, path.length + 1)
    path.moves[path.length] = move
    path.length += 1
    return 0
