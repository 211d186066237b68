"""Made-up multiword tokens: a treebank's clitics, on words that it never shows them on."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from random import Random

from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

Tags = tuple[str, str]  # the coarse and the fine one
_FEWEST_HOSTS = 15  # distinct words of one coarse tag, for it to take clitics freely
_CASES_A_ROW = 25  # for each row of clitics
_LONGEST_CLITIC = 4


def made_up_tokens(sentences: Sequence[Sentence], seed: int) -> list[list[str]]:
    """The words of each, in lower case. They spell it.

    A clitic is any short word with the tags of those that were seen joined to an open class of
    words. Two of them may be joined on if they were ever seen in a row.
    """
    joined = defaultdict[tuple[str, Tags], Counter[tuple[str, str]]](Counter)
    by_tags = defaultdict[tuple[str, str], set[str]](set)  # coarse tag and morphology
    words, pairs = defaultdict[Tags, Counter[str]](Counter), set[tuple[Tags, str, str]]()
    for each in sentences:
        forms, tags = [form.lower() for form in each.forms], list(zip(each.upos, each.xpos))
        for form, own, feats in zip(forms, tags, each.feats):
            words[own][form] += 1
            by_tags[own[0], feats].add(form)
        pairs.update((a, *two) for (a, b), two in zip(pairwise(tags), pairwise(forms)) if a == b)
        for token, first, end in surface_of(each).tokens:
            if end - first > 1 and token.isalpha() and token.lower() == "".join(forms[first:end]):
                joined[tags[first][0], tags[end - 1]][forms[first], each.feats[first]] += 1
    random, tokens = Random(seed), []
    for (host_tag, tags_of_clitic), seen in joined.items():
        clitics = [x for x in words[tags_of_clitic] if x.isalpha() and len(x) <= _LONGEST_CLITIC]
        # A large class of short words is not one of clitics.
        if len({host for host, _ in seen}) < _FEWEST_HOSTS or len(words[tags_of_clitic]) > 40:
            continue
        rows = [[clitic] for clitic in clitics]
        rows += sorted(
            [a, b] for own, a, b in pairs if own == tags_of_clitic and {a, b} <= set(clitics)
        )
        hosts = [sorted(by_tags[host_tag, feats]) for feats in dict.fromkeys(x for _, x in seen)]
        for row in rows:
            chosen = {random.choice(random.choice(hosts)) for _ in range(_CASES_A_ROW)}
            tokens += [[host, *row] for host in sorted(chosen) if host.isalpha()]
    known = {form for counts in words.values() for form in counts}
    return [parts for parts in tokens if "".join(parts) not in known]
