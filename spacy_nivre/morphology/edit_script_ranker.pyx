"""Rewrites a word by the best edit script, or *rule*, that fits. It finds lemmas, and the words of
multiword tokens, for forms that no dictionary settles.

A rule replaces a word's beginning and its ending: ("", "", "ies", "y") makes `try` of `tries`.
What it adds may hold further words, set off by tabs; the word that keeps the middle is the *host*.
An averaged perceptron ranks the rules by the letters around the change, by the word's context, and
by whether the host is a known word, after Müller et al. (2015).
"""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from spacy_nivre.support.arrays cimport PREFETCH, Of, data, empty, extend, indices, mix
from spacy_nivre.support.letters cimport Letters, letter_at, letters_of
from spacy_nivre.encoding.subwords cimport Subwords
from spacy_nivre.features.key_index cimport KeyIndex, find, prefetch_entry
from spacy_nivre.features.text_keys cimport with_letter

import numpy as np

from spacy_nivre.encoding.table import vector_table
from spacy_nivre.support.saved import saved_as

SEPARATOR = "\t"


cdef enum:
    LONGEST = 48  # longer words are left as they are
    MOST_CANDIDATES = 64
    MOST_CONTEXTS = 4
    TREEBANK_KEYS = 15 + 2 * MOST_CONTEXTS
    N_KEYS = TREEBANK_KEYS + 6
    ACCENTED = 0x500  # letters with an accent lie below this
    SPACE = 0x2581  # starts a whole word among subwords


ctypedef struct Candidate:
    int rule
    bint has_accent
    uint64_t host, ending, piece  # the host's key, its last three letters, and its subword's key
    uint32_t[N_KEYS] slots


ctypedef struct Affixes:
    # Of one rule, as places in `letters`.
    int32_t old_start, old_start_size, old_end_size
    int32_t host_start, host_start_size, host_end, host_end_size
    int32_t following  # the next rule with the same old ending, or -1


cpdef uint64_t key_of(str word):
    cdef uint64_t key = 0
    for letter in word:
        key = extend(key, letter)
    return key


cdef class EditScriptRanker:
    """A ranker of `rules`: first the one that changes nothing, and then by falling frequency.
    Rule i may apply if `masks[i]` has the bit for the word's first context, modulo 64.

    `hosts` are the known words by `key_of`, each with a number in `classes`, such as its usual tag.
    `weights` is a hash table with a power of two of cells.

    With a `table` of subwords, two more features come from outside the treebank: whether the host
    is a whole word of the table, and its class in `words`, a dictionary keyed as `hosts` is.
    If it goes `by_tag`, the first context is a tag, and most features are joined with it.
    `accents` has the plain letter for each one that a host has only while something is joined to
    it, as `leyendo` has `é` in `leyéndolo`.
    """

    cdef readonly tuple rules
    cdef readonly dict fields
    cdef KeyIndex endings, hosts, words
    cdef Subwords subwords
    cdef const uint8_t* word_classes
    cdef int n_keys
    cdef bint by_tag
    cdef bint is_blind  # to what is known beyond the treebank, for one step of training
    cdef object arrays, __weakref__
    cdef const Affixes* affixes
    cdef const uint32_t* letters
    cdef const int32_t* first_rules
    cdef const int32_t* classes
    cdef const uint64_t* masks
    cdef float* weights
    cdef uint32_t mask
    cdef int longest_ending
    cdef uint32_t[ACCENTED] plain_letters  # or 0
    cdef dict accents

    def __cinit__(self, rules, masks, hosts, classes, weights, table=None, words=None,
                  word_classes=None, bint by_tag=True, dict accents=None):
        self.rules = tuple([tuple(rule) for rule in rules])
        self.fields = dict(rules=self.rules, masks=masks, hosts=hosts, classes=classes,
                           weights=weights)
        self.n_keys, self.by_tag = TREEBANK_KEYS, by_tag
        if table is not None:
            self.fields.update(table=table, words=words, word_classes=word_classes, by_tag=by_tag)
            self.n_keys, self.subwords, self.words = N_KEYS, vector_table(table), KeyIndex(words)
            self.word_classes = <uint8_t*>data(word_classes, Of.uint8, self.words.size)
        self.accents = str.maketrans(accents or {})
        if accents:
            self.fields["accents"] = accents
        for letter, plain in self.accents.items():
            if letter < ACCENTED:
                self.plain_letters[letter] = ord(plain)
        self.masks = <const uint64_t*>data(masks, Of.uint64, len(self.rules))
        size = len(weights)
        if self.rules[:1] != (("", "", "", ""),) or not 0 < size < 1 << 31 or size & size - 1:
            raise ValueError("the rules or the weights of a ranker are wrong")
        self.weights, self.mask = <float*>data(weights, Of.float32, size), size - 1
        self.hosts = KeyIndex(hosts)
        self.classes = <const int32_t*>data(classes, Of.int32, self.hosts.size)
        letters, table, firsts = "", [], {}
        for number in reversed(range(len(self.rules))):
            old_start, new_start, old_end, new_end = self.rules[number]
            before, after = new_start.rpartition(SEPARATOR)[2], new_end.partition(SEPARATOR)[0]
            at, key = len(letters), key_of(old_end[::-1])
            table.append((at, len(old_start), len(old_end), at + len(old_start), len(before),
                          at + len(old_start + before), len(after), firsts.get(key, -1)))
            letters += old_start + before + after
            firsts[key] = number
            self.longest_ending = max(self.longest_ending, len(old_end))
        self.endings = KeyIndex(np.array(list(firsts), np.uint64))
        self.arrays = (np.array(table[::-1], np.int32), np.array([*map(ord, letters)], np.uint32),
                       np.array(list(firsts.values()), np.int32))
        self.affixes = <const Affixes*>data(self.arrays[0], Of.int32, 8 * len(table))
        self.letters = <const uint32_t*>data(self.arrays[1], Of.uint32, len(letters))
        self.first_rules = <const int32_t*>data(self.arrays[2], Of.int32, len(firsts))

    def rewrite(self, list words not None, contexts):
        """Each word under its best rule. `contexts` has a row of up to four numbers for each."""
        cdef Py_ssize_t i, size = len(words), width = contexts.shape[1]
        cdef const uint32_t* context = <uint32_t*>data(contexts, Of.uint32, size * width)
        arrays = empty(size * sizeof(Letters), Of.uint8), empty(size, Of.int32)
        cdef Letters* letters = <Letters*>data(arrays[0], Of.uint8, len(arrays[0]))
        cdef int32_t* rules = <int32_t*>data(arrays[1], Of.int32, size)
        cdef Candidate[2][MOST_CANDIDATES] found
        cdef int[2] counts
        words = list(words)  # so that no other thread can free one
        for i in range(size):
            letters[i] = letters_of(words[i])
        with nogil:
            # One word's weights come from memory while the next word is read.
            for i in range(size + 1):
                if i < size:
                    counts[i & 1] = self._candidates(letters[i], context + i * width, width, 0,
                                                     found[i & 1])
                if i:
                    rules[i - 1] = found[~i & 1][self._best(found[~i & 1], counts[~i & 1], 0)].rule
        return [self._apply(words[i], rules[i]) for i in range(size)]

    def may_change(self, str word not None):
        """Whether a rule fits the word in any context."""
        cdef uint32_t[LONGEST] letters
        cdef Candidate[MOST_CANDIDATES] found
        return self._fitting(letters_of(word), ~<uint64_t>0, letters, found) > 1

    def learn(self, list words not None, contexts, list results not None, unseen, order):
        """Trains the weights, which must be zero, on the examples in `order`.

        `unseen` has for each example the key of a host that is to count as unknown, or 0.
        """
        cdef Py_ssize_t step, i, size = len(words), width = contexts.shape[1], n_steps = len(order)
        cdef const uint32_t* context = <uint32_t*>data(contexts, Of.uint32, size * width)
        cdef const uint64_t* hidden = <uint64_t*>data(unseen, Of.uint64, size)
        cdef const int32_t* examples = indices(order, n_steps, 0, size)
        weighted = np.zeros(self.mask + 1, np.float64)
        cdef double* totals = <double*>data(weighted, Of.float64, self.mask + 1)
        cdef Candidate[MOST_CANDIDATES] found
        cdef int count, j, right, wrong
        cdef uint64_t rights
        cdef list masks = [None] * size  # which of an example's candidates give its result
        for step in range(n_steps):
            # So that it learns what to do with a word that nobody knows.
            i, self.is_blind = examples[step], step % 3 == 0
            count = self._candidates(letters_of(words[i]), context + i * width, width, hidden[i],
                                     found)
            if masks[i] is None:
                masks[i] = sum([(<uint64_t>1) << j for j in range(count)
                                if self._apply(words[i], found[j].rule) == results[i]])
            rights = masks[i]
            right, wrong = self._best(found, count, ~rights), self._best(found, count, rights)
            if min(right, wrong) >= 0 and (
                self._score(&found[right]) - self._score(&found[wrong]) < 2 * self.n_keys
            ):
                for j in range(self.n_keys):
                    self.weights[found[right].slots[j]] += 1
                    totals[found[right].slots[j]] += step
                    self.weights[found[wrong].slots[j]] -= 1
                    totals[found[wrong].slots[j]] -= step
        weights, self.is_blind = self.fields["weights"], False
        # Rounded, so that they compress.
        weights[:] = np.rint(4 * (weights - weighted / max(n_steps, 1)))

    cdef str _apply(self, str word, int rule):
        if rule == 0:
            return word
        old_start, new_start, old_end, new_end = self.rules[rule]
        cdef str kept = word[len(old_start):len(word) - len(old_end)]
        return new_start + (kept.translate(self.accents) if self.accents else kept) + new_end

    cdef inline float _score(self, const Candidate* candidate) noexcept nogil:
        cdef float total = 0
        cdef int i
        for i in range(self.n_keys):
            total += self.weights[candidate.slots[i]]
        return total

    cdef int _best(self, const Candidate* found, int count, uint64_t barred) noexcept nogil:
        cdef int i, best = -1
        cdef float score, highest = 0
        for i in range(count):
            if not barred >> i & 1:
                score = self._score(&found[i]) if count > 1 else 0
                if best < 0 or score > highest:
                    best, highest = i, score
        return best

    cdef int _candidates(self, Letters word, const uint32_t* context, int width, uint64_t hidden,
                         Candidate* found) noexcept nogil:
        cdef uint32_t[LONGEST] letters
        cdef uint64_t tag_bit = (<uint64_t>1) << (context[0] % 64 if width else 0)
        cdef int i, size = word.size, count = self._fitting(word, tag_bit, letters, found)
        for i in range(count if count > 1 else 0):
            self._spell_host(&found[i], letters, size)
        for i in range(count if count > 1 else 0):
            self._describe(&found[i], letters, size, context, min(width, MOST_CONTEXTS), hidden)
        return count

    cdef int _fitting(self, Letters word, uint64_t tag_bits, uint32_t* letters,
                      Candidate* found) noexcept nogil:
        """The rules that fit: the one that changes nothing, and then from the longest ending."""
        cdef uint64_t[LONGEST + 1] endings
        cdef int i, rule, number, count = 1
        found[0].rule = 0
        if word.size > LONGEST:
            return 1
        cdef int size = word.size, longest = min(size, self.longest_ending)
        for i in range(size):
            letters[i] = letter_at(word, i)
        endings[0] = 0
        for i in range(longest):
            endings[i + 1] = extend(endings[i], letters[size - 1 - i])
        for i in range(longest, -1, -1):
            number = find(self.endings, endings[i])
            rule = self.first_rules[number] if number >= 0 else -1
            while rule >= 0 and count < MOST_CANDIDATES:
                if (rule and self.masks[rule] & tag_bits
                        and self._fits(&self.affixes[rule], letters, size)):
                    found[count].rule = rule
                    count += 1
                rule = self.affixes[rule].following
        return count

    cdef inline bint _fits(self, const Affixes* rule, const uint32_t* letters,
                           int size) noexcept nogil:
        cdef int i, kept = size - rule.old_start_size - rule.old_end_size
        if kept < 0 or kept + rule.host_start_size + rule.host_end_size == 0:
            return False
        for i in range(rule.old_start_size):
            if letters[i] != self.letters[rule.old_start + i]:
                return False
        return True

    cdef void _spell_host(self, Candidate* candidate, const uint32_t* letters,
                          int size) noexcept nogil:
        cdef const Affixes* rule = &self.affixes[candidate.rule]
        cdef uint64_t host = 0, ending = 0, piece = with_letter(0, SPACE)
        cdef uint32_t letter
        cdef int i
        candidate.has_accent = False
        for i in range(rule.host_start, rule.host_start + rule.host_start_size):
            host, piece = extend(host, self.letters[i]), with_letter(piece, self.letters[i])
        for i in range(rule.old_start_size, size - rule.old_end_size):
            letter = letters[i]
            if letter < ACCENTED and self.plain_letters[letter] and candidate.rule:
                letter, candidate.has_accent = self.plain_letters[letter], True
            host, ending = extend(host, letter), ending << 21 | letter
            piece = with_letter(piece, letter)
        for i in range(rule.host_end, rule.host_end + rule.host_end_size):
            host, ending = extend(host, self.letters[i]), ending << 21 | self.letters[i]
            piece = with_letter(piece, self.letters[i])
        candidate.host, candidate.ending, candidate.piece = host, ending, piece
        prefetch_entry(self.hosts, host)
        if self.subwords is not None:
            prefetch_entry(self.words, host)
            PREFETCH(&self.subwords.filters[piece >> 48])

    cdef void _describe(self, Candidate* candidate, const uint32_t* letters, int size,
                        const uint32_t* context, int width, uint64_t hidden) noexcept nogil:
        cdef const Affixes* rule = &self.affixes[candidate.rule]
        cdef int i, first = rule.old_start_size, end = size - rule.old_end_size
        cdef uint64_t host = candidate.host, ending = candidate.ending
        cdef uint64_t changes = (candidate.rule > 0) + 4 * candidate.has_accent
        cdef uint64_t tag = context[0] if width and self.by_tag else 0
        cdef uint64_t listed, rarity, name = mix(candidate.rule + 1)
        cdef int number = -1 if host == hidden else find(self.hosts, host)
        cdef uint64_t known = 0 if number < 0 else self.classes[number] + 1
        cdef uint64_t[N_KEYS] keys
        keys[0] = name
        for i in range(1, 6):
            keys[i] = extend(keys[i - 1], letters[end - i] if end - i >= first else 0)
        keys[6] = extend(~name, letters[first] if first < end else 0)
        keys[7] = extend(keys[6], letters[first + 1] if first + 1 < end else 0)
        keys[8] = extend(name, known)
        keys[9] = extend(extend(changes, known), tag)
        keys[10] = extend(extend(changes, known > 0), min(end - first, 6))
        keys[11] = extend(extend(changes, known > 0), known == tag + 1)
        keys[12] = extend(mix(ending << 1), tag)
        keys[13] = extend(mix(ending << 22), tag)
        keys[14] = extend(keys[2], tag)
        for i in range(MOST_CONTEXTS):
            keys[15 + 2 * i] = extend(name, context[i] if i < width else 0)
            keys[16 + 2 * i] = extend(keys[1], context[i] if i < width else 0)
        if self.subwords is not None:
            number = -1 if self.is_blind else find(self.words, host)
            listed = 0 if number < 0 else self.word_classes[number]
            number = -1 if self.is_blind else self.subwords.find(candidate.piece)
            rarity = 0 if number < 0 else 1 + self.subwords.costs[number] // 25
            keys[TREEBANK_KEYS] = extend(extend(changes, listed), tag)
            keys[TREEBANK_KEYS + 1] = extend(name, listed > 0)
            keys[TREEBANK_KEYS + 2] = extend(extend(changes, rarity), known > 0)
            keys[TREEBANK_KEYS + 3] = extend(extend(changes + 2 * (rarity > 0), listed > 0), tag)
            keys[TREEBANK_KEYS + 4] = extend(name, rarity > 0)
            keys[TREEBANK_KEYS + 5] = extend(
                extend(changes, listed), context[1] if self.by_tag and width > 1 else ending << 22
            )
        for i in range(self.n_keys):
            candidate.slots[i] = mix(keys[i] + i) & self.mask
            PREFETCH(self.weights + candidate.slots[i])


saved_as("rewriter")(EditScriptRanker)
