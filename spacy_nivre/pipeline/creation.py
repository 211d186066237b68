"""Makes the component from its config, with the included model that the config asks for."""

import warnings
from typing import Any

from spacy.language import Language

from spacy_nivre import included
from spacy_nivre.config.blocks import differing, make_settings, settings_record
from spacy_nivre.config.saved_pipeline import TOKENIZER
from spacy_nivre.config.settings import OPTIONS, Settings
from spacy_nivre.pipeline.component import NivreParser
from spacy_nivre.pipeline.tokenizer import LearntTokenizer
from spacy_nivre.support.errors import check_choice
from spacy_nivre.treebank.sentence import are_universal

_OTHER_LABELS = (
    "nivre_parser will give the labels of Universal Dependencies (obj, obl, case), where spaCy's "
    'parser gave its own (dobj, pobj, prep). For those, set config={{"model": "{other}"}}. To keep '
    'the former without this warning, set config={{"model": "{name}"}}.'
)


def new_parser(
    nlp: Language, name: str, options: dict[str, Any], model: str | None, **rest: Any
) -> NivreParser:
    settings = make_settings(options)
    pipe = NivreParser(nlp.vocab, name, settings, **rest)
    pipe.configured = [name for name, value in options.items() if value is not None]
    pipe.joins(nlp)
    if model is not None:
        check_choice("included model", model, included.names())
        pipe.scheme = included.manifest(model).scheme
        _warn_of_other_labels(nlp, model)
        if getattr(nlp.tokenizer, "segmenter", None) == "char":
            _use_tokenizer_of(model, nlp)
    elif not differing(settings, settings_record(Settings()), OPTIONS):
        model = _automatic_model(nlp)
    if model is not None:
        pipe.use_included(model)
    return pipe


def _use_tokenizer_of(name: str, nlp: Language) -> None:
    """In place of spaCy's default for Chinese, whose tokens are characters and not words."""
    if (path := included.folder(name) / included.TOKENIZER_FILE).exists():
        nlp.tokenizer = LearntTokenizer(nlp.vocab, nlp.lang or "xx").from_disk(path)
        nlp.config["nlp"]["tokenizer"] = {"@tokenizers": TOKENIZER}


def _warn_of_other_labels(nlp: Language, name: str) -> None:
    """In a stock pipeline whose parser had labels of its own, which no included model has."""
    stock = list(nlp.meta.get("performance", {}).get("dep_las_per_type") or ())
    schemes = {each.scheme for each in included.of_language(nlp.lang).values()}
    own = [label for label in stock if not are_universal([label])]
    if schemes == {included.UD} and nlp.path is not None and 4 * len(own) > len(stock):
        warnings.warn(
            f"the model {name!r} gives the labels of Universal Dependencies (nsubj, obj, obl), "
            f"where spaCy's parser gave its own ({', '.join(own[:3])}). "
            "Code that reads them must change.",
            stacklevel=4,
        )


def _automatic_model(nlp: Language) -> str | None:
    ready = included.of_language(nlp.lang)
    name = next((name for name in ready if ready[name].automatic), None)
    other = next((name for name in ready if ready[name].scheme == included.SPACY), None)
    # A pipeline that is still being loaded has no path, and is about to get its own model.
    if name and other and nlp.meta["name"].startswith("core_") and nlp.path is not None:
        warnings.warn(_OTHER_LABELS.format(name=name, other=other), stacklevel=4)
    return name
