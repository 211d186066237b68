"""The inner loops of reading and editing tidy lines: ten cells, parted by tabs, and nothing odd.

A line is untidy if it has padding, quotes, an empty cell, another width, or an ID out of turn.
"""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int32_t, uint8_t
from libc.stdlib cimport free
from libc.string cimport strchr

from spacy_nivre.support.arrays cimport Of, copy_out, data, empty, indices, reserve
from spacy_nivre.support.string_table cimport Span, Strings, StringTable, entry_at, span_of
from spacy_nivre.formats.output cimport Output, add, add_entry, add_number, room


cdef enum:
    WIDTH = 10
    HEAD = 6


cdef enum Kind:
    WORD, RANGE_OR_EMPTY_NODE, COMMENT, BLANK, UNTIDY


ctypedef struct Line:
    int32_t[WIDTH + 1] edges  # cell n runs from edges[n] to just before the tab at edges[n + 1] - 1
    int32_t number, in_sentence


def tidy_columns(list lines not None, StringTable table not None):
    """The numbers of a sentence's lines with words, and their ten columns. None if it is untidy.

    Cells that repeat share the string that `table` has.
    """
    cdef Line line
    cdef Py_ssize_t number, column, size, end
    cdef Kind kind
    cdef const char* content
    cdef list word_lines = [], cells = []
    for number in range(len(lines)):
        content = PyUnicode_AsUTF8AndSize(lines[number], &size)
        kind = _classify(content, 0, size, len(word_lines) + 1, &line, &end) if size else UNTIDY
        if kind == UNTIDY:
            return None
        if kind == WORD:
            word_lines.append(number)
            cells += [table.texts[table.add(_cell(content, &line, column))]
                      for column in range(WIDTH)]
    flat = tuple(cells)
    return word_lines, [flat[column::WIDTH] for column in range(WIDTH)]


cdef class TidyLines:
    """The words of many sentences, in the UTF-8 of their lines. `tidy_lines` makes one.

    `word_lines` are the numbers of their lines, and `offsets` where each sentence starts.
    """

    cdef bytes content
    cdef Line* words
    cdef size_t capacity
    cdef Py_ssize_t size
    cdef readonly object word_lines, offsets

    def __dealloc__(self):
        free(self.words)

    cdef int _read(self, const char* content, Py_ssize_t size) except -1 nogil:
        """Whether all is tidy."""
        cdef Py_ssize_t start = 0, number = 0, in_sentence = 0
        cdef bint lacks_words = False
        cdef Line* line
        cdef Kind kind
        while start < size:
            if (self.size + 1) * sizeof(Line) > self.capacity:
                reserve(<void**>&self.words, &self.capacity, (self.size + 1024) * sizeof(Line))
            line = self.words + self.size
            kind = _classify(content, start, size, in_sentence + 1, line, &start)
            if kind == UNTIDY or (kind == BLANK and lacks_words):
                return False
            if kind == BLANK:
                in_sentence = 0
            elif kind == RANGE_OR_EMPTY_NODE:
                lacks_words = not in_sentence
            elif kind == WORD:
                if not _is_head(content, line) or not in_sentence and _may_be_quoted(content, line):
                    return False
                line.number, line.in_sentence, lacks_words = number, in_sentence, False
                self.size, in_sentence = self.size + 1, in_sentence + 1
            number += 1
        return self.size > 0 and not lacks_words

    def column(self, int place, StringTable table not None):
        if not 0 <= place < WIDTH:
            raise ValueError("there is no such column")
        array = empty(self.size * sizeof(Span), Of.uint8)
        cdef Span* spans = <Span*>data(array, Of.uint8, len(array))
        cdef const char* content = self.content
        cdef Py_ssize_t i
        with nogil:
            for i in range(self.size):
                spans[i] = _cell(content, self.words + i, place)
        return table.of_utf8(spans, self.size)

    def heads(self):
        """Counted from 1 in each sentence, with -1 for a blank."""
        heads = empty(self.size, Of.int32)
        cdef int32_t* head = <int32_t*>data(heads, Of.int32, self.size)
        cdef const char* content = self.content
        cdef const int32_t* edges
        cdef Py_ssize_t i
        for i in range(self.size):
            edges = self.words[i].edges + HEAD
            head[i] = _whole_number(content, edges[0], edges[1] - 1) - (content[edges[0]] == c"_")
        return heads

    def with_trees(self, heads, Strings labels not None):
        """The text, with these in the cells HEAD and DEPREL."""
        cdef const int32_t* head = indices(heads, self.size, 0, self.size + 1)
        cdef const char* content = self.content
        cdef Py_ssize_t i, copied = 0, size = len(self.content)
        cdef Output output = Output()
        if labels.size != self.size:
            raise ValueError("the columns differ in length")
        with nogil:
            room(output, size + 16 * self.size)
            for i in range(self.size):
                add(output, content + copied, self.words[i].edges[HEAD] - copied)
                add_number(output, head[i])
                add(output, b"\t", 1)
                add_entry(output, entry_at(labels, i))
                copied = self.words[i].edges[HEAD + 2] - 1
            add(output, content + copied, size - copied)
        return output.start[:output.size].decode()


def tidy_lines(str text not None):
    """None if a line is untidy, or a sentence has no word."""
    cdef TidyLines lines = TidyLines()
    lines.content = text.encode()
    cdef const char* content = lines.content
    cdef Py_ssize_t i, size = len(lines.content), count = 0
    cdef bint is_tidy
    with nogil:
        is_tidy = size < 0x7FFFFFFF and lines._read(content, size)
    if not is_tidy:
        return None
    lines.word_lines, firsts = empty(lines.size, Of.int32), empty(lines.size + 1, Of.int32)
    cdef int32_t* numbers = <int32_t*>data(lines.word_lines, Of.int32, lines.size)
    cdef int32_t* first = <int32_t*>data(firsts, Of.int32, lines.size + 1)
    for i in range(lines.size):
        numbers[i], first[count] = lines.words[i].number, i
        count += lines.words[i].in_sentence == 0
    first[count] = lines.size
    lines.offsets = copy_out(first, count + 1, Of.int32)
    return lines


cdef inline Span _cell(const char* content, const Line* line, int column) noexcept nogil:
    return span_of(content + line.edges[column], line.edges[column + 1] - 1 - line.edges[column])


cdef inline Kind _classify(const char* content, Py_ssize_t start, Py_ssize_t size,
                           Py_ssize_t next_id, Line* line, Py_ssize_t* following) noexcept nogil:
    """What kind of line starts here. Writes where the next does, and a word's edges."""
    cdef Py_ssize_t column, n_tabs = 0, end = start
    cdef uint8_t byte, last = 0
    cdef bint has_quotes = False
    line.edges[0] = start
    while end < size and (byte := content[end]) != c"\n" and byte != c"\r":
        end += 1
        line.edges[min(n_tabs + 1, WIDTH)] = end
        n_tabs += byte == c"\t"
        has_quotes |= (byte == c'"') & (last == c'"')
        last = byte
    following[0] = end + 1
    following[0] += end + 1 < size and content[end] == c"\r" and content[end + 1] == c"\n"
    if end == start or content[start] == c"#":
        return BLANK if end == start else COMMENT
    if n_tabs != WIDTH - 1 or has_quotes:
        return UNTIDY
    line.edges[WIDTH] = end + 1
    for column in range(WIDTH):
        if (line.edges[column + 1] - line.edges[column] < 2 or content[line.edges[column]] == c" "
                or content[line.edges[column + 1] - 2] == c" "):
            return UNTIDY
    end = line.edges[1] - 1
    if _whole_number(content, start, end) == next_id:
        return WORD
    for column in range(start, end):
        if content[column] in b"-." and _whole_number(content, start, column):
            return RANGE_OR_EMPTY_NODE if _whole_number(content, column + 1, end) else UNTIDY
    return UNTIDY


cdef inline bint _is_head(const char* content, const Line* line) noexcept nogil:
    cdef Py_ssize_t start = line.edges[HEAD], end = line.edges[HEAD + 1] - 1
    return (end == start + 1 and content[start] in b"0_") or _whole_number(content, start, end) > 0


cdef inline bint _may_be_quoted(const char* content, const Line* line) noexcept nogil:
    """As R writes a line, with each text in quotes."""
    cdef const char* digits_or_quote = b'"0123456789'
    return (strchr(digits_or_quote, content[line.edges[1]]) != NULL
            and strchr(digits_or_quote, content[line.edges[HEAD + 1]]) != NULL)


cdef int _whole_number(const char* content, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """0 unless it is positive, and has no leading zero."""
    cdef int digit, value = 0
    cdef Py_ssize_t i
    for i in range(start, end):
        digit = content[i] - c"0"
        if not 0 <= digit <= 9 or not (value or digit) or end - start > 8:
            return 0
        value = 10 * value + digit
    return value


def with_cells(list lines not None, word_lines, list places not None, list columns not None):
    """The text of some lines, with new cells in each of the rising `word_lines`.

    Each of the `columns` has a cell for each word, and goes in one of the rising `places`.
    """
    cdef Py_ssize_t number, length, start, copied, word = 0, size = len(word_lines)
    cdef int column, place, passed
    cdef const int32_t* word_line = indices(word_lines, size, 0, len(lines))
    cdef const char* line
    cdef const char* cell
    cdef Py_ssize_t cell_size
    cdef Output output = Output()
    for number in range(len(lines)):
        line, copied = PyUnicode_AsUTF8AndSize(lines[number], &length), 0
        if word < size and word_line[word] == number:
            passed = 0
            for column in range(len(places)):
                place = places[column]
                start = _after_tabs(line, copied, length, place - passed)
                add(output, line + copied, start - copied)
                text = columns[column][word]
                cell = PyUnicode_AsUTF8AndSize(text, &cell_size)
                add(output, cell, cell_size)
                copied, passed = start, place
                while copied < length and line[copied] not in b"\t\r\n":
                    copied += 1
            word += 1
        add(output, line + copied, length - copied)
    return output.take().decode()


cdef inline Py_ssize_t _after_tabs(const char* line, Py_ssize_t place, Py_ssize_t length,
                                   int tabs) except -1:
    while tabs:
        if place == length:
            raise ValueError("the line has too few cells")
        tabs -= line[place] == c"\t"
        place += 1
    return place
