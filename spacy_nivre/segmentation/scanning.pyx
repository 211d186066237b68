"""Quick looks at a text, which spare most texts the slower rules."""

from libc.stdint cimport int32_t, uint8_t

from spacy_nivre.support.arrays cimport Of, boundaries, data, empty, indices
from spacy_nivre.support.letters cimport (
    Letters, Py_UNICODE_ISLINEBREAK, Py_UNICODE_ISSPACE, letter_at, letters_of,
)


cdef enum:
    BREAK = 1
    SIGN = 2  # of an address
    STOP = 4  # a sign of one, unless a space follows
    SOLID = 8  # no space


cdef uint8_t[256] _KINDS
for _code in range(256):
    _KINDS[_code] = (BREAK * Py_UNICODE_ISLINEBREAK(_code) + SIGN * (chr(_code) in "@#")
                     + STOP * (chr(_code) in ".:") + SOLID * (not chr(_code).isspace()))


cdef inline unsigned int _kind(Py_UCS4 letter) noexcept nogil:
    if letter < 256:
        return _KINDS[<unsigned int>letter]
    if not (0x2000 <= letter <= 0x3000 or letter >= 0xFF00 or letter == 0x1680):
        return SOLID
    return (BREAK * (letter in u"\u2028\u2029") + SIGN * (letter in u"＠／ｗ")
            + SOLID * (not Py_UNICODE_ISSPACE(letter)))


cdef unsigned int _kinds_in(Letters text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    """BREAK and SIGN, if they are among some letters, less the whitespace around those."""
    cdef unsigned int kind, found = 0, last = 0
    cdef Py_ssize_t i
    while start < end and Py_UNICODE_ISSPACE(letter_at(text, start)):
        start += 1
    while start < end and Py_UNICODE_ISSPACE(letter_at(text, end - 1)):
        end -= 1
    for i in range(start, end):
        kind = _kind(letter_at(text, i))
        found |= kind | (last >> 1 & kind >> 2 & SIGN)
        last = kind
    return found & (BREAK | SIGN)


def touching(starts, ends):
    """1 for each token that starts where the one before it ends."""
    cdef Py_ssize_t i, size = len(starts)
    cdef const int32_t* start = <int32_t*>data(starts, Of.int32, size)
    cdef const int32_t* end = <int32_t*>data(ends, Of.int32, size)
    found = empty(size, Of.uint8)
    cdef uint8_t* target = <uint8_t*>data(found, Of.uint8, size)
    for i in range(size):
        target[i] = i > 0 and start[i] == end[i - 1]
    return found


def has_lines(str text not None):
    """Whether a line break lies between two characters that are not whitespace."""
    return _kinds_in(letters_of(text), 0, len(text)) & BREAK != 0


def may_have_address(str text not None):
    """False if it cannot hold a URL, an e-mail address, a handle or a file's name."""
    return _kinds_in(letters_of(text), 0, len(text)) & SIGN != 0


def lines_and_address(str text not None):
    """`has_lines` and `may_have_address`, from one look."""
    cdef unsigned int kinds = _kinds_in(letters_of(text), 0, len(text))
    return kinds & BREAK != 0, kinds & SIGN != 0


def with_lines(str text not None, starts, ends, firsts):
    """The numbers of the paragraphs that have a line break between two tokens."""
    cdef Letters letters = letters_of(text)
    cdef Py_ssize_t i, size = len(starts), n_paragraphs = len(firsts) - 1
    cdef const int32_t* start = indices(starts, size, 0, letters.size + 1)
    cdef const int32_t* end = indices(ends, size, 0, letters.size + 1)
    cdef const int32_t* first = boundaries(firsts, size)
    found = empty(n_paragraphs, Of.uint8)
    cdef uint8_t* has_break = <uint8_t*>data(found, Of.uint8, n_paragraphs)
    cdef Py_ssize_t token, place
    with nogil:
        for i in range(n_paragraphs):
            has_break[i] = 0
            for token in range(first[i] + 1, first[i + 1]):
                if start[token] - end[token - 1] <= 1 <= start[token]:
                    has_break[i] |= _kind(letter_at(letters, start[token] - 1))
                    continue
                for place in range(end[token - 1], start[token]):
                    has_break[i] |= _kind(letter_at(letters, place))
    return [i for i in range(n_paragraphs) if has_break[i] & BREAK]
