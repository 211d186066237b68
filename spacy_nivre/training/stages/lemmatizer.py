"""Learns a treebank's lemmas, with those of a dictionary and of a teacher's trees."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from random import Random

import numpy as np

from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon, Words
from spacy_nivre.features.normal_forms import lowered, spelling
from spacy_nivre.morphology.compound_splitter import CompoundSplitter
from spacy_nivre.morphology.edit_script_ranker import EditScriptRanker
from spacy_nivre.morphology.homographs import Homograph
from spacy_nivre.morphology.lemma_finder import CASES, N_STYLES, dictionary_keys, in_case, style_of
from spacy_nivre.morphology.lemmatizer import Lemmatizer
from spacy_nivre.morphology.tagger import Tagging, coarse_source, coarse_tags, full_tag_strings
from spacy_nivre.training.inflection.compounds import (
    compound_mark,
    particles_of,
    unmarked,
    without_particles,
)
from spacy_nivre.training.inflection.lemma_examples import Example, unseen_forms
from spacy_nivre.training.inflection.lemmas import DictionaryLemmas
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.training.stages.compound_splitter import train_splitter
from spacy_nivre.training.stages.edit_script_ranker import train_ranker
from spacy_nivre.training.stages.homographs import train_homographs
from spacy_nivre.treebank.sentence import BLANK, Sentence

Irregular = dict[str, Sequence[tuple[int, str]]]
_ITSELF = ""  # the first of the lemmas, which stands for the word as it was typed
_RARE = 2  # occurrences, up to which a word is left to the rules if they get it right
_UNSEEN_FOR_RULES, _MOST_IRREGULAR = 12_000, 12_000  # forms from the dictionary
_MOST_TAUGHT = 40_000  # forms, the most frequent, for rules that only a teacher shows


def train_lemmatizer(
    lexicon: Lexicon,
    tagger: Tagging,
    sentences: Sequence[Sentence],
    seed: int,
    resources: LexicalResources,
    contexts: Sequence[Sentence] = (),
    silver: Sequence[Sentence] = (),
) -> Lemmatizer | None:
    """None if there are no lemmas. The `contexts` teach only the homographs. The `silver` trees
    count only if there is a dictionary, which has borne out their lemmas."""
    strings, particles = full_tag_strings(lexicon, tagger), particles_of(sentences)
    if particles:
        sentences = [without_particles(each, particles[0]) for each in sentences]
    if not (gold := _examples(sentences, strings)):
        return None
    tags = coarse_tags(lexicon, tagger.full_tags)[FIRST_VALUE:].tolist()
    seen, unseen, plain = list[Example](), list[Example](), gold
    if mark := "upos" in strings and compound_mark(x.lemma for x in gold):
        upos = strings["upos"]
        plain = [x._replace(lemma=unmarked(x.form, x.lemma, upos[x.full_tag])) for x in gold]
    if resources.dictionary and "upos" in strings:
        seen, unseen = _with_dictionary(plain, sentences, silver, strings, resources)
    # The full tags of the unseen forms are guesses. Only a verb's ending leaves little doubt.
    verbs = [x for x in unseen if strings["upos"][x.full_tag] == "VERB"]
    for_rules = Random(seed).sample(verbs, min(len(verbs), _UNSEEN_FOR_RULES))
    examples, n_gold = [*plain, *seen, *for_rules], len(gold)
    if len(gold) > _MOST_TAUGHT and all(each.surroundings.silver for each in sentences):
        # With no treebank the lemmas are a teacher's, and each of its slips would become a rule.
        examples, n_gold = sorted(plain, key=lambda each: -each.weight)[:_MOST_TAUGHT], 0
    ranker = _ranker(examples, n_gold, tags, seed, resources)
    splitter = _splitter(mark, plain, gold, [*seen, *unseen], tags) if mark else None
    cases = _cases(plain, tags, sentences, lexicon.n_rows(coarse_source(lexicon)))
    entries = _dictionary(_needed(gold, tags, ranker, splitter, cases), tags, lexicon)
    homographs = list(train_homographs(lexicon, sentences, contexts, seed))
    known = [_ITSELF, *entries.values(), *(lemma for *_, own in homographs for lemma in own)]
    places = {lemma: number for number, lemma in enumerate(dict.fromkeys(known))}
    return Lemmatizer(
        np.array(list(entries), np.uint64),
        np.array(list(map(places.get, entries.values())), np.int32),
        tuple(places),
        ranker,
        cases,
        _against_rules([*seen, *unseen], tags, ranker) | _listed(resources, lexicon, tags, gold),
        tuple(
            Homograph(word, tag, classifier, np.array(list(map(places.get, own)), np.int32))
            for word, tag, classifier, own in homographs
        ),
        particles,
        splitter,
    )


def _examples(sentences: Sequence[Sentence], strings: dict[str, list[str]]) -> list[Example]:
    numbers = {full_tag: number for number, full_tag in enumerate(zip(*strings.values()))}
    columns = Words.of(sentences, ["form", "lemma", *strings]).sources
    return [
        Example(form, lemma, numbers[full_tag], count)
        for (form, lemma, *tags), count in Counter(zip(*columns.values())).items()
        if lemma != BLANK
        and spelling(form)
        and (full_tag := tuple("" if tag == BLANK else tag for tag in tags)) in numbers
    ]


def _with_dictionary(
    gold: list[Example],
    sentences: Sequence[Sentence],
    silver: Sequence[Sentence],
    strings: dict[str, list[str]],
    resources: LexicalResources,
) -> tuple[list[Example], list[Example]]:
    """The words that only the silver trees have, and the dictionary's other forms."""
    tags = list(zip(strings["upos"], strings.get("feats") or [""] * len(strings["upos"])))
    own = _examples(silver, strings)
    lemmas = DictionaryLemmas(resources.dictionary, sentences, resources.counts)
    taken = {(lowered(x.form), tags[x.full_tag][0]) for x in gold}
    seen = [x for x in own if (lowered(x.form), tags[x.full_tag][0]) not in taken]
    return seen, list(unseen_forms([*gold, *own], tags, lemmas))


def _rule_inputs(examples: Sequence[Example], tags: list[int]) -> tuple[list[str], np.ndarray]:
    contexts = np.array([(tags[x.full_tag], x.full_tag) for x in examples], np.uint32)
    return [lowered(spelling(x.form)) for x in examples], contexts.reshape(-1, 2)


def _plain_lemma(example: Example) -> str:
    """Spelt as its word is read. Letters that only the lemma has stay, such as Korean `ㄴ`."""
    if spelling(example.form) == example.form:
        return example.lemma
    return spelling(example.lemma) or example.lemma


def _ranker(
    examples: list[Example], n_gold: int, tags: list[int], seed: int, resources: LexicalResources
) -> EditScriptRanker:
    lemmas = [lowered(_plain_lemma(each)) for each in examples]
    usual_tags = defaultdict[str, Counter[int]](Counter)
    for lemma, each in zip(lemmas, examples):
        usual_tags[lemma][tags[each.full_tag]] += 1
    return train_ranker(
        *_rule_inputs(examples, tags),
        lemmas,
        {lemma: counts.most_common(1)[0][0] for lemma, counts in usual_tags.items()},
        seed,
        by_tag=True,
        listed=resources.word_classes(),
        n_gold=n_gold,
    )


def _splitter(
    mark: str, plain: list[Example], gold: list[Example], others: list[Example], tags: list[int]
) -> CompoundSplitter:
    pairs = zip(plain, gold)
    lemmas = {(lowered(x.lemma), lowered(y.lemma), tags[x.full_tag]) for x, y in pairs}
    weights = defaultdict[tuple[str, int], float](float)
    for each in [*plain, *others]:
        weights[lowered(each.lemma), tags[each.full_tag]] += each.weight
    return train_splitter(mark, sorted(lemmas), weights)


def _cases(
    gold: list[Example], tags: list[int], sentences: Sequence[Sentence], n_tags: int
) -> np.ndarray:
    votes = np.zeros((n_tags, N_STYLES, len(CASES)))
    firsts = Counter(sentence.forms[0] for sentence in sentences)
    for each in gold:
        word, lemma = spelling(each.form), _plain_lemma(each)
        style = style_of(word, is_first=2 * firsts[each.form] >= each.weight)
        for case in CASES:
            votes[tags[each.full_tag], style, case] += in_case(case, lowered(lemma), word) == lemma
    return votes.argmax(axis=2).astype(np.uint8)


def _needed(
    gold: list[Example],
    tags: list[int],
    ranker: EditScriptRanker,
    splitter: CompoundSplitter | None,
    cases: np.ndarray,
) -> list[Example]:
    """All but the rare words whose lemmas the rules give, wherever they stand."""
    words, contexts = _rule_inputs(gold, tags)
    counts, missed = defaultdict[tuple[str, int], float](float), set()
    for each, word, guess in zip(gold, words, ranker.rewrite(words, contexts)):
        counts[word, tag := tags[each.full_tag]] += each.weight
        guess = splitter.marked(guess, tag) if splitter else guess
        styles = [style_of(each.form, is_first) for is_first in (False, True)]
        if any(in_case(cases[tag, style], guess, each.form) != each.lemma for style in styles):
            missed.add((word, tag))
    keys = ((word, tags[each.full_tag]) for word, each in zip(words, gold))
    return [each for each, key in zip(gold, keys) if key in missed or counts[key] > _RARE]


def _dictionary(examples: list[Example], tags: list[int], lexicon: Lexicon) -> dict[int, str]:
    """Each key's usual lemma. A key is left out if the next, less exact one gives the same."""
    feature_table = lexicon.encode(Words.of_forms([each.form for each in examples]))
    values = feature_table[:, [lexicon.form_column, lexicon.lower_column]].tolist()
    votes, rows = defaultdict[int, Counter[str]](Counter), []
    for each, (form, lower) in zip(examples, values):
        if form >= FIRST_VALUE:
            is_itself = each.form == each.lemma and not any(map(str.isalpha, each.form))
            rows.append(dictionary_keys(form, lower, each.full_tag, tags[each.full_tag]))
            for key in rows[-1]:
                votes[key][_ITSELF if is_itself else each.lemma] += round(each.weight)
    usual = {key: found.most_common(1)[0][0] for key, found in votes.items()}
    kept = {
        key
        for row in rows
        for key, following in zip(row, [*row[1:], None])
        if following is None or usual[key] != usual[following]
    }
    return {key: usual[key] for key in sorted(kept)}


def _against_rules(examples: list[Example], tags: list[int], ranker: EditScriptRanker) -> Irregular:
    """The likeliest forms whose usual lemma the rules do not give."""
    words, contexts = _rule_inputs(examples, tags)
    weights = defaultdict[tuple[str, int], Counter[str]](Counter)
    guesses = defaultdict[tuple[str, int], set[str]](set)
    # The tagger may give a rare form the commonest morphology of its tag.
    commonest = {tags[x]: x for x, _ in reversed(Counter(contexts[:, 1].tolist()).most_common())}
    others = np.array([(tag, commonest[tag]) for tag in contexts[:, 0].tolist()], np.uint32)
    both = zip(*(ranker.rewrite(words, own.reshape(-1, 2)) for own in (contexts, others)))
    for each, word, guess in zip(examples, words, both):
        weights[word, tags[each.full_tag]][lowered(each.lemma)] += each.weight  # type: ignore[assignment]
        guesses[word, tags[each.full_tag]].update(guess)
    usual = ((*own.most_common(1)[0], *key) for key, own in weights.items())
    missed = [
        (-n, lemma, word, tag) for lemma, n, word, tag in usual if guesses[word, tag] != {lemma}
    ]
    table = defaultdict[str, list[tuple[int, str]]](list)
    for lemma, word, tag in sorted(each[1:] for each in sorted(missed)[:_MOST_IRREGULAR]):
        table[word].append((tag, lemma))
    return dict(table)


def _listed(
    resources: LexicalResources, lexicon: Lexicon, rows: list[int], gold: Sequence[Example]
) -> Irregular:
    """A form that is a lemma too, as `saw` is, counts only with full tags that mostly inflect."""
    changes = Counter[int]()
    for form, lemma, full_tag, _ in gold:
        changes[full_tag] += 1 if lowered(form) != lowered(lemma) else -1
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
