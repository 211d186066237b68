"""Trains the component: whole, or step by step, as an encoder's model can learn."""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import repeat, takewhile
from typing import Any

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry

from spacy_nivre import included
from spacy_nivre.config.taggers import DocTags
from spacy_nivre.features.language import DOC_ATTRIBUTES
from spacy_nivre.model.model import Model
from spacy_nivre.pipeline.component import NivreParser
from spacy_nivre.pipeline.corrections import usable
from spacy_nivre.pipeline.examples import example_sentences, running_upstream, trained_upstream
from spacy_nivre.pipeline.language_data import resources_of
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.parallel import workers
from spacy_nivre.training.encoder.labels import add_labels
from spacy_nivre.training.encoder.training_run import TrainingRun
from spacy_nivre.training.encoder.updating import Update
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.training.screening import screen
from spacy_nivre.training.stage_order import (
    begin_training,
    doc_attributes,
    features_in,
    train_model,
)
from spacy_nivre.transitions.projectivize import Label
from spacy_nivre.treebank.sentence import Sentence, hold_out

NOT_UPDATABLE = (
    "{name} does not learn in `update`, or from further sentences: only a model of the config "
    "`encoder` does. It is trained whole. Retrain it on the old sentences and the new, with "
    "`spacy-nivre train OLD NEW OUT_DIR` or nlp.initialize(lambda: examples)."
)


def fit(
    pipe: NivreParser,
    sentences: Sequence[Sentence],
    dev: Sequence[Sentence] = (),
    resources: LexicalResources | None = None,
    start: Model | None = None,
) -> None:
    """Trains on `sentences`, replacing any model. An encoder may begin with a `start`'s weights.

    Confidences are calibrated on `dev` or, if they are on and it is empty, on a held-out tenth.
    """
    if pipe.confidence and not dev and len(sentences) > 1:
        sentences, dev = hold_out(sentences)
    with workers(pipe.jobs):
        resources = resources_of(pipe.vocab.lang, resources)
        model = train_model(sentences, pipe.settings, resources, start)
    model = replace(model, started_from=included.origin_of(start))
    pipe.use(model.calibrated(dev) if dev else model)


def initialize(
    pipe: NivreParser, get_examples: Callable[[], Iterable[Example]], nlp: Language | None
) -> None:
    if nlp is not None:
        pipe.joins(nlp)
    pipe.trained_by_spacy, settings = _is_called_by_spacy(get_examples), pipe.settings
    attributes = doc_attributes(features_in(settings))
    reads_doc = attributes or isinstance(settings.tagger, DocTags)
    upstream = trained_upstream(nlp, pipe.name) if reads_doc else []
    examples = list(get_examples())
    sentences = example_sentences(examples, upstream, attributes)
    # Beside a trained parser, examples with no trees are meant for the other components.
    for_others = nlp is not None and len(nlp.component_names) > 1 and pipe.has_model
    if not sentences or (for_others and all(each.heads is None for each in sentences)):
        return
    if not (nlp and pipe.trained_by_spacy and settings.guide.reads_vectors and _takes_steps(nlp)):
        fit(pipe, screen(sentences))
        return
    with workers(pipe.jobs):
        training_run = begin_training(screen(sentences), settings, resources_of(pipe.vocab.lang))
    training_run.planned = _words_to_come(nlp, examples, training_run.planned)
    pipe.use(None)
    pipe.go_on(training_run)


def update(pipe: NivreParser, examples: Sequence[Example]) -> float | None:
    """The loss, or None if the model cannot learn so."""
    if not pipe.is_trainable:
        # Beside other components, examples with no trees are meant for those.
        is_alone = not pipe.own_pipeline or len(pipe.own_pipeline.pipe_names) == 1
        names = ("DEP", "POS", "TAG", "MORPH") if is_alone else ("DEP",)
        is_for_us = any(x.reference.has_annotation(name) for x in examples for name in names)
        if is_for_us and not pipe.trained_by_spacy:
            warnings.warn(NOT_UPDATABLE.format(name=repr(pipe.name)), stacklevel=3)
        return None
    model = pipe.learning.learner.model if pipe.learning else pipe.trained
    met = _as_met(pipe, examples, model, pipe.own_pipeline, partial=True)
    if not (sentences := usable(met, model)):
        return 0
    with workers(pipe.jobs):
        return _learning_of(pipe).learn(sentences)


def _learning_of(pipe: NivreParser) -> TrainingRun | Update:
    pipe.go_on(learning := pipe.learning or Update(pipe.trained, pipe.settings.seed))
    return learning


def add_label(pipe: NivreParser, label: str) -> int:
    if not pipe.is_trainable:
        raise NivreError(
            f"{pipe.name!r} takes its labels from its examples. It is trained whole, on all the "
            "examples, by nlp.initialize(lambda: examples)."
        )
    if is_new := label not in pipe.labels:
        add_labels(_learning_of(pipe).learner, [Label(label)])
    return int(is_new)


def adapt(
    pipe: NivreParser,
    sentences: Sequence[Sentence],
    dev: Sequence[Sentence] = (),
    jobs: int | None = None,
) -> None:
    """Updates an encoder's model until it has learnt `sentences`, and calibrates it on `dev`."""
    learning = Update(pipe.trained, pipe.settings.seed)
    with workers(pipe.jobs if jobs is None else jobs):
        learning.run(sentences)
    model = learning.learner.frozen()
    pipe.use(model.calibrated(dev) if dev else model)


def calibrate(pipe: NivreParser, examples: Sequence[Example], nlp: Language | None) -> None:
    gold = screen(_as_met(pipe, examples, pipe.trained, nlp), "Calibration data")
    calibration = pipe.trained.calibrated(gold).calibration
    pipe.use(replace(pipe.model_if_any() or pipe.trained, calibration=calibration))


def _as_met(
    pipe: NivreParser,
    examples: Sequence[Example],
    model: Model,
    nlp: Language | None,
    partial: bool = False,
) -> list[Sentence]:
    """The examples' sentences, with what the model reads from the components before it."""
    attributes = [name for name in model.inputs if name in DOC_ATTRIBUTES]
    reads_doc = examples and (attributes or model.needed_tags)
    upstream = running_upstream(nlp, pipe) if nlp and reads_doc else []
    return example_sentences(examples, upstream, attributes, partial)


def _is_called_by_spacy(get_examples: Callable[..., Any]) -> bool:
    """Whether one of spaCy's commands is initializing. The config cannot tell: it gets saved."""
    return getattr(get_examples, "__module__", "").startswith(("spacy.training.", "spacy.cli."))


def _takes_steps(nlp: Language) -> bool:
    """Whether `spacy train` trains in steps. With `max_steps = 1`, `initialize` does it all."""
    return bool(nlp.config.interpolate()["training"]["max_steps"] != 1)


def _words_to_come(nlp: Language, examples: Sequence[Example], planned: int) -> int:
    """How many words `spacy train` will learn from, if its limits end it before `planned`.

    They are counted here since `accumulate_gradient` makes several calls of `update` a step.
    """
    training = nlp.config.interpolate()["training"]
    batcher = registry.resolve({"batcher": training["batcher"]})["batcher"]
    max_steps, max_epochs = training["max_steps"], training["max_epochs"]
    epochs = repeat(examples, max_epochs) if max_epochs > 0 else repeat(examples)
    # A stream has no epochs to plan by, and these examples are only its start.
    most = math.inf if max_epochs < 0 < max_steps else planned
    n_words = n_steps = 0
    for batches in takewhile(bool, (list(batcher(epoch)) for epoch in epochs)):
        for batch in batches:
            n_words += sum(len(example.reference) for example in batch)
            n_steps += 1
            if n_words >= most or 0 < max_steps < n_steps:
                return int(min(n_words, most))
    return n_words or planned
