"""Learns a treebank's lemmas."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon, Words
from spacy_nivre.features.normal_forms import lowered, spelling
from spacy_nivre.morphology.homographs import Homograph
from spacy_nivre.morphology.lemma_finder import CASES, N_STYLES, dictionary_keys, in_case, style_of
from spacy_nivre.morphology.lemmatizer import Lemmatizer
from spacy_nivre.morphology.tagger import Tagging, coarse_source, coarse_tags, full_tag_strings
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.training.stages.edit_script_ranker import train_ranker
from spacy_nivre.training.stages.homographs import train_homographs
from spacy_nivre.treebank.sentence import BLANK, Sentence

_ITSELF = ""  # the first of the lemmas, which stands for the word as it was typed


def train_lemmatizer(
    lexicon: Lexicon,
    tagger: Tagging,
    sentences: Sequence[Sentence],
    seed: int,
    resources: LexicalResources,
    contexts: Sequence[Sentence] = (),
) -> Lemmatizer | None:
    """None if there are no lemmas. The `contexts` teach only the homographs."""
    strings = full_tag_strings(lexicon, tagger)
    numbers = {full_tag: number for number, full_tag in enumerate(zip(*strings.values()))}
    columns = Words.of(sentences, ["form", "lemma", *strings]).sources
    counts = Counter(zip(*columns.values()))
    types = [
        (form, lemma, numbers[full_tag], count)
        for (form, lemma, *tags), count in counts.items()
        if lemma != BLANK
        and spelling(form)
        and (full_tag := tuple("" if tag == BLANK else tag for tag in tags)) in numbers
    ]
    if not types:
        return None
    forms, lemmas, full_tag_list, frequencies = map(list, zip(*types))
    full_tags = np.array(full_tag_list, np.int32)
    feature_table = lexicon.encode(Words.of_forms(forms))
    tags = tagger.full_tags[0 if "upos" in strings else 1][full_tags]
    words = feature_table[:, [lexicon.form_column, lexicon.lower_column]].T.tolist()
    keys = map(dictionary_keys, *words, full_tag_list, tags.tolist())
    entries = _dictionary(
        [row if form >= FIRST_VALUE else [] for row, form in zip(keys, words[0])],
        [
            _ITSELF if form == lemma and not any(map(str.isalpha, form)) else lemma
            for form, lemma in zip(forms, lemmas)
        ],
        frequencies,
    )
    homographs = list(train_homographs(lexicon, sentences, contexts, seed))
    known = [_ITSELF, *entries.values(), *(lemma for *_, own in homographs for lemma in own)]
    places = {lemma: number for number, lemma in enumerate(dict.fromkeys(known))}

    spelt, plain = list(map(spelling, forms)), [spelling(lemma) or lemma for lemma in lemmas]
    usual_tags = defaultdict[str, Counter[int]](Counter)
    votes = np.zeros((lexicon.n_rows(coarse_source(lexicon)), N_STYLES, len(CASES)))
    firsts = Counter(sentence.forms[0] for sentence in sentences)
    for form, word, lemma, tag, count in zip(forms, spelt, plain, tags.tolist(), frequencies):
        style = style_of(word, is_first=2 * firsts[form] >= count)
        usual_tags[lowered(lemma)][tag] += 1
        for case in CASES:
            right = in_case(case, lowered(lemma), word) == lemma
            votes[tag, style, case] += right
    ranker = train_ranker(
        [lowered(word) for word in spelt],
        np.stack([tags, full_tags], axis=1).astype(np.uint32),
        [lowered(lemma) for lemma in plain],
        {lemma: counts.most_common(1)[0][0] for lemma, counts in usual_tags.items()},
        seed,
        by_tag=True,
        listed=resources.word_classes(),
    )
    return Lemmatizer(
        np.array(list(entries), np.uint64),
        np.array(list(map(places.get, entries.values())), np.int32),
        tuple(places),
        ranker,
        votes.argmax(axis=2).astype(np.uint8),
        _irregular(resources, lexicon, tagger, types),
        tuple(
            Homograph(word, tag, classifier, np.array(list(map(places.get, own)), np.int32))
            for word, tag, classifier, own in homographs
        ),
    )


def _irregular(
    resources: LexicalResources,
    lexicon: Lexicon,
    tagger: Tagging,
    types: Sequence[tuple[str, str, int, int]],
) -> dict[str, Sequence[tuple[int, str]]]:
    """A form that is a lemma too, as `saw` is, counts only with full tags that mostly inflect."""
    changes = Counter[int]()
    for form, lemma, full_tag, _ in types:
        changes[full_tag] += 1 if lowered(form) != lowered(lemma) else -1
    rows = coarse_tags(lexicon, tagger.full_tags)[FIRST_VALUE:].tolist()
    tags = {
        x: n for n, x in enumerate(lexicon.sources[coarse_source(lexicon)].strings, FIRST_VALUE)
    }
    table = defaultdict[str, list[tuple[int, str]]](list)
    for (form, tag), lemma in resources.irregular.items():
        if tag in resources.lemmas.get(form, ()):
            table[form] += [(~x, lemma) for x in +changes if rows[x] == tags.get(tag)]
        elif tag in tags:
            table[form].append((tags[tag], lemma))
    return dict(table)


def _dictionary(
    keys: Sequence[Sequence[int]], lemmas: list[str], counts: list[int]
) -> dict[int, str]:
    """Each key's usual lemma. A key is left out if the next, less exact one gives the same."""
    votes = defaultdict[int, Counter[str]](Counter)
    for row, lemma, count in zip(keys, lemmas, counts):
        for key in row:
            votes[key][lemma] += count
    usual = {key: found.most_common(1)[0][0] for key, found in votes.items()}
    return {
        key: usual[key]
        for row in keys
        for key, following in zip(row, [*row[1:], None])
        if following is None or usual[key] != usual[following]
    }
