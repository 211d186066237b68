"""The marks that some treebanks put between the parts of a lemma, as in Dutch `op_bellen`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.support.strings import shared_start
from spacy_nivre.treebank.sentence import Sentence

COMPOUND_MARKS = str.maketrans("", "", "_#")
_LEAST_MARKED = 0.02  # of the lemmas, for a treebank to have the habit
_LONGEST_LINK = 3
_LIKELY = 0.5
_FEWEST_PARTICLES = 10


def compound_mark(lemmas: Iterable[str]) -> str | None:
    distinct = set(lemmas)
    marks = Counter(x for lemma in distinct for x in lemma[1:-1] if ord(x) in COMPOUND_MARKS)
    return marks.most_common(1)[0][0] if marks.total() > _LEAST_MARKED * len(distinct) else None


def unmarked(form: str, lemma: str, tag: str) -> str:
    """As a dictionary has it, with the form's links: `regering_leider` is `regeringsleider`.

    What stands between a verb's parts is no link, but an inflection: `op_bellen` has `opgebeld`.
    """
    ends = [end for end, letter in enumerate(lemma[1:-1], 2) if ord(letter) in COMPOUND_MARKS]
    if not ends:
        return lemma
    first, last = lemma[: ends[-1]].translate(COMPOUND_MARKS), lemma[ends[-1] :]
    starts = range(max(len(first) - 1, 1), len(first) + _LONGEST_LINK * len(ends) + 1)
    size, _, start = max((shared_start(lowered(form)[x:], lowered(last)), -x, x) for x in starts)
    return (form[:start] if size > 1 and tag != "VERB" else first) + last


def _particles(sentence: Sentence) -> Iterator[tuple[int, str, str]]:
    """Each word whose lemma opens with a child's form and a mark: its row, the label, and those."""
    for form, head, label in zip(sentence.forms, sentence.heads or (), sentence.deprels):
        start = sentence.lemmas[head - 1][: len(form) + 1]
        opens = head and start[:-1] == lowered(form) and ord(start[-1]) in COMPOUND_MARKS
        if opens and not lowered(sentence.forms[head - 1]).startswith(start[:-1]):
            yield head - 1, label, start


def particles_of(sentences: Sequence[Sentence]) -> tuple[str, str] | None:
    """The label of the words that mostly open their head's lemma, and the mark after them."""
    seen = Counter((label, start[-1]) for x in sentences for _, label, start in _particles(x))
    for (label, mark), count in seen.most_common(1):
        total = sum(each.deprels.count(label) for each in sentences)
        if count >= max(_FEWEST_PARTICLES, _LIKELY * total):
            return label, mark
    return None


def without_particles(sentence: Sentence, label: str) -> Sentence:
    lemmas = list(sentence.lemmas)
    for row, own, start in _particles(sentence):
        lemmas[row] = lemmas[row].removeprefix(start * (own == label))
    return replace(sentence, lemmas=lemmas)
