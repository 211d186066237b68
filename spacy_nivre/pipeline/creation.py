"""Makes the component from its config, with the included model that fits the pipeline."""

from typing import Any

from spacy.language import Language
from spacy.pipeline import DependencyParser

from spacy_nivre import included
from spacy_nivre.config.blocks import differing, make_settings, settings_record
from spacy_nivre.config.settings import OPTIONS, Settings
from spacy_nivre.included.schemes import NAMES, scheme_of
from spacy_nivre.pipeline.component import NivreParser
from spacy_nivre.pipeline.credits import credit, credited
from spacy_nivre.pipeline.word_tokenizer import use_tokenizer_of
from spacy_nivre.support.errors import check_choice
from spacy_nivre.treebank.sentence import are_universal

_OTHER_LABELS = (
    "this pipeline's parser has labels ({examples}) that no included model gives. The model "
    '{name!r} gives {labels}. To accept those, add {component!r} with config={{"model": "{name}"}}.'
)


def new_parser(
    nlp: Language, name: str, options: dict[str, Any], model: str | None, **rest: Any
) -> NivreParser:
    settings = make_settings(options)
    pipe = NivreParser(nlp.vocab, name, settings, **rest)
    pipe.configured = [name for name, value in options.items() if value is not None]
    pipe.joins(nlp)
    is_named = model is not None
    if model is not None:
        check_choice("included model", model, included.names())
    elif not differing(settings, settings_record(Settings()), OPTIONS):
        model, pipe.why_no_model = _fitting_model(nlp, name)
    if model is not None:
        use_tokenizer_of(model, nlp, is_named)
        pipe.use_included(model)
        credit(nlp, *pipe.origins(nlp))
    return pipe


def _fitting_model(nlp: Language, component: str) -> tuple[str | None, str | None]:
    """The included model that fits, or None; and a reason if only its labels do not fit."""
    models, labels = included.of_language(nlp.lang), _labels_of(nlp)
    scheme = scheme_of(labels)
    # Of several, the first by name is the plain one: `en`, and not `en_lg`.
    if name := next((name for name in models if models[name].scheme == scheme), None):
        return name, None
    if name := next(iter(models), None):
        return None, _OTHER_LABELS.format(
            examples=", ".join([label for label in labels if not are_universal([label])][:3]),
            name=name,
            labels=NAMES[models[name].scheme],
            component=component,
        )
    return None, None


def _labels_of(nlp: Language) -> list[str]:
    """Those of the parser that the pipeline has, or had before."""
    for _, pipe in nlp.components:
        if isinstance(pipe, DependencyParser) and pipe.labels:
            return list(pipe.labels)
    for name in credited(nlp):
        return included.manifest(name).labels
    return list((nlp.meta.get("performance") or {}).get("dep_las_per_type") or ())
