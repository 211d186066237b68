"""Silver trees: those that a teacher, a slower and better parser, gave to raw text."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from sys import intern
from unicodedata import category

import numpy as np

from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings, normal_feats
from spacy_nivre.treebank.surface import opens_paragraph, surface_of

FullTag = tuple[str, ...]  # the coarse tag, the fine tag and the morphology
_MOST_FOREIGN = 0.1  # of a teacher's arcs, with labels that the treebank does not have
_FEWEST_TO_JUDGE = 200  # arcs
_WORDS_PER_OCCURRENCE, _ENOUGH_OCCURRENCES = 1_000_000, 3
_RUNS = 20  # a multiple of the usual numbers of folds


def as_silver(sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """Each distinct sentence once, marked, and without its file's lines, which take memory."""
    seen, opens = set[tuple[str, ...]](), False
    for each in sentences:
        forms, lemmas, upos, xpos, feats, labels = (
            tuple(map(intern, column))
            for column in (each.forms, each.lemmas, each.upos, each.xpos, each.feats, each.deprels)
        )
        opens |= opens_paragraph(each)
        if forms in seen:
            continue
        seen.add(forms)
        surface = surface_of(each)
        yield Sentence(
            forms,
            lemmas,
            upos,
            xpos,
            feats,
            heads=each.heads,
            labels=labels,
            gaps=tuple(" " * space for space in surface.spaces),
            surroundings=Surroundings(each.place()[0], "newpar" * opens, silver=True),
            multiword={at: (form, end) for form, at, end in surface.tokens if end - at > 1} or None,
        )
        opens = False


def check_scheme(silver: Sequence[Sentence], gold: Sequence[Sentence]) -> None:
    """Trees of two annotation schemes would teach neither."""
    known = {_relation(label) for each in gold for label in each.deprels}
    counts = Counter(label for each in silver for label in each.deprels)
    foreign = [label for label, _ in counts.most_common() if _relation(label) not in known]
    share = sum(counts[label] for label in foreign) / max(counts.total(), _FEWEST_TO_JUDGE)
    if share > _MOST_FOREIGN:
        raise NivreError(
            f"{share:.0%} of the teacher's arcs have labels that the treebank lacks, such as "
            f"{', '.join(foreign[:3])}. Use a teacher with the treebank's labels. To learn the "
            "teacher's labels alone, give the raw text in place of the treebank."
        )


def _relation(label: str) -> str:
    return label.partition(":")[0].lower()


def in_terms_of(gold: Sequence[Sentence], silver: Iterable[Sentence]) -> Iterator[Sentence]:
    """Each full tag and label becomes the nearest that the treebank has, or else is unset."""
    counts = Counter(tags for each in gold for tags in zip(each.upos, each.xpos, each.feats))
    atoms = {full_tag: _atoms(full_tag) for full_tag, _ in counts.most_common()}
    labels = Counter(label for each in gold for label in each.deprels)
    usual = {_relation(label): label for label, _ in reversed(labels.most_common())}

    @cache
    def nearest(full_tag: FullTag) -> FullTag:
        if full_tag in atoms:
            return full_tag
        own, coarse = _atoms(full_tag), 0 if any(each[0] != BLANK for each in atoms) else 1
        rivals = [each for each in atoms if each[coarse] == full_tag[coarse]]
        return max(rivals, key=lambda each: len(own & atoms[each]), default=(BLANK,) * 3)

    for each in silver:
        upos, xpos, feats = zip(*map(nearest, zip(each.upos, each.xpos, each.feats)))
        names = [x if x in labels else usual.get(_relation(x), BLANK) for x in each.deprels]
        yield replace(each, upos=upos, xpos=xpos, feats=feats, labels=names)


def _atoms(full_tag: FullTag) -> set[str]:
    return {full_tag[1], *normal_feats(full_tag[2]).split("|")} - {BLANK}


def silver_marks(sentences: Sequence[Sentence]) -> np.ndarray:
    return np.array([sentence.surroundings.silver for sentence in sentences], bool)


def gold_and_silver(sentences: Sequence[Sentence]) -> tuple[list[Sentence], list[Sentence]]:
    silver = [each for each in sentences if each.surroundings.silver]
    return [each for each in sentences if not each.surroundings.silver], silver


def in_turns(*kinds: Sequence[Sentence]) -> list[Sentence]:
    """A run of each kind in turn, so that every fold has some of each."""
    return [
        sentence
        for run in range(_RUNS)
        for kind in kinds
        for sentence in kind[run * len(kind) // _RUNS : (run + 1) * len(kind) // _RUNS]
    ]


def rare_forms(sentences: Sequence[Sentence], fewest: int = 1) -> list[str]:
    """The forms to leave out of the lexicon: those that only silver trees have, and seldom.

    A word needs `fewest` occurrences, and more in millions of words.

    Also those with a mark that the treebank lacks. A teacher can only guess at its annotation, and
    a known mark of its kind serves better.
    """
    gold, silver = gold_and_silver(sentences)
    counts = Counter(form for each in silver for form in each.forms)
    fewest = max(fewest, min(1 + counts.total() // _WORDS_PER_OCCURRENCE, _ENOUGH_OCCURRENCES))
    known = {form for each in gold for form in each.forms}
    characters = set(normal_form(" ".join(known)))

    def has_new_mark(form: str) -> bool:
        return any(category(each)[0] in "PS" for each in set(normal_form(form)) - characters)

    return [
        form
        for form, count in counts.items()
        if form not in known and (count < fewest or (known and has_new_mark(form)))
    ]
