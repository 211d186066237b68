"""Gold trees, laid out for the oracles."""

from spacy_nivre.support.arrays cimport Of, boundaries, data
from spacy_nivre.transitions.system cimport System

import numpy as np


cdef class GoldTrees:
    """The trees that an oracle leads to: heads (0 for the root) and labels, in parsing order."""

    def __cinit__(self, System system not None, heads, labels):
        self.offsets = np.cumsum([0, *map(len, heads)], dtype=np.int32)
        self.starts = boundaries(self.offsets, self.offsets[-1])
        self.table = np.zeros((int(self.offsets[-1]) + len(heads) + 1, sizeof(Gold)), np.uint8)
        self.words = <Gold*>data(self.table, Of.uint8, self.table.size)
        cdef Gold* tree
        cdef int sentence, word, head, length
        for sentence in range(len(heads)):
            tree = <Gold*>self.tree(sentence)
            length = self.starts[sentence + 1] - self.starts[sentence]
            tree_heads, tree_labels = heads[sentence], labels[sentence]
            hints = system.oracle_hints(tree_heads)
            for word in range(1, length + 1):
                tree[word].left_count = tree[word].right_count = 1
            for word in range(1, length + 1):
                head = tree_heads[word - 1]
                if not 0 <= head <= length or tree_labels[word - 1] < -1:
                    raise ValueError("a gold head or label is out of range")
                tree[word].head, tree[word].label = head, tree_labels[word - 1]
                if head > word:
                    tree[head].left_count += 1
                else:
                    tree[head].right_count += 1
                if hints is not None:
                    tree[word].order, tree[word].component = hints[word - 1]

    cdef const Gold* tree(self, int sentence) noexcept nogil:
        # Each sentence has a spare entry in front, for word 0.
        return self.words + self.starts[sentence] + sentence
