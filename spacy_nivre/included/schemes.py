"""Tells which annotation scheme a set of dependency labels belongs to."""

from collections.abc import Collection

from spacy_nivre import included
from spacy_nivre.treebank.sentence import are_universal

NAMES = {
    included.UD: "the labels of Universal Dependencies (obj, obl, case)",
    included.SPACY: "spaCy's English labels (dobj, pobj, prep)",
    included.TIGER: "spaCy's German labels (sb, oa, nk)",
}
_LEAST_SHARE = 0.75  # a parser may have a few labels of its user's own


def belongs(label: str, scheme: str) -> bool:
    if scheme == included.UD:
        return are_universal([label])
    models = (each for each in map(included.manifest, included.names()) if each.scheme == scheme)
    return any(label.lower() == own.lower() for each in models for own in each.labels)


def scheme_of(labels: Collection[str], least_share: float = _LEAST_SHARE) -> str | None:
    """The scheme in NAMES that has this share of the distinct labels, if any."""
    labels = set(labels)
    for scheme in NAMES:
        if sum(belongs(label, scheme) for label in labels) >= least_share * len(labels):
            return scheme
    return None
