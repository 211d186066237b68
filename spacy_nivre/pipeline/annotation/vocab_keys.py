"""The keys under which one Vocab knows a model's labels, tags and lemmas.

A key is a hash, and so never changes, but its string can leave the Vocab. That happens when a
memory zone ends, to any string that a text of the zone brought first. Adding such a string as a
lasting one does not save it.
"""

from typing import Any

import numpy as np
from spacy.parts_of_speech import IDS as POS_IDS

from spacy_nivre.model.model import Model
from spacy_nivre.morphology.tagger import full_tag_strings
from spacy_nivre.pipeline.annotation.doc_maker import SpacyKeys
from spacy_nivre.support.string_table import Strings
from spacy_nivre.treebank.sentence import BLANK, ROOT, UNLABELLED, universal_tag


class VocabKeys:
    """`of_labels` has a key for each label, and `of_tags` a row of keys for each full tag."""

    def __init__(self, model: Model, vocab: Any) -> None:
        self.model, self.tags = model, _tag_strings(model)
        self.vocab = vocab  # spaCy's stub for Vocab lacks memory zones
        # After the parser's own come those of whitespace and of a root.
        labels = [*model.parser.arc_labels, UNLABELLED, ROOT]
        strings = dict.fromkeys([*labels, *self.tags.get("TAG", ()), *_morph_strings(self.tags)])
        self._may_leave = [x for x in strings if self.vocab.in_memory_zone and x in vocab.strings]
        self._of_types = SpacyKeys(vocab.strings)
        self.of_labels = np.array(list(map(self._add, labels)), np.uint64)
        key_of: Any = {"POS": POS_IDS.get, "TAG": self._add, "MORPH": vocab.morphology.add}
        rows = list(zip(*(map(key_of[name], tags) for name, tags in self.tags.items())))
        self.of_tags = np.array(rows or [()], np.uint64)

    def _add(self, text: str) -> int:
        return self.vocab.strings.add(text, allow_transient=False)

    def renew(self) -> None:
        """Before the keys are used: adds again what a zone may have taken away."""
        for text in self._may_leave:
            self._add(text)
        if self._may_leave and not self.vocab.in_memory_zone:
            self._may_leave = []

    def of_lemmas(self, lemmas: Strings) -> np.ndarray:
        return self._of_types.of(lemmas, self.vocab.in_memory_zone)


def _tag_strings(model: Model) -> dict[str, list[str]]:
    """For each attribute that the tagger sets: a string for each full tag, then for whitespace."""
    if model.tagger is None:
        return {}
    strings, tables = full_tag_strings(model.lexicon, model.tagger), {}
    if any(map(universal_tag, strings.get("upos", ()))):
        tables["POS"] = [*map(universal_tag, strings["upos"]), "SPACE"]
    # With no fine tags the coarse one serves, as it does in spaCy's own pipelines.
    tables["TAG"] = [*(strings.get("xpos") or strings["upos"]), "_SP"]
    if "feats" in strings:
        tables["MORPH"] = [*strings["feats"], ""]
    return tables


def _morph_strings(tags: dict[str, list[str]]) -> list[str]:
    """What spaCy looks up for a morphology: the whole, each name, and each name with a value."""
    found = [BLANK] if "MORPH" in tags else []
    for feats in filter(None, dict.fromkeys(tags.get("MORPH", ()))):
        found.append(feats)
        for name, _, values in (pair.partition("=") for pair in feats.split("|")):
            found += [name, *(f"{name}={value}" for value in values.split(","))]
    return found
