"""Quicker ways to the attributes that spaCy gives each new word. The values are spaCy's own.

On new text, making lexemes takes as long as parsing does. A language's own rules are left alone.
"""

from operator import itemgetter

from spacy.lang import lex_attrs


cdef bint _is_plain(str word) except -1:
    """Whether it has only ASCII letters, and at least one."""
    cdef Py_UCS4 letter
    for letter in word:
        if not 97 <= <unsigned int>letter | 32 <= 122:
            return False
    return len(word) > 0


cdef class NeverPlain:
    """A test that no plain word passes."""

    cdef object test

    def __cinit__(self, test):
        self.test = test

    def __call__(self, word):
        return False if _is_plain(word) else self.test(word)

    def __reduce__(self):
        return NeverPlain, (self.test,)


def word_shape(str word not None):
    cdef char[100] shape
    cdef char kind, last = 0
    cdef int size = 0, run = 0
    cdef Py_UCS4 letter
    if len(word) >= 100 or not _is_plain(word):
        return lex_attrs.word_shape(word)
    for letter in word:
        kind = c"x" if <unsigned int>letter & 32 else c"X"
        run = run + 1 if kind == last else 0
        shape[size] = last = kind
        size += run < 4
    return shape[:size].decode("ascii")


_NEVER_PLAIN = (
    "is_punct is_bracket is_quote is_left_punct is_right_punct is_currency like_email like_url"
)
_QUICKER = {
    lex_attrs.word_shape: word_shape,
    lex_attrs.lower: str.lower,
    lex_attrs.prefix: itemgetter(0),
    lex_attrs.suffix: itemgetter(slice(-3, None)),
    **{
        getattr(lex_attrs, f"is_{name}"): getattr(str, f"is{name}")
        for name in "alpha ascii digit lower space title upper".split()
    },
    **{test: NeverPlain(test) for test in map(vars(lex_attrs).get, _NEVER_PLAIN.split())},
}


def quicken(vocab):
    getters = vocab.lex_attr_getters or {}
    for attribute, getter in list(getters.items()):
        getters[attribute] = next((new for old, new in _QUICKER.items() if old is getter), getter)
