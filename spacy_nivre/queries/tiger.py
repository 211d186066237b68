"""Reads a tree with TIGER's labels, which spaCy's German pipelines give, as one of UD's.

In TIGER an auxiliary heads its verb, `sein` its predicate, a preposition its noun, and `und` the
next conjunct. Punctuation, and a label that UD has no one name for, stay as they are.
"""

from spacy_nivre.treebank.sentence import Sentence

_LABELS = {
    "sb": "nsubj", "oa": "obj", "oa2": "obj", "da": "obl:arg", "og": "obl:arg", "op": "obl",
    "sbp": "obl:agent", "ams": "obl", "cvc": "obl", "ep": "expl", "ph": "expl", "pd": "xcomp",
    "ng": "neg", "cp": "mark", "pm": "mark", "ac": "case", "svp": "compound:prt",
    "cj": "conj", "cd": "cc", "ju": "cc", "ag": "nmod", "mnr": "nmod", "pg": "nmod",
    "rc": "acl", "app": "appos", "pnc": "flat", "nmc": "compound", "vo": "vocative",
}  # fmt: skip
_IN_A_NOUN_KERNEL = {"DET": "det", "NUM": "nummod", "NOUN": "flat", "PROPN": "flat"}
_NOMINAL, _VERBAL = ("NOUN", "PROPN", "PRON", "NUM"), ("VERB", "AUX")
_TELLING = frozenset(("sb", "oa", "nk"))  # no other scheme has these


def in_universal_terms(sentence: Sentence) -> Sentence:
    """A sentence in any other scheme stays as it is."""
    if _TELLING.isdisjoint(sentence.deprels):
        return sentence
    heads, labels = [head - 1 for head in sentence.heads or ()], list(sentence.deprels)
    for word in range(len(heads)):
        while heads[word] >= 0 and (label := _function(sentence, word, heads[word], labels)):
            old = heads[word]
            heads = [word if head == old else head for head in heads]
            heads[word], heads[old] = heads[old], word
            labels[word], labels[old] = "cj" if label == "cc" else labels[old], label
    for word, head in enumerate(heads):  # each conjunct hangs on the first, not on the last one
        if head >= 0 and labels[word] == labels[head] == "cj":
            heads[word] = heads[head]
    below: list[set[str]] = [set() for _ in heads]
    for head, label in zip(heads, labels):
        if head >= 0:
            below[head].add(label)
    names = [
        _label(sentence, word, head, label, below) if head >= 0 else label
        for word, (head, label) in enumerate(zip(heads, labels))
    ]
    return sentence.with_tree([head + 1 for head in heads], names)


def _function(sentence: Sentence, word: int, head: int, labels: list[str]) -> str | None:
    """The label of a word that heads this one in TIGER alone, once the two have changed places."""
    label, head_tag, lemma = labels[word], sentence.upos[head], sentence.lemmas[head]
    if label == "oc" and head_tag == "AUX":
        is_passive = lemma == "werden" and "VerbForm=Part" in sentence.feats[word]
        return "aux:pass" if is_passive else "aux"
    if label == "pd" and lemma == "sein":
        return "cop"
    if label == "nk" and head_tag == "ADP" and sentence.upos[word] not in ("DET", "ADJ"):
        return "case"
    if label == "pnc" and word < head:
        return "flat"
    return "cc" if label == "cj" and labels[head] == "cd" else None


def _label(sentence: Sentence, word: int, head: int, label: str, below: list[set[str]]) -> str:
    """`below` has the labels of each word's dependents."""
    tags = sentence.upos
    is_clause = tags[word] in _VERBAL or "cop" in below[word]
    is_under_noun = tags[head] in _NOMINAL and "cop" not in below[head]
    if label == "nk":
        return _IN_A_NOUN_KERNEL.get(tags[word], "amod")
    if label == "sb" and is_clause:
        return "csubj"
    if label == "oc":
        return "acl" if is_under_noun else "ccomp" if "sb" in below[word] else "xcomp"
    if label == "mo" and is_clause:
        return "advcl"
    if label == "mo" and (tags[word] in _NOMINAL or "case" in below[word]):
        return "nmod" if is_under_noun else "obl"
    return "advmod" if label == "mo" else _LABELS.get(label, label)
