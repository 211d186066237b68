"""The model that `train --from` starts another language from."""

from collections.abc import Mapping
from typing import Any, cast

from spacy.util import get_lang_class

from spacy_nivre import included
from spacy_nivre.model.model import Model
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.pipeline.loading import component_of, load
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.progress import note
from spacy_nivre.training.encoder.weights import encoder_of

_GUIDE = "components.nivre_parser.guide."


def start_for(source: str, lang: str | None) -> Model | None:
    """None if the pipeline `source` is of that language already, and so is to be updated."""
    is_included, nlp = included.is_included(source), load(source)
    if not (is_included and source == included.ANY_LANGUAGE) and (
        lang is None or _spacy_language(lang) == nlp.lang
    ):
        return None
    model = component_of(nlp).trained
    if is_included and not isinstance(model.parser, VectorParser):
        scheme, models = included.manifest(source).scheme, included.of_language(nlp.lang)
        name = next(x for x in models if x != source and models[x].scheme == scheme)
        note(f"{source} has no encoder, so the start is {name}.")
        model = included.model(name)
    if not (isinstance(model.parser, VectorParser) and model.tagger):
        raise NivreError(
            f"only a model of the config `encoder`, with its own tagger, can start another "
            f"language, and {source!r} is none. Try --from {included.ANY_LANGUAGE}."
        )
    if encoder_of(model).transformer:
        raise NivreError(f"{source!r} reads a transformer. Train with --config transformer.")
    return model


def _spacy_language(lang: str) -> str | None:
    """A pipeline of a language that spaCy lacks was saved as one of any language."""
    try:
        return get_lang_class(lang).lang
    except ImportError:
        return included.ANY_LANGUAGE


def with_shape_of(start: Model, overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The overrides of the config `encoder`, and those that give it the start's layers."""
    encoder, parser = encoder_of(start), cast(VectorParser, start.parser)
    layers, inputs = encoder.layers.fields["layers"], encoder.inputs.fields
    shape = {
        "width": layers[0][1].fields["weights"].shape[1],
        "depth": len(layers),
        "inputs": inputs["rows"].shape[1],
        "hidden": next(iter(parser.classifiers.values())).scorer.fields["rows"].shape[1],
        "table": inputs["table"],
        "transformer": None,
    }
    fixed = {_GUIDE + name: value for name, value in shape.items()}
    if clash := [name for name in overrides if name in fixed]:
        raise NivreError(f"--from keeps the pipeline's layers, so it takes no --{clash[0]}.")
    return {**overrides, **fixed}
