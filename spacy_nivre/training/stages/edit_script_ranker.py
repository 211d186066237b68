"""Learns the rules of an EditScriptRanker, and their weights."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

import numpy as np

from spacy_nivre.encoding.table import DEFAULT_TABLE
from spacy_nivre.features.key_index import shortened
from spacy_nivre.morphology.edit_script_ranker import SEPARATOR, EditScriptRanker, key_of
from spacy_nivre.support.strings import shared_start

Rule = tuple[str, str, str, str]
_NO_CHANGE: Rule = ("", "", "", "")
_EPOCHS = 8
_FEWEST, _HIDDEN = 3, 0.5  # for words from outside: cases of a rule, and the share of hidden hosts
_LEAST_SHARE = 0.01  # of the words that a rule fits, for which it must be right
_SPARE_BITS = 10
_WEAKEST = 12  # of the weights that are worth their room, where there are many
_LONGEST = 48


def rule_for(word: str, result: str) -> tuple[Rule, str]:
    """The rule that keeps the longest stretch of the word, and the host that it leaves."""
    if word == result or len(word) > _LONGEST or len(result) > 2 * _LONGEST:
        return _NO_CHANGE, word
    start, result_start, size = 0, 0, shared_start(word, result)
    if 2 * size < len(word):
        match = SequenceMatcher(None, word, result, autojunk=False).find_longest_match()
        start, result_start, size = match if match.size > max(size, 1) else (0, 0, size)
    before, after = result[:result_start], result[result_start + size :]
    kept = word[start : start + size]
    host = before.rpartition(SEPARATOR)[2] + kept + after.partition(SEPARATOR)[0]
    return (word[:start], before, word[start + size :], after), host


def train_ranker(
    words: list[str],
    contexts: np.ndarray,
    results: list[str],
    classes: Mapping[str, int],
    seed: int,
    repeated: Sequence[str] = (),
    by_tag: bool = False,
    listed: Mapping[str, int] | None = None,
    n_gold: int | None = None,
    accents: dict[str, str] | None = None,
) -> EditScriptRanker:
    """Learns to turn `words` into `results`. `classes` has the known hosts. If only `tries` leads
    to `try`, then `try` is unknown while `tries` is learnt, unless `tries` is among `repeated`.

    If `by_tag`, a rule is only for those values of the first context that it was seen with.
    `listed` has the classes of words that are known from outside the treebank.
    The words after the first `n_gold` are from there too, and must show a rule several times.
    """
    plain = str.maketrans(accents or {})
    analyses = {
        (word, result): rule_for(word.translate(plain) if SEPARATOR in result else word, result)
        for word, result in dict.fromkeys(zip(words, results))
    }
    counts = Counter(rule for rule, _ in analyses.values())
    # A rule that removes nothing fits every word, so it must be seen twice.
    of_gold = Counter(analyses[pair][0] for pair in set(zip(words[:n_gold], results)))
    rules = [
        rule
        for rule, n in counts.most_common()
        if rule != _NO_CHANGE and (n >= _FEWEST or of_gold[rule] > (not (rule[0] or rule[2])))
    ]
    tags = contexts[:, 0].tolist()
    uses = {
        (word, analyses[word, result][0], tag) for word, result, tag in zip(words, results, tags)
    }
    has_others = n_gold is not None and n_gold < len(words)
    if has_others:
        uses = _common(uses)
        rules = list(filter({rule for _, rule, _ in uses}.__contains__, rules))
    sources = defaultdict(set)
    for (word, _), (_, host) in analyses.items():
        sources[host].add(word)
    hosts, seen = [analyses[pair][1] for pair in zip(words, results)], set(repeated)
    random = np.random.default_rng(seed)
    is_hidden = [len(sources[x]) == 1 and word not in seen for word, x in zip(words, hosts)]
    if n_gold is not None:
        is_hidden[n_gold:] = (random.random(len(words) - n_gold) < _HIDDEN).tolist()
    unseen = [key_of(host) * hides for host, hides in zip(hosts, is_hidden)]
    cells = 1 << min(max((400 * len(rules)).bit_length(), 12), 18)
    masks = dict.fromkeys([_NO_CHANGE, *counts], 0 if by_tag else 2**64 - 1)
    for _, rule, tag in uses:
        masks[rule] |= 1 << tag % 64
    ranker = EditScriptRanker(
        [_NO_CHANGE, *rules],
        np.array([masks[rule] for rule in [_NO_CHANGE, *rules]], np.uint64),
        *_by_key(classes, np.int32),
        np.zeros(cells, np.float32),
        DEFAULT_TABLE,
        *_by_key({word: min(number, 255) for word, number in (listed or {}).items()}, np.uint8),
        by_tag,
        accents,
    )
    order = np.concatenate([random.permutation(len(words)) for _ in range(_EPOCHS)])
    ranker.learn(words, contexts, results, np.array(unseen, np.uint64), order.astype(np.int32))
    if has_others:
        weights = ranker.fields["weights"]
        weights[np.abs(weights) < _WEAKEST] = 0
    return ranker


def _common(uses: set[tuple[str, Rule, int]]) -> set[tuple[str, Rule, int]]:
    """Without the rules that are seldom right for a tag. Each is slow for all that it fits."""
    counts = Counter((rule, tag) for _, rule, tag in uses)
    endings = Counter((x[start:], tag) for x, _, tag in uses for start in range(len(x) + 1))
    return {
        (word, rule, tag)
        for word, rule, tag in uses
        if counts[rule, tag] >= max(_FEWEST, 0 if rule[0] else _LEAST_SHARE * endings[rule[2], tag])
        or rule == _NO_CHANGE
    }


def _by_key(classes: Mapping[str, int], dtype: type) -> tuple[np.ndarray, np.ndarray]:
    keys = shortened(np.array(list(map(key_of, classes)), np.uint64), _SPARE_BITS)
    keys, places = np.unique(keys, return_index=True)
    return keys, np.array(list(classes.values()), dtype)[places]
