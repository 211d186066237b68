"""Learns a treebank's multiword tokens."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from spacy_nivre.features.feature_table import neighbours
from spacy_nivre.features.lexicon import FIRST_VALUE, UNKNOWN, Lexicon, Words
from spacy_nivre.features.normal_forms import lowered, normal_form
from spacy_nivre.morphology.edit_script_ranker import SEPARATOR
from spacy_nivre.morphology.expander import DOUBTFUL, FIRST_EXPANSION, ONE_WORD, Expander
from spacy_nivre.training.augmentation.clitics import made_up_tokens
from spacy_nivre.training.augmentation.rare_tokens import RareTokens
from spacy_nivre.training.stages.edit_script_ranker import train_ranker
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

_SURE_SHARE = 0.97  # of a token's occurrences, for its usual words to be taken without asking
_MOST_EXAMPLES = 2000  # of one doubtful token
_TRIAL_CONTEXTS = 5  # in which a word must stay whole, to be taken so without asking
_MOST_TYPOS = 4  # of one word; more show in which contexts it is one


def multiword_forms(sentences: Sequence[Sentence]) -> Iterator[str]:
    for sentence in sentences:
        yield from (form for form, first, end in surface_of(sentence).tokens if end - first > 1)


def seldom_typos(sentences: Sequence[Sentence]) -> set[str]:
    """Words that are split only as a typo, and seldom: `cats`, where `cat's` was meant."""
    whole, split, typos = Counter[str](), Counter[str](), Counter[str]()
    for sentence in sentences:
        for form, first, end in surface_of(sentence).tokens:
            word = lowered(normal_form(form))
            if end - first == 1:
                whole[word] += 1
            else:
                split[word] += 1
                typos[word] += any("Typo=Yes" in feats for feats in sentence.feats[first:end])
    return {x for x, n in split.items() if n == typos[x] <= min(whole[x], _MOST_TYPOS)}


def train_expander(
    lexicon: Lexicon, sentences: Sequence[Sentence], habits: np.ndarray, seed: int, rare: RareTokens
) -> Expander | None:
    """None if there are no multiword tokens."""
    forms, results, offsets = [], [], [0]
    for sentence in sentences:
        for form, first, end in surface_of(sentence).tokens:
            forms.append(normal_form(form))
            results.append(lowered(SEPARATOR.join(map(normal_form, sentence.forms[first:end]))))
        offsets.append(len(forms))
    if not any(SEPARATOR in result for result in results):
        return None
    feature_table = lexicon.encode(Words.of_forms(forms))
    lower = feature_table[:, lexicon.lower_column]
    readings = defaultdict[int, Counter[str]](Counter)
    for word, result in zip(lower.tolist(), results):
        readings[word][result] += 1
    dictionary, expansions = np.zeros(lexicon.n_lower, np.uint32), list[str]()
    for word, counts in readings.items():
        ((usual, count),) = counts.most_common(1)
        if count < _SURE_SHARE * counts.total():
            dictionary[word] = DOUBTFUL
        elif SEPARATOR in usual:
            dictionary[word] = FIRST_EXPANSION + len(expansions)
            expansions.append(usual)
    dictionary[UNKNOWN] = DOUBTFUL

    # A sure token is one example, however frequent: it is there to teach about new ones.
    rows, taken = [], Counter[int]()
    for row, (word, entry) in enumerate(zip(lower.tolist(), dictionary[lower].tolist())):
        if taken[word] < (_MOST_EXAMPLES if entry == DOUBTFUL else 1):
            taken[word] += 1
            rows.append(row)
    words = [lowered(forms[row]) for row in rows]
    known = enumerate(lexicon.values_of(lexicon.lower_column), FIRST_VALUE)
    parts = {part for result in set(results) for part in result.split(SEPARATOR)}
    contexts = neighbours(
        feature_table, lexicon.lower_column, habits, np.array(offsets, np.int32), rows
    )
    made_up = [("".join(x), x) for x in made_up_tokens(sentences, seed)]
    made_up += rare.multiword_tokens(seed)
    # A made-up token is put between any neighbours, so that it teaches only of its spelling.
    random = np.random.default_rng(seed)
    anywhere = random.integers(len(rows), size=len(made_up))
    ranker = train_ranker(
        words + [token for token, _ in made_up],
        np.concatenate([contexts, contexts[anywhere]]),
        [results[row] for row in rows] + [SEPARATOR.join(x) for _, x in made_up],
        {word: int(habits[number]) for number, word in known if word in parts},
        seed,
        repeated=[word for word, row in zip(words, rows) if dictionary[lower[row]] == DOUBTFUL],
        listed=rare.host_classes(),
        accents=rare.added_accents,
    )
    # The lexicon may have more words than the treebank, from a teacher's trees.
    values = lexicon.values_of(lexicon.lower_column)
    others = {n: word for n, word in enumerate(values, FIRST_VALUE) if n not in readings}
    for _ in range(_TRIAL_CONTEXTS if others else 0):
        tried = ranker.rewrite([*others.values()], random.choice(contexts, len(others)))
        dictionary[[n for n, result in zip(others, tried) if SEPARATOR in result]] = DOUBTFUL
    typos = seldom_typos(sentences)
    dictionary[[n for n, word in enumerate(values, FIRST_VALUE) if word in typos]] = ONE_WORD
    doubtful, mistaken = list(filter(ranker.may_change, rare.whole_words)), set[str]()
    for _ in range(_TRIAL_CONTEXTS if doubtful else 0):
        tried = ranker.rewrite(doubtful, random.choice(contexts, len(doubtful)))
        mistaken.update(word for word, result in zip(doubtful, tried) if SEPARATOR in result)
    return Expander(dictionary, tuple(expansions), ranker, habits, tuple(sorted(mistaken)))
