"""Words with a mark in or beside them, of kinds that a treebank shows its tokenizer too seldom.

Each case is a row of tokens with no space among them.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.features.scripts import is_unspaced
from spacy_nivre.training.alphabet import MARKS, WORD, is_alphabetic
from spacy_nivre.training.augmentation.typed_text import Written
from spacy_nivre.training.inflection.dictionary import MOST_NOUN_FORMS
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

_HYPHENATED = re.compile(rf"(?<![\w{MARKS}-])({WORD})((?:-{WORD})+)(?![\w{MARKS}-])")
_CASES_A_KIND = 40
_FEWEST_VERBS = 3
_INCLUSIVE_MARKS = ":*_·"
_MOST_SUFFIXES, _LONGEST_SUFFIX, _SHORTEST_STEM = 12, 5, 4
_CASES_A_SUFFIX = 6  # with each mark
_DASHES, _BRACKETS = ("--", "—", "–"), (("(", ")"), ("[", "]"))
_INSIDE_NUMBERS = ".,:"
_SHORTEST_ASIDE = 3  # letters; fewer in brackets may be an ending, as in `author(s)`
_CASES_A_MARK, _COMMON_WORDS = 15, 200
_FEWEST_INSIDE = 3  # distinct words, for a mark to be a part of words


def pronouns_after_hyphens(
    gold: Sequence[Sentence], resources: LexicalResources, random: Random
) -> Iterator[list[str]]:
    """French `dit-il` is two tokens, so a verb and any pronoun are, as in `donne-moi`."""
    words = {(lowered(x), tag) for each in gold for x, tag in zip(each.forms, each.upos)}
    pronouns = {form for form, tag in words if tag == "PRON"}
    links = {form[: form.rindex("-") + 1] for form in pronouns if form[0] == "-"}
    if not links:
        return
    verbs = {form for form, tag in words if tag in ("VERB", "AUX")}
    pieces = [link + form.rpartition("-")[2] for link in links for form in pronouns if form != link]
    piece = re.compile("|".join(map(re.escape, sorted(pieces, key=lambda x: (-len(x), x)))))
    whole, found = {form for form, _ in words}, defaultdict[str, set[tuple[str, ...]]](set)
    for text in resources.paragraphs:
        for host, rest in _HYPHENATED.findall(text):
            if "".join(own := piece.findall(rest)) == rest and lowered(host + rest) not in whole:
                found[own[-1]].add((host, *own))
    kinds = [
        sorted(x) for x in found.values() if sum(lowered(y[0]) in verbs for y in x) >= _FEWEST_VERBS
    ]
    hosts = [row[0] for rows in kinds for row in rows]
    # Raw text has few commands, which are what an object's pronoun follows.
    kinds += ([(host, f"-{pronoun}") for host in hosts] for pronoun in _object_pronouns(gold))
    for rows in filter(None, kinds):
        yield from map(list, random.choices(rows, k=_CASES_A_KIND))


def _object_pronouns(gold: Sequence[Sentence]) -> list[str]:
    counts = Counter(
        form
        for each in gold
        for form, feats, label in zip(each.forms, each.feats, each.deprels)
        if label == "iobj" and "PronType=Prs" in feats and is_alphabetic(form) and form.islower()
    )
    return [form for form, count in counts.items() if count >= _FEWEST_VERBS]


def inclusive_nouns(
    gold: Sequence[Sentence], resources: LexicalResources, random: Random
) -> Iterator[list[str]]:
    """A mark before a noun's suffix, as in German `Lehrer:innen`, is a part of the word. Before
    another word it is not, nor are the stars around a word."""
    nouns = {x for each in gold for x, tag in zip(each.forms, each.upos) if tag == "NOUN"}
    stems = defaultdict[str, list[str]](list)
    for noun in sorted(x for x in nouns if is_alphabetic(x) and len(x) >= _SHORTEST_STEM):
        for suffix in _suffixes(lowered(noun), resources):
            stems[suffix].append(noun)
    others = sorted(
        {form for each in gold for form in each.forms if is_alphabetic(form)} - set(stems)
    )
    for suffix, _ in Counter({x: len(own) for x, own in stems.items()}).most_common(_MOST_SUFFIXES):
        for mark in _INCLUSIVE_MARKS * _CASES_A_SUFFIX:
            yield [random.choice(stems[suffix]) + mark + suffix]
            if mark == ":":
                yield [random.choice(stems[suffix]), mark, random.choice(others)]
            elif mark == "*":
                stars = mark * random.randint(1, 2)
                yield [stars, random.choice(others)][:: random.choice((1, -1))]


def _suffixes(noun: str, resources: LexicalResources) -> list[str]:
    """Those of its forms, and of the forms of the nouns that a short suffix makes of it."""
    forms = resources.dictionary.forms
    kin = [noun, *resources.dictionary.longer_lemmas(noun, _LONGEST_SUFFIX // 2)]
    paradigms = (own for lemma in kin if len(own := forms.get(lemma, ())) <= MOST_NOUN_FORMS)
    longer = (form for own in paradigms for form in own if form.startswith(noun))
    return sorted({x[len(noun) :] for x in longer if 0 < len(x) - len(noun) <= _LONGEST_SUFFIX})


def words_against_marks(gold: Sequence[Sentence], random: Random) -> Iterator[list[str]]:
    """A dash or a bracket is a token with no space beside it too: `--Now`, `Lyon(France)`.

    A mark that the treebank has inside a word is left to the treebank.
    """
    forms = Counter(form for each in gold for form in each.forms)
    spaced = (x for x, _ in forms.most_common() if is_alphabetic(x) and not is_unspaced(x[0]))
    # A rare word must stay rare, since it shows the tokenizer what a new one is like.
    words = [x for x in spaced if len(x) >= _SHORTEST_ASIDE][:_COMMON_WORDS]

    def parts_words(mark: str) -> bool:
        inside = re.compile(rf"[^\W\d_]{re.escape(mark)}[^\W\d_]{{{_SHORTEST_ASIDE}}}")
        return sum(bool(inside.search(x)) for x in forms if mark in x) < _FEWEST_INSIDE

    for dash in _CASES_A_MARK * list(filter(parts_words, _DASHES)) if words else ():
        before, after, first = random.choices(words, k=3)
        yield [before, dash, after]
        yield [dash, first.capitalize()]
    for left, right in _CASES_A_MARK * [x for x in _BRACKETS if words and parts_words(x[0])]:
        for case in (str, str.capitalize):
            before, aside = map(case, random.choices(words, k=2))
            yield [before, left, aside, right]


def numbers_with_marks(gold: Sequence[Sentence], random: Random) -> Iterator[list[str]]:
    """`3,5` and `7:45` are one token each, unless the treebank shows how it cuts such numbers."""
    text = " ".join(surface_of(each).text for each in gold)
    for mark in _INSIDE_NUMBERS:
        if len(re.findall(rf"\d{re.escape(mark)}\d", text)) < _FEWEST_INSIDE:
            for _ in range(_CASES_A_MARK):
                yield [mark.join(str(random.randrange(10 ** random.randint(1, 3))) for _ in "ab")]


def in_sentences(
    cases: Iterable[list[str]], written: Sequence[Written], random: Random
) -> Iterator[Written]:
    """Each case in the place of a word, with the tokens around that."""
    places = [
        (each, row)
        for each in written
        for row, form in enumerate(each.forms[:-1])
        if is_alphabetic(form) and not (each.inside[row] or each.inside[row + 1])
        if not row or each.spaces[row - 1]
    ]
    for tokens in cases if places else ():
        each, row = random.choice(places)
        before, after = slice(max(row - 2, 0), row), slice(row + 1, row + 3)
        forms = [*each.forms[before], *tokens, *each.forms[after]]
        spaces = [*each.spaces[before], *[""] * len(tokens[1:]), *each.spaces[row : after.stop]]
        inside = [*each.inside[before], *[False] * len(tokens), *each.inside[after]]
        yield Written(forms, spaces, inside, False)
