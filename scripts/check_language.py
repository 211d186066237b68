"""Checks an included model on ordinary text, and keeps the figures in its manifest.

python scripts/check_language.py NAME DATA

DATA is the folder that teach_language.py wrote beside its output. It has paragraphs that training
never saw, and the dictionaries. This needs the package udtools, and fails if a figure is past its
bound. A figure that the language has no data for is left out.
"""

import io
import json
import re
import sys
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path
from random import Random
from unicodedata import combining

from clone import use_models_of_clone
from language_lists import word_counts
from udtools import Validator

from spacy_nivre import included
from spacy_nivre.features.normal_forms import lowered
from spacy_nivre.features.scripts import FINAL_MARKS, is_unspaced
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.word_list import read_dictionary
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.support.files import write_text
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.tasks.parse.wrong_language import strange_words
from spacy_nivre.tasks.train.distillation import RawInput
from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.training.inflection.accents import as_spelt
from spacy_nivre.training.inflection.compounds import COMPOUND_MARKS
from spacy_nivre.training.inflection.dictionary import Dictionary
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.surface import opens_paragraph, surface_of

ENDS = "% of sentence ends found at joined paragraphs"
RARE_ENDS = "% of those after a number or a rare mark"
UNMARKED = "% of sentences that end inside a paragraph, with no mark"
LEMMAS = "% of known forms with the right lemma"
NO_WORDS = "% of changed lemmas that are no word"
FALSE_ALARMS = "% of the dev set's own changed lemmas that pass for no word"
INVALID = "validator errors of level 3 in 1,000 words, beyond the treebank's own"
BOUNDS = {
    ENDS: (95, 100),
    RARE_ENDS: (80, 100),
    UNMARKED: (0, 1),
    LEMMAS: (90, 100),
    NO_WORDS: (0, 10),  # beyond the false alarms
    FALSE_ALARMS: (0, 30),
    INVALID: (0, 15),
}
FEWEST = 20  # cases, for a figure
MOST_SENTENCES = 2000  # to validate
TAGS = {"N": "NOUN", "V": "VERB"}  # UniMorph's. Treebanks differ on adjectives and participles


def percent(outcomes):
    outcomes = list(outcomes)
    return round(100 * sum(outcomes) / len(outcomes), 1) if len(outcomes) >= FEWEST else None


def parse(parser, texts):
    return parser.text_sentences([Paragraph(text + " ", "newpar") for text in texts])


def sentence_ends(parser, paragraphs):
    """For each two paragraphs that are joined, whether a sentence ends there, and after what."""
    whole = [
        x for x in paragraphs if x[-1] in FINAL_MARKS and x[0].isalpha() and not x[0].islower()
    ]
    Random(0).shuffle(whole)
    for first, second in pairwise(each for each in whole if len(each) > 15):
        length = len("".join(first.split()))
        for sentence in parse(parser, [first + " " * (not is_unspaced(first[-2])) + second]):
            if (length := length - len("".join(surface_of(sentence).text.split()))) <= 0:
                break
        yield length == 0, first[-2:]


def inflected_words(sentences):
    return [
        (lowered(form), lowered(lemma), tag)
        for each in sentences
        for form, lemma, tag in zip(each.forms, each.lemmas, each.upos)
        if tag in ("NOUN", "VERB", "ADJ") and is_alphabetic(form)
    ]


def parts_of(lemma):
    """Those of a compound, as in Dutch `op_bellen`, or a Korean word's morphemes."""
    return re.split("[_#+]", lemma)


def lemma_figures(sentences, gold, data, paragraphs):
    texts = RawInput.read([data / "raw"], Reader(), with_treebanks=False).paragraphs
    files = map(read_dictionary, data.glob("dictionary-*"))
    entries = [entry for own in files for entry in as_spelt(own, gold, texts)]
    words, readings = inflected_words(sentences), {}
    for lemma, form, features in entries:
        readings.setdefault((lowered(form), TAGS.get(features.split(";")[0])), set()).add(
            lowered(lemma)
        )
    dictionary = Dictionary(entries)

    def outcomes(words, own_tag):
        return [
            not right.isdisjoint([x.translate(COMPOUND_MARKS), parts_of(x)[-1]])
            for form, x, tag in words
            if tag == own_tag
            and (right := readings.get((form, tag)))
            and right.issuperset(dictionary.lemmas(form))
        ]

    # A treebank may have lemmas of another kind, such as a verb's stem for its infinitive.
    shown = inflected_words(gold)
    tags = [tag for tag in TAGS.values() if 2 * sum(x := outcomes(shown, tag)) > len(x)]
    real = {*word_counts(paragraphs + texts), *dictionary.forms}
    real |= {part for each in gold for x in each.lemmas for part in [x, *parts_of(x)]}
    real = {without_vowels(lowered(x)) for x in real}
    # A morpheme need not stand alone. It is taken to exist if several words start with it.
    stems = Counter(word[:end] for word in real for end in range(1, len(word)))

    def is_word(lemma):
        parts = parts_of(lemma)
        return lemma in real or all(x in real or ("+" in lemma and stems[x] > 1) for x in parts)

    def no_words(words):
        return percent(not is_word(without_vowels(x)) for form, x, _ in words if x != form)

    return {
        LEMMAS: percent(outcome for tag in tags for outcome in outcomes(words, tag)),
        # With no dictionary, a little text lacks many true lemmas.
        FALSE_ALARMS: no_words(inflected_words(Reader().read(data / "dev.conllu"))),
        NO_WORDS: no_words(words),
    }


def without_vowels(word):
    """An Arabic lemma has vowel marks, and text has none."""
    return "".join(x for x in word if not combining(x))


def validator_errors(sentences):
    """Of each kind, for a word."""
    sentences = Random(0).sample(sentences, min(len(sentences), MOST_SENTENCES))
    with tempfile.TemporaryDirectory() as folder:
        write_sentences(sentences, path := Path(folder) / "parsed.conllu", joins=True)
        validator = Validator(lang="ud", level=3, output=(messages := io.StringIO()))
        validator.validate_files([str(path)])
    kinds = Counter(re.findall(r"\[L3 (?!WARNING)([^]]*)", messages.getvalue(), re.IGNORECASE))
    return Counter({kind: count / sum(map(len, sentences)) for kind, count in kinds.items()})


def figures_of(name, data):
    parser = FileParser(name)
    paragraphs = RawInput.read([data / "held-out.txt"], Reader(), with_treebanks=False).paragraphs
    ends, sentences = list(sentence_ends(parser, paragraphs)), parse(parser, paragraphs)
    gold = list(Reader().read(data / "train.conllu"))
    usual = max(FINAL_MARKS, key=[ending[-1] for _, ending in ends].count)
    figures = {
        ENDS: percent(found for found, _ in ends),
        RARE_ENDS: percent(found for found, x in ends if x[0].isdigit() or x[1] != usual),
        UNMARKED: percent(
            each.forms[-1][-1].isalnum() and not opens_paragraph(following)
            for each, following in pairwise(sentences)
        ),
        **lemma_figures(sentences, gold, data, paragraphs),
    }
    if included.manifest(name).scheme == included.UD:
        errors = validator_errors(sentences) - validator_errors(gold)
        figures[INVALID] = round(1000 * errors.total(), 1)
    return {measure: figure for measure, figure in figures.items() if figure is not None}


def usual_strange_words(name, data):
    text = (data / "held-out.txt").read_text("utf-8")
    strange, total = strange_words(included.tokenizer(name), included.model(name).lexicon, text)
    return round(strange / total, 2)


def failures(figures):
    if NO_WORDS in figures:
        figures = figures | {NO_WORDS: max(figures[NO_WORDS] - figures.get(FALSE_ALARMS, 0), 0)}
    return [x for x, figure in figures.items() if not BOUNDS[x][0] <= figure <= BOUNDS[x][1]]


if __name__ == "__main__":
    use_models_of_clone()
    name, data = sys.argv[1:]
    path = included.folder(name) / included.MANIFEST_FILE
    manifest = json.loads(path.read_bytes()) | {"checks": figures_of(name, Path(data))}
    manifest["strange_words"] = usual_strange_words(name, Path(data))
    write_text(path, json.dumps(manifest, indent=2, ensure_ascii=False) + "\n")
    for measure, figure in manifest["checks"].items():
        print(f"{figure:6} {measure}")
    if failed := failures(manifest["checks"]):
        sys.exit(
            "\n".join(f"{x}: it must be from {BOUNDS[x][0]} to {BOUNDS[x][1]}." for x in failed)
        )
