"""Words for the lemmatizer to learn from, beyond those of its treebank."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from spacy_nivre.features.normal_forms import lowered, spelling
from spacy_nivre.training.inflection.conjugation import ending_between
from spacy_nivre.training.inflection.lemmas import INFLECTED, DictionaryLemmas

_MOST_LEMMAS = 25_000  # whose every form in the dictionary is an example
_LEAST_SHARE = 0.05  # of a lemma's words, for it to have a tag
_LONGEST_SUFFIX = 4
_UNSEEN = 0.3  # of a lemma's frequency, which its forms that the text lacks share


class Example(NamedTuple):
    """A word and its lemma. `weight` is how often it occurs, or is thought to."""

    form: str
    lemma: str
    full_tag: int
    weight: float


def unseen_forms(
    seen: Sequence[Example],
    tags: Sequence[tuple[str, str]],
    lemmas: DictionaryLemmas,
) -> Iterator[Example]:
    """The dictionary's other forms of the frequent lemmas, in lower case.

    `tags` has each full tag's coarse tag and morphology. A form gets that of the words like it.
    """
    seen = [
        x._replace(form=lowered(spelling(x.form)), lemma=lowered(x.lemma))
        for x in seen
        if tags[x.full_tag][0] in INFLECTED
    ]
    taken, full_tag_of = {(x.form, tags[x.full_tag][0]) for x in seen}, _tag_guesser(seen, tags)
    dictionary, met = lemmas.dictionary, {x.lemma for x in seen}
    tagged = _tagged_lemmas(seen, tags, lemmas).most_common()
    for (lemma, tag), count in sorted(tagged, key=lambda each: each[0][0] not in met):
        forms = dictionary.forms[lemma]
        if lemma not in met:  # its tag is a guess, so it must yield to any other reading
            forms = [x for x in forms if x == lemma or dictionary.is_only_of(x, lemma)]
        if tag == "VERB":
            forms = [*forms, *dictionary.hidden_forms(lemma, lemmas.frequency)]
        for form in forms:
            full_tag = full_tag_of(form, lemma, tag)
            if (form, tag) not in taken and lemmas.trusts(form, lemma, *tags[full_tag]):
                taken.add((form, tag))
                share = _UNSEEN / len(dictionary.forms[lemma]) ** 0.5
                yield Example(form, lemma, full_tag, lemmas.counts.get(form, 0) + share * count)


def _tagged_lemmas(
    seen: Sequence[Example], tags: Sequence[tuple[str, str]], lemmas: DictionaryLemmas
) -> Counter[tuple[str, str]]:
    """The dictionary's lemmas by frequency, with each tag that they were seen with, or a guess."""
    own = defaultdict[str, Counter[str]](Counter)
    for each in seen:
        own[each.lemma][tags[each.full_tag][0]] += round(each.weight)
    frequencies = Counter(
        {x: lemmas.frequency(x) + own[x].total() for x in lemmas.dictionary.forms}
    )
    found, known = Counter[tuple[str, str]](), {tags[each.full_tag][0] for each in seen}
    for lemma, frequency in frequencies.most_common(_MOST_LEMMAS):
        usual = [tag for tag, n in own[lemma].items() if n >= _LEAST_SHARE * own[lemma].total()]
        for tag in filter(known.__contains__, [*usual, lemmas.tag_of(lemma)]):
            found[lemma, tag] = frequency
    return found


def _tag_guesser(
    seen: Sequence[Example], tags: Sequence[tuple[str, str]]
) -> Callable[[str, str, str], int]:
    def keys(form: str, lemma: str, tag: str) -> list[tuple[object, ...]]:
        """From the most telling."""
        suffixes = (form[len(form) - size :] for size in range(_LONGEST_SUFFIX, -1, -1))
        return [
            (tag, ending_between(form, lemma)),
            *((tag, form == lemma, x) for x in suffixes),
            (tag,),
        ]

    votes = defaultdict[tuple[object, ...], Counter[int]](Counter)
    for each in seen:
        for key in keys(each.form, each.lemma, tags[each.full_tag][0]):
            votes[key][each.full_tag] += 1
    usual = {key: own.most_common(1)[0][0] for key, own in votes.items()}
    return lambda *word: next(usual[key] for key in keys(*word) if key in usual)
