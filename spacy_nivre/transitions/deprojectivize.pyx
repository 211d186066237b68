"""Puts lifted arcs back, by a breadth-first search below the head that the parser gave."""

from spacy_nivre.support.arrays cimport Of, data
from spacy_nivre.transitions.state cimport FIRST_VALUE, Node, add_arc, remove_arc

import numpy as np


cdef enum:
    SEARCH_LIMIT = 256  # words visited for one arc, which keeps the time linear


cdef class Deprojectivizer:
    """Puts lifted arcs back, by the marks in their labels."""

    def __cinit__(self, labels):
        """`labels` are the parser's `Label`s, in the order of their numbers."""
        names = {label.name: number for number, label in enumerate(labels)}
        self.table = np.array(
            [(names[label.name], label.lifted, names.get(label.head_name, -1), label.on_path)
             for label in labels],
            dtype=np.int32,
        )
        self.n_labels = len(labels)
        self.marks = <const Mark*>data(self.table, Of.int32, 4 * self.n_labels)
        self.has_paths = any([label.on_path for label in labels])

    cdef void restore(self, State* state) noexcept nogil:
        cdef int word, head
        cdef const Mark* mark
        for word in range(1, state.length + 1):
            mark = &self.marks[state.nodes[word].label - FIRST_VALUE]
            if not mark.lifted or not state.nodes[word].head:
                continue
            head = self._search(state, word, True) if self.has_paths else 0
            if not head and mark.head_name >= 0:
                head = self._search(state, word, False)
            if head:
                remove_arc(state, word)
                add_arc(state, head, word)

    cdef int _search(self, State* state, int word, bint along_path) noexcept nogil:
        """The first word that fits the mark. The word's own subtree is left out: no cycle."""
        cdef Node* nodes = state.nodes
        cdef int wanted = self.marks[nodes[word].label - FIRST_VALUE].head_name
        cdef int[SEARCH_LIMIT] queue
        cdef int visited = 0, queued = 1, looked_at = 1, parent, child, queued_before
        queue[0] = nodes[word].head
        while visited < queued:
            parent, queued_before = queue[visited], queued
            child = nodes[parent].first_child
            while child and looked_at < SEARCH_LIMIT:
                if child != word and (
                    not along_path or self.marks[nodes[child].label - FIRST_VALUE].on_path
                ):
                    queue[queued] = child
                    queued += 1
                looked_at += 1
                child = nodes[child].right_sibling
            if visited and wanted < 0 and queued == queued_before:
                return parent
            if visited and wanted == self.marks[nodes[parent].label - FIRST_VALUE].name:
                return parent
            visited += 1
        return 0
