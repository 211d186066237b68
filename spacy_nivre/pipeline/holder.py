"""Which model a component has: an included one, a trained one, or one that is learning."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

from spacy.language import Language
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_nivre import included
from spacy_nivre.config.blocks import differing, guessed_record
from spacy_nivre.config.settings import Settings
from spacy_nivre.config.taggers import OwnTags
from spacy_nivre.model.model import Model
from spacy_nivre.pipeline.annotation.annotator import Annotator
from spacy_nivre.pipeline.annotation.noun_chunks import use_universal_chunks
from spacy_nivre.pipeline.credits import credit
from spacy_nivre.pipeline.neighbours import Neighbourly
from spacy_nivre.support.errors import NivreError

if TYPE_CHECKING:
    from spacy_nivre.training.encoder.training_run import TrainingRun
    from spacy_nivre.training.encoder.updating import Update

_UNTRAINED = (
    "the component {name!r} is not trained. Train a pipeline with `spacy-nivre train TREEBANK "
    "OUT_DIR --lang CODE` and open it with spacy.load, or call nlp.initialize(lambda: examples) "
    "with examples that have heads and deps. Or name an included model ({names}) as "
    'config={{"model": NAME}}.'
)
_ANY = f"{included.ANY_LANGUAGE}, which parses any language roughly"


class ModelHolder(Neighbourly):
    """The part of the component that spaCy does not call."""

    vocab: Vocab
    name: str
    settings: Settings
    _annotator: Annotator | None = None
    _included: str | None = None  # the name of the included model that is in use
    _origin: str | None = None  # the included model that this one is, or is adapted from
    why_no_model: str | None = None  # where its language has one that does not fit
    configured: Sequence[str] = ()  # the settings that the config names
    learning: "TrainingRun | Update | None" = None
    trained_by_spacy = False  # `spacy train` calls `update` whatever the component

    @property
    def trained(self) -> Model:
        return self._annotator_for(self.vocab).model

    @property
    def has_model(self) -> bool:
        return bool(self._included or self._annotator or self.learning)

    def use(self, model: Model | None) -> None:
        self._annotator = None if model is None else self._new_annotator(model, self.vocab)
        self._included = self.learning = None
        self._origin = included.origin_of(model)
        if nlp := self.own_pipeline:
            credit(nlp, *self.origins(nlp))
        record = model and (model.trained_with or guessed_record(model))
        if record and (ignored := differing(self.settings, record, self.configured)):
            warnings.warn(
                f"the config of {self.name!r} sets {', '.join(ignored)} otherwise than its model "
                "was trained with. That takes effect only when it is trained again.",
                stacklevel=2,
            )

    def origins(self, nlp: Language) -> list[str | None]:
        """The included models behind this parser and the pipeline's others."""
        pipes = [self, *(pipe for _, pipe in nlp.components)]
        return [pipe._origin for pipe in pipes if isinstance(pipe, ModelHolder)]

    def _new_annotator(self, model: Model, vocab: Vocab) -> Annotator:
        decoder = self.settings.decoder if "decoder" in self.configured else None
        overwrite = isinstance(self.settings.tagger, OwnTags) and self.settings.tagger.overwrite
        return Annotator(model, vocab, overwrite, decoder)

    def use_included(self, name: str) -> None:
        """The model is opened on first use, since training or loading may replace it before."""
        self._annotator, self._included, self.learning = None, name, None
        self._origin = name
        if included.manifest(name).scheme == included.UD:
            # Now, because with `n_process` only the workers will parse.
            use_universal_chunks(self.vocab)

    def model_if_any(self) -> Model | None:
        if self._included:
            return included.model(self._included)
        if self._annotator:
            return self._annotator.saved_model
        return self.learning.learner.frozen() if self.learning else None

    def _annotator_for(self, vocab: Vocab) -> Annotator:
        annotator = self._annotator
        if annotator is None or annotator.vocab is not vocab:
            if (model := self.model_if_any()) is None:
                names = ", ".join(included.of_language(self.vocab.lang)) or _ANY
                untrained = _UNTRAINED.format(name=self.name, names=names)
                raise NivreError(self.why_no_model or untrained)
            # `source=` hands us another pipeline's Docs.
            annotator = self._annotator = self._new_annotator(model, vocab)
        return annotator

    def go_on(self, learning: "TrainingRun | Update") -> None:
        """Adopts a training run or an update, whose own copy of the weights is about to change."""
        self.learning, self._annotator, self._included = learning, None, None

    def _annotator_of(self, doc: Doc) -> Annotator:
        if not isinstance(doc, Doc):
            kind = type(doc).__name__
            raise NivreError(f"this takes a Doc, such as nlp(text), and not a {kind}.")
        return self._annotator_for(doc.vocab)
