"""The patterns that have names: `noun-phrases` and `triples`."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from spacy_nivre.queries.tree import Tree

ABSENT = -1
_NOMINAL = ("NOUN", "PROPN", "PRON")
_NO_PHRASE = ("compound", "flat", "fixed", "goeswith", "expl", "det", "case", "mark", "clf")
_SUBJECTS, _OBJECTS = ("nsubj", "nsubjpass"), ("obj", "dobj")
_AUXILIARIES = ("aux", "auxpass")
_PASSIVE = ("nsubj:pass", "nsubjpass", "aux:pass", "auxpass", "expl:pass")
_NEGATIVE = ("Polarity=Neg", "PronType=Neg")
# The included models' treebanks give these lemmas no feature that says what they do.
_NEGATIVE_LEMMAS = frozenset(
    "no never neither nobody nothing none niet geen nooit niemand niets nie niemals kein jamais "
    "nunca aldrig ない ず ぬ 不 没 没有 未".split()
)
_PASSIVE_LEMMAS = ("れる", "られる")


class Found(NamedTuple):
    """A match in one sentence. `extent` is its first and last word."""

    words: tuple[int, ...]
    extent: tuple[int, int]
    details: tuple[str | bool, ...] = ()


class Named(NamedTuple):
    """The names of its matches' words and details, and how to find them."""

    words: tuple[str, ...]
    details: tuple[str, ...]
    find: Callable[[Tree], Iterator[Found]]


def _noun_phrases(tree: Tree) -> Iterator[Found]:
    for word, tag in enumerate(tree.sentence.upos):
        is_possessive = tag == "PRON" and tree.labels[word].endswith("poss")
        is_title = tree.labels[word] == "nmod:desc"
        if tag in _NOMINAL and not (
            tree.relations[word] in _NO_PHRASE or is_possessive or is_title
        ):
            yield Found((word,), extent := tree.phrase(word), (tree.text(*extent),))


def _triples(tree: Tree) -> Iterator[Found]:
    """In the passive, the subject is the one who acts, if that is said."""
    for verb, tag in enumerate(tree.sentence.upos):
        if tag != "VERB" and not tree.under(verb, _OBJECTS):
            continue
        # "Ann has cooked and eaten it": a later verb shares what it lacks with the first.
        sharing = [verb]
        while tree.relations[sharing[-1]] == "conj" and not tree.under(sharing[-1], _SUBJECTS):
            if (head := tree.heads[sharing[-1]]) < 0:
                break
            sharing.append(head)
        subjects = [x for x in tree.under(sharing[-1], _SUBJECTS) if "outer" not in tree.labels[x]]
        objects = tree.under(verb, _OBJECTS) or [
            x for other in sharing[1:] for x in tree.under(other, _OBJECTS) if x > verb
        ]
        is_bare = not (tree.under(verb, _AUXILIARIES) or tree.has(verb, "VerbForm=Fin"))
        clause = sharing if is_bare else [verb]
        if is_passive := any(_is_passive(tree, each) for each in clause) and not objects:
            subjects, objects = _agents(tree, verb) or [ABSENT], subjects
        is_negated = any(_is_negated(tree, each) for each in clause)
        doers = subjects if subjects == [ABSENT] else tree.with_conjuncts(subjects)
        for pair in product(doers, tree.with_conjuncts(objects)):
            present = [word for word in pair if word != ABSENT]
            negated = is_negated or any(
                _is_negative(tree, x) or _is_negated(tree, x) for x in present
            )
            phrases = ["" if x == ABSENT else tree.text(*tree.phrase(x)) for x in pair]
            extent = min(verb, *present), max(verb, *present)
            yield Found((pair[0], verb, pair[1]), extent, (negated, is_passive, *phrases))


def _is_passive(tree: Tree, verb: int) -> bool:
    lemmas = [tree.sentence.lemmas[word] for word in tree.under(verb, _AUXILIARIES)]
    is_marked = tree.under(verb, _PASSIVE) or tree.has(verb, "Voice=Pass")
    return bool(is_marked) or any(lemma in _PASSIVE_LEMMAS for lemma in lemmas)


def _agents(tree: Tree, verb: int) -> list[int]:
    nouns = [x for by in tree.under(verb, ["agent"]) for x in tree.under(by, ["pobj"])]
    return nouns or tree.under(verb, ["obl:agent"])


def _is_negative(tree: Tree, word: int) -> bool:
    is_listed = tree.sentence.lemmas[word].lower() in _NEGATIVE_LEMMAS
    return is_listed or tree.relations[word] == "neg" or tree.has(word, *_NEGATIVE)


def _is_negated(tree: Tree, word: int) -> bool:
    helpers = tree.under(word, ("advmod", "neg", "det", "mark", *_AUXILIARIES))
    return tree.has(word, "Polarity=Neg") or any(_is_negative(tree, each) for each in helpers)


NAMED = {
    "noun-phrases": Named(("head",), ("phrase",), _noun_phrases),
    "triples": Named(
        ("subject", "verb", "object"),
        ("negated", "passive", "subject_phrase", "object_phrase"),
        _triples,
    ),
}
