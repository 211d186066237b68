"""Marks the parts of a compound's lemma, where a treebank does: Dutch `regeringsleider` is
`regering_leider`. A split has a first part, the letters that link it, and a last part."""

from spacy_nivre.support.saved import saved_as


cdef enum:
    SHORTEST_FIRST = 2
    SHORTEST_LAST = 3
    LONGEST_LINK = 2
    LONG = 6  # letters of a part, from which more tell nothing
    LONGEST = 48


cdef class CompoundSplitter:
    """A linear model of splits. It takes the best one with a score above zero.

    `parts` has a class for each word that may be one: four times the number of its usual tag, plus
    1 to 3 by its frequency. `weights` has those of the features, by a coarse tag's number.
    """

    cdef readonly dict fields
    cdef str mark
    cdef dict parts, weights

    def __cinit__(self, str mark not None, dict parts not None, dict weights not None):
        self.mark, self.parts, self.weights = mark, parts, weights
        self.fields = dict(mark=mark, parts=parts, weights=weights)

    cpdef list splits(self, str lemma):
        """The first part, the last, and the features of each way to split it."""
        cdef Py_ssize_t start, end, size = len(lemma) if len(lemma) <= LONGEST else 0
        cdef list found = []
        cdef int own, other
        for start in range(SHORTEST_FIRST, size - SHORTEST_LAST + 1):
            last = lemma[start:]
            own = self.parts.get(last, 0)
            if not own and lemma[start - 1] != u"-":
                continue
            for end in range(max(start - LONGEST_LINK, SHORTEST_FIRST), start + 1):
                first, link = lemma[:end], lemma[end:start]
                other = self.parts.get(first, 0)
                if other or end == start - (lemma[start - 1] == u"-"):
                    found.append((first, last, (
                        f"{link} {other > 0:d}",
                        f"sizes {min(end, LONG)} {min(size - start, LONG)} {other > 0:d}",
                        f"tags {other >> 2} {own >> 2}",
                        f"counts {other & 3} {own & 3} {self.parts.get(lemma, 0) & 3}",
                        f"{first}+{link}",
                        f"+{last}",
                    )))
        return found

    cpdef str marked(self, str lemma, tag):
        cdef dict weights = self.weights.get(tag)
        cdef long score, highest = 0
        best = None
        for first, last, features in self.splits(lemma) if weights else ():
            score = 0
            for feature in <tuple>features:
                score += weights.get(feature, 0)
            if score > highest:
                highest, best = score, (first, last)
        return self.mark.join([self.marked(part, tag) for part in best]) if best else lemma


saved_as("compound-splitter")(CompoundSplitter)
