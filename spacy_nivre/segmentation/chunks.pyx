"""A batch of tokens, read as the chunks that spaces part."""

from libc.stdint cimport int8_t, uint8_t

from spacy_nivre.support.arrays cimport Of, data
from spacy_nivre.support.string_table cimport Entry, Strings, content_of, entry_at

from spacy_nivre.features import scripts

cdef str FINAL_MARKS = scripts.FINAL_MARKS, UNSPACED_STOPS = scripts.UNSPACED_STOPS


cdef enum:
    SPACE, GLUED, FULL_LINE  # as in `layout`; any other gap parts what is on each side of it
    MOST_TOKENS = 40  # that are read of a chunk


cdef inline uint8_t _last_byte(Strings forms, Py_ssize_t token) noexcept:
    cdef const Entry* entry = entry_at(forms, token)
    return content_of(entry)[entry.size - 1] if entry.size else 0


cdef class Chunks:
    """A chunk is a range of tokens. `marks` and `gaps` are as the segmenter takes them.

    Its text is in the treebank's `letters`, which are the lexicon's.
    """

    cdef Strings forms
    cdef const int8_t* marks
    cdef const uint8_t* gaps
    cdef Py_ssize_t size
    cdef object owners
    cdef dict letters

    def __cinit__(self, Strings forms not None, marks, gaps, dict letters=None):
        self.letters = letters
        self.forms, self.size, self.owners = forms, len(forms), (marks, gaps)
        self.marks = <int8_t*>data(marks, Of.int8, self.size)
        self.gaps = <uint8_t*>data(gaps, Of.uint8, self.size)

    cdef inline bint _is_glued(self, Py_ssize_t token) noexcept:
        return 0 < token < self.size and self.gaps[token] == GLUED and self.marks[token] <= 0

    cdef inline bint _goes_on(self, Py_ssize_t token) noexcept:
        """Whether a token may be in the same sentence as the one before it."""
        return 0 < token < self.size and self.gaps[token] <= FULL_LINE and self.marks[token] <= 0

    cdef Py_ssize_t _start_of(self, Py_ssize_t end) noexcept:
        cdef Py_ssize_t first = end - 1
        while end - first < MOST_TOKENS and self._is_glued(first):
            first -= 1
        return first

    cpdef Py_ssize_t end_of(self, Py_ssize_t first):
        cdef Py_ssize_t end = first + 1
        while end - first < MOST_TOKENS and self._is_glued(end):
            end += 1
        return end

    cpdef str text(self, Py_ssize_t first, Py_ssize_t end):
        cdef Py_ssize_t token
        first, end = max(first, 0), min(end, self.size)
        if end == first + 1:
            return self._respelt(self.forms.at(first))
        return self._respelt("".join([self.forms.at(token) for token in range(first, end)]))

    cdef inline str _respelt(self, str text):
        return text.translate(self.letters) if self.letters else text

    def before(self, Py_ssize_t first):
        """The text of the chunk before this one; empty if a sentence must start here."""
        return self.text(self._start_of(first), first) if self._goes_on(first) else ""

    def after(self, Py_ssize_t end, int count):
        """The texts of the next chunks, up to where a sentence must start."""
        cdef list texts = []
        while len(texts) < count and self._goes_on(end):
            texts.append(self.text(end, self.end_of(end)) or " ")
            end = self.end_of(end)
        return texts

    def has_capital_before(self, Py_ssize_t end):
        """Whether a token starts with a capital, among the last few that may be of one sentence."""
        cdef Py_ssize_t token = min(end, self.size)
        while end - token < MOST_TOKENS and self._goes_on(token):
            token -= 1
            if self._is_before_capital(token):
                return True
        return False

    def within(self, Py_ssize_t first, Py_ssize_t end, Py_ssize_t length):
        """The tokens that start among a chunk's last characters."""
        cdef Py_ssize_t token = end
        while token > first + 1 and len(self.forms[token - 1]) <= length:
            token -= 1
            length -= len(self.forms[token])
        return range(token, end)

    def unspaced_quotes(self):
        """Each quotation mark straight after `。` or its like: its token, itself, and the next
        token's text."""
        cdef Py_ssize_t token
        cdef str form
        cdef list found = []
        for token in range(1, self.size):
            if entry_at(self.forms, token).size != 3 or _last_byte(self.forms, token) < 0x80:
                continue  # each of those quotation marks is three bytes of UTF-8
            form = self.forms.at(token - 1)
            if (len(form) == 1 and form[0] > u"\u0e00" and form[0] in UNSPACED_STOPS
                    and self.forms.at(token) in u"“”「」『』"):
                found.append((token, self.forms.at(token), self.text(token + 1, token + 2)))
        return found

    def telling(self, abbreviations):
        """The chunks for the rules to look at: those that end in a mark, except plain ends."""
        cdef Py_ssize_t first, end
        cdef Py_UCS4 last
        cdef str form
        cdef list found = []
        for end in range(1, self.size + 1):
            last = _last_byte(self.forms, end - 1)
            if last >= u"a" and last <= u"z" or last == u"," or self._is_glued(end):
                continue
            form = self.forms.at(end - 1)
            last = form[len(form) - 1] if form else u" "
            first = self._start_of(end)
            if last in u".?!":
                if self._goes_on(end) and not self._is_plain_end(first, end, abbreviations):
                    found.append((first, end))
            elif last in u"\"'”’»«“›‹」』)]⁰¹²³⁴⁵⁶⁷⁸⁹†‡":
                if self._has_stop(first, end) or last == u")" and self._is_short(first, end):
                    found.append((first, end))
            elif last.isdigit() and self._has_stop(first, end) and self._is_before_capital(end):
                found.append((first, end))
        return found

    cdef bint _has_stop(self, Py_ssize_t first, Py_ssize_t end) except -1:
        cdef Py_UCS4 character
        for token in range(first, end):
            for character in self.forms.at(token):
                if not character.isalnum() and character in FINAL_MARKS:
                    return True
        return False

    cdef bint _is_short(self, Py_ssize_t first, Py_ssize_t end) except -1:
        return self._is_before_capital(end) and len(self.text(first, end)) <= 6

    cdef bint _is_before_capital(self, Py_ssize_t end) except -1:
        return end < self.size and (self.forms.at(end))[:1].isupper()

    cdef bint _is_plain_end(self, Py_ssize_t first, Py_ssize_t end, abbreviations) except -1:
        """A word that is no abbreviation, a mark, and then a capital."""
        cdef str following = self.forms.at(end), form = self.forms.at(end - 1)
        if following and following[0] in u"[\"'“„‘«»›":
            return False
        if not form.endswith("."):
            return not following[:1].islower()
        if len(form) > 1 or end - first < 2:
            return False
        form = self.forms.at(end - 2)
        if not self._is_before_capital(end):
            return False
        # It is no section's number if it is a long word, or comes straight after a word.
        if not (len(form) > 4 and form.isalpha() or self._follows_word(first)):
            return False
        return not abbreviations.kind(self._respelt(form))

    cdef bint _follows_word(self, Py_ssize_t first) except -1:
        cdef str form = self.forms.at(first - 1) if self._goes_on(first) else ""
        return len(form) > 0 and form[len(form) - 1].isalpha()
