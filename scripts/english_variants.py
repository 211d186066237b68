"""Made-up English sentences of two kinds that text seldom has, each built from a clause's tree.

In `Does the kettle whistle?` the verb may be a noun too. In `During the strike nurses marched.` no
comma parts two nouns. Both UD's labels and spaCy's are understood.
"""

import re
from collections import Counter
from random import Random
from typing import NamedTuple

from spacy_nivre.formats.listing import list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.treebank.sentence import Sentence, Surroundings

DO = {"VBZ": "Does", "VBP": "Do", "VBD": "Did"}
MODALS, ADVERBS = ("Will", "Can", "Should", "Would"), ("Why", "When", "How", "Where")
NEEDED = {"obj", "dobj", "iobj", "dative", "compound:prt", "prt", "xcomp", "acomp", "oprd"}
PHRASES = {"obl", "prep"}
OPENERS = set("after before in on at during by for throughout despite without near".split())
NOT_SIMPLE = {"ccomp", "cop", "attr", "expl", "neg", "auxpass", "aux:pass", "csubj"}
LONGEST_PART = 7  # words
FIRST_WEIGHT = 20


class Word(NamedTuple):
    """`number` and `head` are places in the sentence that it came from, or names."""

    form: str
    lemma: str
    upos: str
    xpos: str
    feats: str
    label: str
    number: object
    head: object


class Clause(NamedTuple):
    """A verb, and its dependents' phrases. `rest` are those after it."""

    subject: list[Word]
    auxiliaries: list[Word]
    verb: Word
    rest: list[list[Word]]

    def top(self, phrase):
        return next(word for word in phrase if word.head == self.verb.number)


def words_of(sentence):
    columns = (sentence.forms, sentence.lemmas, sentence.upos, sentence.xpos, sentence.feats)
    words = list(map(Word, *columns, sentence.labels, range(1, len(sentence) + 1), sentence.heads))
    return [lowered(words[0]), *words[1:]]


def lowered(word):
    return (
        word if word.upos == "PROPN" or word.form == "I" else word._replace(form=word.form.lower())
    )


def phrase_of(words, top):
    below = (x for word in words if word.head == top.number for x in phrase_of(words, word))
    return sorted([top, *below], key=lambda word: word.number)


def is_plain(phrase):
    is_whole = phrase[-1].number - phrase[0].number < len(phrase) <= LONGEST_PART
    return is_whole and all(x.form.isalpha() and not x.xpos.startswith("W") for x in phrase)


def clauses(words):
    for verb in words:
        children = [word for word in words if word.head == verb.number]
        subjects = [x for x in children if x.label == "nsubj" and x.number < verb.number]
        if verb.upos != "VERB" or verb.lemma == "be" or [x.upos for x in subjects] != ["NOUN"]:
            continue
        if "relcl" in verb.label or any(x.label in NOT_SIMPLE for x in children):
            continue
        later = [x for x in children if x.number > verb.number]
        needed = [phrase_of(words, x) for x in later if x.label in NEEDED]
        optional = [phrase_of(words, x) for x in later if x.label in (*PHRASES, "advmod")]
        if all(map(is_plain, [subject := phrase_of(words, subjects[0]), *needed])):
            auxiliaries = [x for x in children if x.label == "aux" and x.form.isalpha()]
            rest = sorted([*needed, *filter(is_plain, optional)], key=lambda x: x[0].number)
            yield Clause(subject, auxiliaries, verb, rest)


def question(clause, usual, random):
    verb, number = clause.verb, "Plur" if clause.top(clause.subject).xpos == "NNS" else "Sing"
    if clause.auxiliaries and verb.xpos == "VB":
        auxiliary = clause.auxiliaries[0]
        if random.random() < 0.6:
            auxiliary = usual[random.choice(["Did", "Do" if number == "Plur" else "Does"])]
    elif verb.xpos in DO and not clause.auxiliaries:
        auxiliary = usual[DO[verb.xpos] if random.random() < 0.75 else random.choice(MODALS)]
    else:
        return None
    feats = re.sub(r"Person=\d", "Person=3", auxiliary.feats)
    opening = [auxiliary._replace(label="aux", feats=re.sub("Sing|Plur", number, feats))]
    if random.random() < 0.25:
        opening.insert(0, usual[random.choice(ADVERBS)]._replace(label="advmod"))
    opening = [lowered(x)._replace(number=x.label, head=verb.number) for x in opening]
    rest = [x for x in clause.rest if clause.top(x).label in NEEDED or random.random() < 0.4]
    bare = verb._replace(form=verb.lemma, xpos="VB", feats="VerbForm=Inf")
    mark = usual["?"]._replace(number="mark", head=verb.number)
    return [*opening, *clause.subject, bare, *(word for x in rest for word in x), mark]


def fronted(clause, usual, opener):
    """`opener` is another clause's phrase, and the word at its top."""
    (phrase, top), verb, subject = opener, clause.verb, clause.subject
    if subject[0].form == "the" and clause.top(subject).xpos == "NNS":
        subject = subject[1:]
    if subject[0].upos not in ("NOUN", "ADJ") or not (clause.auxiliaries or verb.xpos in DO):
        return None
    moved = [
        word._replace(number=-word.number, head=verb.number if word == top else -word.head)
        for word in phrase
    ]
    rest = [word for each in clause.rest for word in each]
    mark = usual["."]._replace(number="mark", head=verb.number)
    return [*moved, *subject, *clause.auxiliaries, verb, *rest, mark]


def openers(words):
    """The phrase before the first comma, if it has a preposition and ends in its noun."""
    for top in words:
        if top.label in PHRASES and top.number < top.head and words[0].form in OPENERS:
            phrase = phrase_of(words, top)
            phrase = phrase[:-1] if phrase[-1].form == "," else phrase
            if phrase[0] == words[0] and phrase[-1].upos == "NOUN" and is_plain(phrase):
                yield phrase, top


def sentence_of(words, root):
    places = {word.number: place for place, word in enumerate(words, 1)}
    forms, *tags, labels, numbers, heads = map(list, zip(*words))
    return Sentence(
        [forms[0][0].upper() + forms[0][1:], *forms[1:]],
        *tags,
        heads=[0 if own == root.number else places[x] for own, x in zip(numbers, heads)],
        labels=["root" if own == root.number else x for own, x in zip(numbers, labels)],
        gaps=[" "] * (len(words) - 2) + ["", " "],
        surroundings=Surroundings(opens="newpar"),
    )


def variants(sentences, count):
    """Up to `count` of each kind."""
    random, trees = Random(0), list(map(words_of, sentences))
    # As the trees most often tag a word, and above all where it starts a sentence.
    words = (word for tree in trees for word in tree[:1] * FIRST_WEIGHT + tree)
    counts = Counter(word._replace(number=0, head=0) for word in words)
    usual = {word.form.capitalize(): word for word, _ in reversed(counts.most_common())}
    usual["Do"] = usual["Do"]._replace(xpos="VBP", feats=usual["Are"].feats)
    found = [clause for tree in trees for clause in clauses(tree)]
    phrases = [opener for tree in trees for opener in openers(tree)]
    random.shuffle(found)
    # Most of the doubt is about a verb with nothing after it.
    shortest = sorted(found, key=lambda x: any(x.top(each).label in NEEDED for each in x.rest))
    asked = [(question(x, usual, random), x) for x in shortest[: count // 2] + found]
    opened = [(fronted(x, usual, random.choice(phrases)), x) for x in found]
    return [
        sentence_of(words, clause.verb)
        for kind in (asked, opened)
        for words, clause in [pair for pair in kind if pair[0]][:count]
    ]


def write_variants(model, texts, count, path):
    """From the trees that a model gives to a folder of text. Clauses so plain are seldom wrong."""
    parser, files = FileParser(model), list_files(texts, treebanks=False, texts=True)
    trees = [
        each
        for batch in Reader().batches(files)
        for each in parser.text_sentences(batch.paragraphs)
    ]
    write_sentences(variants(trees, count), path, joins=True)
