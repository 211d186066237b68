"""Building and copying parser states, and the memory that holds them."""

from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from spacy_nivre.support.arrays cimport Of, boundaries, data, reserve


cdef int _make_room(State* state, int length) except -1 nogil:
    cdef size_t rows = length + 1
    reserve(<void**>&state.nodes, &state.block_size, rows * (sizeof(Node) + 2 * sizeof(int32_t)))
    state.stack = <int32_t*>(state.nodes + rows)
    state.buffer = state.stack + rows
    return 0


cdef void _reset(State* state, int length) noexcept nogil:
    cdef int word
    cdef Node* node
    state.stack[0] = state.buffer[0] = 0
    memset(state.nodes, 0, (length + 1) * sizeof(Node))
    for word in range(1, length + 1):
        node = &state.nodes[word]
        node.previous = word - 1
        node.following = word + 1
        node.label = NOT_SET
        node.left_count = node.right_count = 1
        node.left_labels = node.right_labels = node.left_tags = node.right_tags = 1
        state.buffer[length + 1 - word] = word
    state.nodes[length].following = 0
    state.length = state.remaining = length
    state.unseen = 1
    state.depth = state.arc_head = state.arc_child = state.progress = state.spent = 0
    state.history = 0
    state.repairing = state.finished = False


cdef int copy_state(State* target, const State* source) except -1 nogil:
    """The target is zeroed or was copied to before, and its owner frees its `nodes`."""
    cdef Node* nodes = target.nodes
    cdef size_t block_size = target.block_size
    target[0] = source[0]
    target.nodes, target.block_size = nodes, block_size
    _make_room(target, source.length)
    memcpy(target.nodes, source.nodes, (source.length + 1) * (sizeof(Node) + 2 * sizeof(int32_t)))
    return 0


cdef inline void _link(Node* nodes, int head, int left, int right) noexcept nogil:
    """Makes two children of `head` neighbours; 0 stands for either end of the row."""
    cdef Node* parent = &nodes[head]
    if left:
        nodes[left].right_sibling = right
    else:
        parent.first_child = right
        parent.left_dependent = right if right < head else 0
    if right:
        nodes[right].left_sibling = left
    else:
        parent.last_child = left
        parent.right_dependent = left if left > head else 0


cdef void add_arc(State* state, int head, int child) noexcept nogil:
    cdef Node* nodes = state.nodes
    cdef Node* parent = &nodes[head]
    cdef uint32_t tag = member(state.feature_table[<size_t>child * state.width + state.tag_column])
    cdef int left = 0, right = 0
    # A projective system adds children from the inside out, so neither loop runs.
    if child < head:
        right = parent.first_child
        while right and right < child:
            left, right = right, nodes[right].right_sibling
        parent.left_count += 1
        parent.left_tags |= tag
    else:
        left = parent.last_child
        while left > child:
            left, right = nodes[left].left_sibling, left
        parent.right_count += 1
        parent.right_tags |= tag
    nodes[child].head = head
    _link(nodes, head, left, child)
    _link(nodes, head, child, right)


cdef void remove_arc(State* state, int child) noexcept nogil:
    """Unlinks a word of a finished tree. The counts and sets that features read go stale."""
    cdef Node* node = &state.nodes[child]
    _link(state.nodes, node.head, node.left_sibling, node.right_sibling)
    node.head = node.left_sibling = node.right_sibling = 0


cdef class Workspace:
    """The sentences of a feature table, and states to parse them in. One thread uses it."""

    def __cinit__(self, feature_table, offsets, int tag_column=0, bint mirrored=False):
        self.n_words, self.width = feature_table.shape
        if not 0 <= tag_column < self.width:
            raise ValueError("the tag column is outside the feature table")
        self.corpus = <const uint32_t*>data(feature_table, Of.uint32, feature_table.size)
        self.offsets = boundaries(offsets, self.n_words)
        self.n_sentences = len(offsets) - 1
        self.owners, self.mirrored = (feature_table, offsets), mirrored
        cdef int lane
        for lane in range(N_LANES):
            self.states[lane].width = self.width
            self.states[lane].tag_column = tag_column
            self.states[lane].mirrored = mirrored

    def __dealloc__(self):
        cdef int lane
        for lane in range(N_LANES):
            free(self.states[lane].feature_table)
            free(self.states[lane].nodes)

    cdef State* load(self, int sentence, int lane) except NULL nogil:
        """The initial state of a sentence."""
        cdef State* state = &self.states[lane]
        cdef int word, length = self.offsets[sentence + 1] - self.offsets[sentence]
        cdef size_t width = self.width, row_size = self.width * sizeof(uint32_t)
        reserve(<void**>&state.feature_table, &self.token_sizes[lane], (length + 1) * row_size)
        memset(state.feature_table, 0, row_size)
        if self.mirrored:
            for word in range(1, length + 1):
                memcpy(state.feature_table + word * width,
                       self.corpus + self.position(sentence, word) * width, row_size)
        else:
            memcpy(state.feature_table + width, self.corpus + self.offsets[sentence] * width,
                   length * row_size)
        _make_room(state, length)
        _reset(state, length)
        return state

    cdef int position(self, int sentence, int word) noexcept nogil:
        """The row of the feature table that holds a state's word."""
        if self.mirrored:
            return self.offsets[sentence + 1] - word
        return self.offsets[sentence] + word - 1
