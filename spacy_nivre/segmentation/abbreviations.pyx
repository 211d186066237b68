"""What a language's abbreviations are, and where a text has them."""

from cpython.unicode cimport PyUnicode_FindChar

from unicodedata import category

from spacy_nivre.support.saved import saved_as

# A word's kind: no abbreviation (`dog`), one that is a word too (`no.`), one that never is
# (`etc.`), or one that leads up to the next word and so ends no sentence (`Dr.`).
KINDS = PLAIN, DOUBTFUL, SURE, LEADING


cdef enum:
    PLAIN, DOUBTFUL, SURE, LEADING


cdef enum:
    LONGEST = 16
    LONGEST_GUESSED = 5


cdef class Abbreviations:
    """A table of abbreviations. `kinds` has words without their last full stop: `etc` also serves
    for `Etc` and `ETC`, but `Dr` only for itself.

    If it `guesses`, a word that is not there is judged by its shape. If it `attaches`, the treebank
    keeps an abbreviation and its full stop in one token. Only if it is `caseless` may a word of a
    script with no capitals be one: a table of format 3 took the last words of sentences for such.
    """

    cdef dict kinds
    cdef bint guesses, caseless
    cdef readonly bint attaches
    cdef readonly dict fields

    def __cinit__(self, dict kinds not None, bint guesses, bint attaches, bint caseless=False):
        self.kinds, self.guesses, self.attaches, self.caseless = kinds, guesses, attaches, caseless
        self.fields = dict(kinds=kinds, guesses=guesses, attaches=attaches, caseless=caseless)
        if not set(KINDS).issuperset(kinds.values()):
            raise ValueError("an abbreviation is of no known kind")

    cpdef int kind(self, str word) except -1:
        if word is None or not 0 < len(word) <= LONGEST:
            return PLAIN
        if not self.caseless and _is_caseless(word[0]):
            return PLAIN
        found = self.kinds.get(word)
        if found is None and not word.islower():
            found = self.kinds.get(word.lower())
        if found is not None:
            return found
        return _kind_by_shape(word) if self.guesses else PLAIN

    cpdef int kind_before(self, str word, Py_UCS4 following) except -1:
        """The kind of a word whose full stop has this character after it, past any space.

        A doubtful one is sure before what cannot start a sentence, as in `no. 5`.
        """
        cdef int kind = self.kind(word)
        if kind == DOUBTFUL and (following.isdigit() or following in u",;:("
                                 or following.islower() and word[0].isupper()):
            return SURE
        return kind

    def stretches(self, str text not None):
        """Where each sure abbreviation starts, and its length with its full stop, in a list."""
        cdef Py_ssize_t start, after, stop = -1, size = len(text)
        cdef list found = []
        while (stop := PyUnicode_FindChar(text, u".", stop + 1, size, 1)) >= 0:
            if stop + 1 < size and (text[stop + 1].isalpha() or text[stop + 1] in u".-'’"):
                continue
            start = word_start(text, stop)
            after = stop + 1 + (stop + 1 < size and text[stop + 1].isspace())
            if start < stop and self.kind_before(
                text[start:stop], text[after] if after < size else u" "
            ) >= SURE:
                found.append((start, [stop + 1 - start]))
        return found


cpdef Py_ssize_t word_start(str text, Py_ssize_t end) except -1:
    """Where the word that ends at `end` starts. It is letters and full stops, as in `Ph.D`.
    Returns `end` if those are only a part of a word, as in `it's` and `1st`."""
    cdef Py_ssize_t start = end
    while start and end - start <= LONGEST and (_is_letter(text[start - 1]) or (
        1 < start < end and text[start - 1] == u"." and _is_letter(text[start - 2])
    )):
        start -= 1
    if start and (text[start - 1].isdigit() or text[start - 1] in u"_@/\\" or (
        start > 1 and text[start - 1] in u"'’*.:" and text[start - 2].isalnum()
    )):
        return end
    return start


cdef inline bint _is_letter(Py_UCS4 character) except -1:
    return character.islower() or character.isupper() or _is_caseless(character)


cdef inline bint _is_caseless(Py_UCS4 character) except -1:
    """A letter or a vowel sign of the scripts from Hebrew to Sinhala."""
    return 0x590 <= character < 0xE00 and category(character)[0] in "LM"


cdef int _kind_by_shape(str word) except -1:
    """Letters with full stops among them, as in `Ph.D`; an initial; or a word with no vowel."""
    cdef Py_UCS4 letter
    if u"." in word:
        parts = word.split(".")
        short = max(map(len, parts)) == 1 or (max(map(len, parts)) == 2 and word[0].isupper())
        return SURE if short else PLAIN
    if len(word) == 1:
        return DOUBTFUL
    if len(word) > LONGEST_GUESSED or not word[1:].islower():
        return PLAIN
    for letter in word:
        if letter > u"z" or letter in u"aeiouyAEIOUY":
            return PLAIN
    # Two small letters may be a unit, as `km` is.
    return SURE if word[0].isupper() or len(word) > 2 else DOUBTFUL


saved_as("abbreviations")(Abbreviations)
