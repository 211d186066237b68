"""Training sentences from spaCy's Examples, tagged as the pipeline will tag them."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from itertools import takewhile
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from thinc.api import Model

from spacy_nivre.formats.docbin.docs import copy_attributes, make_doc
from spacy_nivre.formats.docbin.stored_doc import sentences_of
from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.partial import rejoined
from spacy_nivre.treebank.sentence import BLANK, Sentence, batches

_TAGS = {"LEMMA": "lemmas", "POS": "upos", "TAG": "xpos", "MORPH": "feats"}
_DUMMY_WORDS = ["x", "y", "z"]  # what spaCy passes to `initialize` when it has no data


def trained_upstream(nlp: Language | None, name: str) -> list[Callable[[Doc], Doc]]:
    """The sourced and frozen components before ours: spaCy disables just those to initialize."""
    if nlp is None or name not in nlp.component_names:
        return []
    before = nlp.components[: nlp.component_names.index(name)]
    return [pipe for other, pipe in before if other in nlp.disabled and _is_trained(nlp, pipe)]


def running_upstream(nlp: Language, component: object) -> list[Callable[[Doc], Doc]]:
    """The components that run before ours when the pipeline parses."""
    before = takewhile(lambda named: named[1] is not component, nlp.components)
    return [pipe for name, pipe in before if name not in nlp.disabled and _is_trained(nlp, pipe)]


def _is_trained(nlp: Language, pipe: Any) -> bool:
    if isinstance(network := getattr(pipe, "model", None), Model):
        nodes = network.walk()
        return all(node.has_param(name) is not None for node in nodes for name in node.param_names)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            pipe(Doc(nlp.vocab, _DUMMY_WORDS, pos=["X"] * 3, tags=["X"] * 3))
    except ValueError:  # as spaCy's own components raise before they are initialized
        return False
    return True


def example_sentences(
    examples: Iterable[Example],
    upstream: Sequence[Callable[[Doc], Doc]],
    attributes: Sequence[str],
    partial: bool = False,
) -> list[Sentence]:
    """The sentences of the references, with trees or not. spaCy's dummy example has none.

    With `partial`, a reference that lacks some arcs is one sentence: see `treebank.partial`.
    """
    found = []
    for example in examples:
        reference = example.reference
        sentences = sentences_of(reference)
        if [(list(each.forms), each.heads) for each in sentences] == [(_DUMMY_WORDS, None)]:
            continue
        sentences = rejoined(sentences) if partial else sentences
        if upstream and sentences:
            retag(make_doc(reference.vocab, sentences, False), sentences, upstream, attributes)
        elif attributes and sentences:
            same_words = len(reference) == sum(map(len, sentences))
            doc = reference if same_words else make_doc(reference.vocab, sentences, False)
            copy_attributes(doc, sentences, attributes)
        found += sentences
    return found


def retag(
    doc: Doc,
    sentences: Sequence[Sentence],
    upstream: Sequence[Callable[[Doc], Doc]],
    attributes: Sequence[str],
) -> None:
    """Gives sentences the tags and attributes that components set on the Doc of their words."""
    size = len(doc)
    for pipe in upstream:
        doc = pipe(doc)
    if len(doc) != size:
        raise NivreError("a component before the parser merges or splits tokens. Move it after.")
    # If they tag at all, gold tags of other kinds go too: the parser will not meet them later.
    for name, field in _TAGS.items() if any(map(doc.has_annotation, _TAGS)) else ():
        keys = iter(doc.to_array(name).tolist())
        for sentence in sentences:
            tags = [doc.vocab.strings[next(keys)] or BLANK for _ in sentence.forms]
            setattr(sentence, field, tags)
    copy_attributes(doc, sentences, attributes)


def add_attributes(nlp: Language, sentences: Sequence[Sentence], names: Sequence[str]) -> None:
    """Gives sentences from a file the attributes that only a Doc has, such as LIKE_NUM."""
    for batch in batches(sentences) if names else ():
        copy_attributes(make_doc(nlp.vocab, batch), batch, names)
