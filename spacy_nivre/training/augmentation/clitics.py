"""Made-up multiword tokens: a treebank's clitics, on words that it never shows them on."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise, product
from random import Random

from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

Tags = tuple[str, str]  # the coarse and the fine one
_FEWEST_HOSTS = 15  # distinct words of one coarse tag, for it to take clitics freely
_CASES = (8, 50)  # for one clitic, and for two, which hardly any whole word ends like
_FEWEST_CLITICS, _MOST_WORDS = 3, 40  # of a class, for all its short words to count as clitics
_LONGEST_CLITIC = 4


def made_up_tokens(sentences: Sequence[Sentence], seed: int) -> list[tuple[str, ...]]:
    """Each made-up token as its words, in lower case: `darmelo` is ("dar", "me", "lo").

    A clitic is any short word with the tags of those that were seen joined to an open class of
    words. Two may be joined on, if each was seen in that place beside another. Words of other
    classes get the same endings and stay whole, so that the class of the host is learnt.
    """
    joined = defaultdict[tuple[str, Tags], Counter[tuple[str, str, str]]](Counter)
    by_tags = defaultdict[tuple[str, str], set[str]](set)  # coarse tag and morphology
    words, pairs = defaultdict[Tags, Counter[str]](Counter), set[tuple[Tags, str, str]]()
    for each in sentences:
        forms, tags = [form.lower() for form in each.forms], list(zip(each.upos, each.xpos))
        for form, own, feats in zip(forms, tags, each.feats):
            words[own][form] += 1
            by_tags[own[0], feats].add(form)
        pairs.update((a, *two) for (a, b), two in zip(pairwise(tags), pairwise(forms)) if a == b)
        for token, first, end in surface_of(each).tokens:
            if (
                end - first > 1
                and is_alphabetic(token)
                and token.lower() == "".join(forms[first:end])
            ):
                joined[tags[first][0], tags[end - 1]][
                    forms[first], each.feats[first], forms[end - 1]
                ] += 1
    random, tokens = Random(seed), list[tuple[str, ...]]()
    for (host_tag, own_tags), seen in joined.items():
        if len({host for host, _, _ in seen}) < _FEWEST_HOSTS or len(words[own_tags]) > _MOST_WORDS:
            continue
        clitics = sorted({clitic for _, _, clitic in seen})
        if len(clitics) >= _FEWEST_CLITICS:
            clitics = [x for x in words[own_tags] if is_alphabetic(x) and len(x) <= _LONGEST_CLITIC]
        twos = [(a, b) for own, a, b in pairs if own == own_tags and {a, b} <= set(clitics)]
        rows: list[tuple[str, ...]] = [(clitic,) for clitic in clitics]
        rows += product(*(sorted(set(side)) for side in zip(*twos))) if twos else ()
        hosts = [sorted(by_tags[host_tag, x]) for x in dict.fromkeys(x for _, x, _ in seen)]
        others = sorted(
            {form for (tag, _), own in words.items() if tag != host_tag for form in own}
            - {form for (tag, _), own in words.items() if tag == host_tag for form in own}
        )
        for row in rows:
            for _ in range(_CASES[len(row) - 1]):
                host = random.choice(random.choice(hosts))
                # Two clitics are enough to go by, on a host whose spelling has changed.
                tokens.append((host[:3] if row[1:] and random.random() < 0.3 else host, *row))
                if others and not row[1:]:
                    tokens.append((random.choice(others) + row[0],))
    known = {form for counts in words.values() for form in counts}
    return [
        x for x in dict.fromkeys(tokens) if is_alphabetic("".join(x)) and "".join(x) not in known
    ]
