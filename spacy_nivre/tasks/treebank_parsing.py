"""Parses one part of a treebank or a DocBin with a pipeline."""

from collections.abc import Sequence
from typing import Any

from spacy.language import Language

from spacy_nivre.model.passage_parsing import parse_passage
from spacy_nivre.pipeline.examples import running_upstream
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.tasks.sentences import fill_blanks, parse_sentences
from spacy_nivre.treebank.conll import SentenceError, sentences_in
from spacy_nivre.treebank.conversion import Writable
from spacy_nivre.treebank.editing import with_new_trees
from spacy_nivre.treebank.sentence import Passage, Sentence
from spacy_nivre.treebank.stored_doc import STORED, TREE, StoredDoc


def parse_part(
    nlp: Language, part: Any, fill: bool
) -> tuple[Sequence[Writable], list[SentenceError]]:
    """`part` is a passage, or a list of sentences or of stored Docs."""
    errors = list[SentenceError]()
    if isinstance(part, Passage):
        if not fill and (passage := parse_passage(component_of(nlp).trained, part)):
            return [passage], errors
        if not (sentences := list(sentences_in(part, False, errors.append))):
            return [], errors
        parsed = parse_sentences(nlp, sentences)
        return with_new_trees(fill_blanks(nlp, parsed) if fill else parsed), errors
    if isinstance(part[0], Sentence):
        return fill_blanks(nlp, parse_sentences(nlp, part), needed=False), errors
    component_of(nlp).trained  # noqa: B018 - opens the model, so that it outlasts the zone
    # The zone keeps the vocabulary from growing with the text.
    with nlp.memory_zone():
        return [_parse_doc(nlp, doc, fill) for doc in part], errors


def _parse_doc(nlp: Language, stored: StoredDoc, fill: bool) -> StoredDoc:
    """The same Doc with new trees. One with no sentence marks gets its sentences found."""
    sentences, component = stored.all_sentences(), component_of(nlp)
    if sentences and all(sentence.origin for sentence in sentences):
        parsed = parse_sentences(nlp, sentences)
        return stored.with_trees(fill_blanks(nlp, parsed) if fill else parsed, fill)
    doc = stored.without_tree(nlp.vocab)
    lacks_tags = component.trained.needed_tags and not (
        doc.has_annotation("TAG") or doc.has_annotation("POS")
    )
    try:
        for pipe in [*(running_upstream(nlp, component) if lacks_tags else ()), component]:
            doc = pipe(doc)
    except NivreError as error:
        raise InputError(stored.name, None, str(error)) from None
    if len(doc) != len(stored):
        raise InputError(stored.name, None, "a component before the parser changes the tokens.")
    tree = doc.to_array([STORED[column] for column in TREE]).reshape(-1, len(TREE))
    stored = stored.with_tree_columns(tree, component.labels)
    return stored.with_tags_of(doc) if fill else stored
