"""Trees with TIGER's labels, read as UD's."""

import pytest
from helpers import read

from spacy_nivre.queries.tiger import in_universal_terms
from spacy_nivre.treebank.sentence import Sentence

LEMMAS = {"ist": "sein", "gewesen": "sein", "wurde": "werden"}


def tree(text):
    """Each word is form/tag/head/label."""
    forms, tags, heads, labels = zip(*(word.split("/") for word in text.split()))
    feats = ["VerbForm=Part" if form.startswith("ge") else "_" for form in forms]
    lemmas = [LEMMAS.get(form, form) for form in forms]
    return Sentence(forms, lemmas, tags, tags, feats, list(map(int, heads)), labels)


@pytest.mark.parametrize(
    ("tiger", "universal"),
    [
        ("Er/PRON/2/sb hat/AUX/0/root es/PRON/4/oa gesehen/VERB/2/oc", "4/nsubj 4/aux 4/obj 0/root"),
        ("Es/PRON/2/sb wurde/AUX/0/root von/ADP/5/sbp ihr/PRON/3/nk gebaut/VERB/2/oc", "5/nsubj 5/aux:pass 4/case 5/obl:agent 0/root"),
        ("Er/PRON/2/sb ist/AUX/0/root krank/ADV/4/pd gewesen/AUX/2/oc", "3/nsubj 3/aux 0/root 3/cop"),
        ("Äpfel/NOUN/0/root Birnen/NOUN/1/cj und/CCONJ/2/cd rote/ADJ/5/nk Beeren/NOUN/3/cj", "0/root 1/conj 5/cc 5/amod 1/conj"),
        ("Anna/PROPN/2/pnc Berg/PROPN/3/sb wohnt/VERB/0/root gern/ADV/3/mo in/ADP/3/mo Rom/PROPN/5/nk", "3/nsubj 1/flat 0/root 3/advmod 6/case 3/obl"),
        ("Er/PRON/2/sb sagt/VERB/0/root dass/SCONJ/5/cp sie/PRON/5/sb kommt/VERB/2/oc", "2/nsubj 0/root 5/mark 5/nsubj 2/ccomp"),
    ],
)  # fmt: skip
def test_content_words_become_heads(tiger, universal):
    found = in_universal_terms(tree(tiger))
    assert " ".join(f"{head}/{x}" for head, x in zip(found.heads, found.labels)) == universal


def test_another_scheme_is_left_alone():
    assert all(in_universal_terms(sentence) is sentence for sentence in read())
