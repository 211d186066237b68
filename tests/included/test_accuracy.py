"""Each included model's scores from raw text, on real treebanks, by the official scorer.

Most models learnt from nine tenths of their dev set, so that pin only shows a change. The test
set's is the published figure, and is the one that guards what is done with new words.
"""

import pytest
from helpers import folder_from, run, treebanks
from udtools import udeval

from spacy_nivre import included
from spacy_nivre.evaluation.alignment import pair_up
from spacy_nivre.evaluation.scores import scored_words
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import write_sentences

MARGIN = 0.1  # CPUs round differently, which may turn a few close choices
METRICS = ("LAS", "UPOS", "XPOS", "UFeats", "Lemmas")
# A treebank, and the scores on its dev set, if any, and on its test set. With spaCy's labels, LAS
# is that of `shared_arcs`, and the rest count against it wherever spaCy's tokens or tags differ.
# `ru` and `zh` have no fine tags of their own.
PINS = {
    "de": ("UD_German-GSD",
        (93.74, 98.12, 98.34, 95.17, 99.15), (80.34, 95.59, 95.91, 87.95, 97.15)),
    "de_spacy": ("UD_German-GSD",
        (86.19, 88.82, 92.87, 78.24, 79.48), (83.14, 88.35, 91.83, 76.45, 78.28)),
    "en": ("UD_English-EWT",
        (85.35, 95.75, 95.11, 96.14, 97.08), (85.42, 95.95, 95.28, 96.26, 97.03)),
    "en_lg": ("UD_English-EWT",
        (87.32, 95.81, 95.26, 96.35, 97.03), (87.3, 96.14, 95.47, 96.72, 97.02)),
    "en_spacy": ("UD_English-EWT",
        (86.88, 91.35, 91.71, 81.17, 93.22), (86.55, 91.39, 91.58, 81.81, 92.91)),
    "es": ("UD_Spanish-GSD",
        (92.42, 97.64, 99.94, 97.13, 99.29), (85.7, 96.22, 99.79, 95.11, 97.65)),
    "fr": ("UD_French-GSD",
        (93.97, 98.43, 99.79, 97.71, 99.12), (87.21, 96.83, 99.48, 95.42, 97.88)),
    "it": ("UD_Italian-MarkIT",
        (89.39, 97.87, 97.75, 96.13, 97.78), (82.88, 96.68, 96.68, 93.07, 87.79)),
    "ja": ("UD_Japanese-GSD",
        (95.85, 98.42, 94.64, 99.34, 99.2), (89.23, 96.28, 91.51, 97.92, 97.47)),
    "nl": ("UD_Dutch-Alpino",
        (92.64, 98.81, 96.14, 98.57, 98.97), (83.89, 96.32, 92.15, 96.09, 94.87)),
    "pt": ("UD_Portuguese-Bosque",
        (90.53, 98.05, 99.89, 97.06, 98.9), (87.15, 97.14, 99.79, 96.02, 98.27)),
    "ru": ("UD_Russian-GSD",
        (88.65, 97.68, 0.0, 90.82, 98.15), (84.3, 95.88, 0.0, 86.37, 94.63)),
    "sv": ("UD_Swedish-Talbanken",
        (91.31, 98.77, 98.39, 98.61, 99.42), (87.74, 97.79, 96.5, 96.75, 98.25)),
    "zh": ("UD_Chinese-GSDSimp",
        (85.76, 95.52, 0.0, 97.61, 97.94), (73.36, 90.41, 0.0, 93.66, 94.3)),
    "pl": ("UD_Polish-PUD", None, (86.49, 96.21, 81.94, 83.01, 92.2)),
    "tr": ("UD_Turkish-BOUN", None, (65.0, 89.39, 49.63, 87.01, 86.67)),
    "fa": ("UD_Persian-Seraji", None, (83.11, 95.97, 95.27, 95.17, 97.15)),
    "cs": ("UD_Czech-CAC", None, (81.75, 97.47, 0.0, 82.4, 95.85)),
    "ar": ("UD_Arabic-PUD", None, (77.62, 91.35, 92.17, 81.39, 62.7)),
    "ro": ("UD_Romanian-RRT", None, (82.28, 96.02, 93.01, 93.36, 96.51)),
    "fi": ("UD_Finnish-TDT", None, (79.53, 95.02, 96.26, 92.32, 88.23)),
    "da": ("UD_Danish-DDT", None, (78.61, 95.33, 98.72, 93.84, 95.49)),
    "el": ("UD_Greek-GUD", None, (88.33, 97.81, 99.94, 93.49, 96.29)),
    "nb": ("UD_Norwegian-Bokmaal", None, (86.5, 96.54, 97.85, 93.59, 85.34)),
    "ca": ("UD_Catalan-AnCora", None, (86.43, 97.47, 13.04, 96.52, 97.36)),
    "hr": ("UD_Croatian-SET", None, (81.57, 96.5, 89.22, 90.17, 94.92)),
    "sr": ("UD_Serbian-SET", None, (84.73, 97.8, 90.03, 90.74, 95.45)),
    "sk": ("UD_Slovak-SNK", None, (83.74, 96.03, 82.03, 86.19, 95.66)),
    "sl": ("UD_Slovenian-SSJ", None, (85.47, 96.77, 90.13, 90.8, 95.22)),
    "lt": ("UD_Lithuanian-ALKSNIS", None, (72.6, 94.99, 88.48, 88.68, 93.14)),
    "lv": ("UD_Latvian-LVTB", None, (78.05, 94.79, 78.26, 90.14, 92.65)),
    "is": ("UD_Icelandic-GC", None, (72.85, 91.73, 71.23, 74.97, 89.18)),
    "he": ("UD_Hebrew-IAHLTwiki", None, (68.23, 84.93, 84.93, 77.9, 86.77)),
    "hi": ("UD_Hindi-PUD", None, (76.11, 92.48, 92.56, 85.69, 97.37)),
    "id": ("UD_Indonesian-GSD", None, (76.88, 91.86, 89.01, 92.75, 96.24)),
    "ko": ("UD_Korean-GSD", None, (80.92, 95.64, 78.06, 99.63, 88.59)),
    "uk": ("UD_Ukrainian-ParlaMint", None, (87.18, 98.32, 98.19, 93.27, 98.9)),
    "vi": ("UD_Vietnamese-VTB", None, (57.98, 84.61, 0.0, 92.9, 91.76)),
    "xx": ("UD_Belarusian-HSE", None, (53.96, 77.61, 0.0, 30.21, 49.39)),
}  # fmt: skip
# The relations that join the same two words in UD as in another scheme, and their labels there.
SHARED_LABELS = {
    included.SPACY: {
        "nsubj": {"nsubj", "nsubjpass"},
        "obj": {"dobj"},
        "iobj": {"dative"},
        "amod": {"amod"},
        "det": {"det", "predet"},
        "nummod": {"nummod"},
        "compound": {"compound", "prt"},
    },
    included.TIGER: {"obj": {"oa"}, "amod": {"nk"}, "det": {"nk"}, "nummod": {"nk"}},
}


def treebank_file(name, part):
    """The folder of languages comes first: it has the releases that the models learnt from."""
    pattern, languages = f"{name}/*-{part}.conllu*", folder_from("SPACY_NIVRE_LANGUAGES")
    (path,) = [*languages.glob(f"*/{pattern}")] or treebanks().glob(pattern)
    return path


def shared_arcs(gold, parsed, labels):
    """LAS on those gold arcs that spaCy's scheme has too. There a copula heads its subject."""
    right = []
    for pair in pair_up(Reader().read(gold), Reader().read(parsed)):
        words = scored_words(pair, "conll18")
        predicates = {word.gold_head for word in words if word.gold_label == "cop"}
        right += [
            word.head == word.gold_head and word.label in labels[word.gold_label]
            for word in words
            if word.gold_label in labels
            and not (word.gold_label == "nsubj" and word.gold_head in predicates)
        ]
    return 100 * sum(right) / len(right)


def scores_of(model, gold, folder):
    text, parsed = folder / "text.txt", folder / "parsed.conllu"
    write_sentences(sentences := list(Reader().read(gold)), text, "text")
    write_sentences(sentences, gold := folder / "gold.conllu")  # which may have been compressed
    run("parse", model, text, "-o", parsed)
    found = udeval.evaluate(*(udeval.load_conllu_file(str(path)) for path in (gold, parsed)))
    scores = {metric: 100 * found[metric].f1 for metric in METRICS}
    if labels := SHARED_LABELS.get(included.manifest(model).scheme):
        scores["LAS"] = shared_arcs(gold, parsed, labels)
    return scores


def test_every_model_has_a_pin():
    assert sorted(PINS) == included.names()


@pytest.mark.parametrize(
    ("model", "part"), [(x, "dev") for x in PINS if PINS[x][1]] + [(x, "test") for x in PINS]
)
def test_its_accuracy(model, part, tmp_path):
    treebank, dev, test = PINS[model]
    pinned = dict(zip(METRICS, dev if part == "dev" else test, strict=True))
    scores = scores_of(model, treebank_file(treebank, part), tmp_path)
    assert scores == pytest.approx(pinned, abs=MARGIN)


@pytest.mark.parametrize("model", [x for x in PINS if included.manifest(x).scheme == included.UD])
def test_the_published_score_is_the_pinned_one(model):
    treebank, _, (las, *_) = PINS[model]
    published = included.manifest(model).scores["figures"]
    measure = f"{treebank.partition('-')[2]} test, LAS from raw text"
    assert published[measure] == pytest.approx(las, abs=MARGIN)
