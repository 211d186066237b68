"""Some treebanks have a space after each word. Raw text shows how people type the language."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.training.alphabet import WORD, is_alphabetic

FEWEST = 10  # cases, in the treebank and in the text
NEARLY_ALWAYS = 10  # times as often as the other way
MARKS = ",;:.?!«»“”()"
KEPT = 4  # one sentence in so many stays as it is


def spaced_pairs(sentences):
    return {
        (lowered(first), lowered(second))
        for each in sentences
        for (first, second), gap in zip(pairwise(each.forms), each.gaps)
        if gap
    }


def contractions(sentences, text):
    """The pairs of words that the treebank always writes apart, and the text as one word."""
    words = re.findall(WORD, lowered(text))
    counts, apart = Counter(words), Counter(pairwise(words))
    known = {lowered(x) for each in sentences for x in each.forms}
    known |= {lowered(x) for each in sentences for x, _ in each.multiword.values()}
    pairs = [pair for pair in spaced_pairs(sentences) if all(map(is_alphabetic, pair))]
    found = [x for x in pairs if counts["".join(x)] >= max(FEWEST, NEARLY_ALWAYS * apart[x])]
    found = [pair for pair in found if "".join(pair) not in known]
    # The first word must be a stump, which the text never has alone.
    joined = Counter()
    for pair in found:
        joined[pair[0]] += counts["".join(pair)]
    return {pair for pair in found if joined[pair[0]] >= NEARLY_ALWAYS * max(counts[pair[0]], 10)}


def touching_marks(sentences, text):
    """Each mark that touches a word in the text and not in the treebank, as `(mark, side)`."""
    own = " ".join("".join(map(str.__add__, x.forms, x.gaps)) for x in sentences)

    def cases(text, mark, side):
        patterns = ([r"\w", space, re.escape(mark)][::side] for space in ("", " "))
        return [len(re.findall("".join(each), text)) for each in patterns]

    def is_retyped(*place):
        (touching, apart), (own_touching, own_apart) = cases(text, *place), cases(own, *place)
        is_usual = touching >= max(FEWEST, NEARLY_ALWAYS * apart)
        return is_usual and own_apart >= max(FEWEST, own_touching)

    return {(mark, side) for mark in MARKS for side in (1, -1) if is_retyped(mark, side)}


def retyped(sentence, pairs, marks):
    gaps, multiword = list(sentence.gaps), dict(sentence.multiword)
    taken = {word for first, (_, end) in multiword.items() for word in range(first, end)}
    for word, (first, second) in enumerate(pairwise(sentence.forms)):
        if (lowered(first), lowered(second)) in pairs and taken.isdisjoint([word, word + 1]):
            gaps[word], multiword[word] = "", (first + second, word + 2)
            taken.add(word + 1)
        elif (second, 1) in marks or (first, -1) in marks:
            gaps[word] = ""
    return replace(sentence, gaps=gaps, multiword=multiword)


def as_people_type(parts, paragraphs):
    """`parts` are lists of gold trees, as `gold_trees` gives them."""
    text, sentences = " ".join(paragraphs), [each for part in parts for each in part]
    pairs, marks = contractions(sentences, text), touching_marks(sentences, text)
    return [
        [retyped(x, pairs, marks) if n % KEPT else x for n, x in enumerate(own)] for own in parts
    ]
