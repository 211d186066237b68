"""Quicker ways to the attributes that spaCy gives each new word. The values are spaCy's own.

On new text, making lexemes takes as long as parsing does. A language's own rules are left alone.
"""

from functools import partial
from operator import itemgetter

from spacy import util
from spacy.lang import lex_attrs


cdef class NeverPlain:
    """Wraps a test such as `like_url`, which is false for any word of letters alone."""

    cdef object test

    def __cinit__(self, test):
        self.test = test

    def __call__(self, str word not None):
        return False if word.isalpha() else self.test(word)

    def __reduce__(self):
        return NeverPlain, (self.test,)


def word_shape(str word not None):
    cdef char[100] shape
    cdef char kind, last = 0
    cdef int size = 0, run = 0
    cdef Py_UCS4 letter
    if len(word) >= 100 or not word.isalpha():
        return lex_attrs.word_shape(word)
    for letter in word:
        kind = c"X" if letter.isupper() else c"x"
        run = run + 1 if kind == last else 0
        shape[size] = last = kind
        size += run < 4
    return shape[:size].decode("ascii")


def is_stop(stops, str word not None):
    return word.lower() in stops


def constant(value, word):
    return value


def norm(tuple tables not None, str word not None):
    for table in tables:
        if word in table:
            return table[word]
    return word.lower()


cdef object _quicker_partial(getter):
    if getter.func is lex_attrs.is_stop and "stops" in getter.keywords:
        return partial(is_stop, getter.keywords["stops"])
    if getter.func is lex_attrs.get_lang and "lang" in getter.keywords:
        return partial(constant, getter.keywords["lang"])
    is_lookup = getter.func is getattr(util, "_get_attr_unless_lookup", None)
    if is_lookup and getter.args[0] is lex_attrs.lower:
        return partial(norm, tuple(getter.args[1]))
    return getter


_NEVER_PLAIN = (
    "is_punct is_bracket is_quote is_left_punct is_right_punct is_currency like_email like_url "
    "like_num"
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
        getter = _quicker_partial(getter) if isinstance(getter, partial) else getter
        getters[attribute] = next((new for old, new in _QUICKER.items() if old is getter), getter)
