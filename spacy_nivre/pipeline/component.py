"""The `nivre_parser` pipeline component."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import raise_error, registry
from spacy.vocab import Vocab

from spacy_nivre import included
from spacy_nivre.config.blocks import factories
from spacy_nivre.config.settings import Settings
from spacy_nivre.model import storage
from spacy_nivre.model.explanation import Step
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.pipeline.annotation.doc_reading import doc_batches
from spacy_nivre.pipeline.annotation.inspection import ScoredTree, best_trees, explain_doc
from spacy_nivre.pipeline.holder import ModelHolder
from spacy_nivre.treebank.sentence import ROOT

if "spacy_nivre.ArcEager.v1" not in registry.misc:  # a frozen app has no entry points
    for _name, _factory in vars(factories()).items():
        registry.misc.register(f"spacy_nivre.{_name}.v1", func=_factory)


def _learning() -> Any:
    """What trains the component. An app that only parses need not import it."""
    return import_module("spacy_nivre.pipeline.learning")


class NivreParser(Pipe, ModelHolder):
    """A transition-based dependency parser, as a spaCy pipeline component.

    It sets each token's head, label and sentence start, and with its own tagger the tags and
    lemmas that are unset. Make one with `nlp.add_pipe("nivre_parser")`, whose config
    docs/interface.md lists. It is trained at once, in `initialize`. An encoder's model can then
    go on learning, in `update`.

    Args:
        vocab: The pipeline's vocabulary.
        name: The component's name in the pipeline.
        settings: The blocks and options that training uses.
        jobs: The cores for training; -1 is all of them.
        confidence: Whether to set `token._.arc_confidence`. The attribute can be switched later.
        scorer: What `score` calls.
    """

    model = None  # spaCy looks here for a network of Thinc's. Ours is `trained`.

    def __init__(
        self,
        vocab: Vocab,
        name: str,
        settings: Settings,
        *,
        jobs: int = -1,
        confidence: bool = False,
        scorer: Callable[..., dict[str, Any]] | None = None,
    ) -> None:
        self.vocab, self.name, self.settings = vocab, name, settings
        self.jobs, self.confidence, self.scorer = jobs, confidence, scorer

    @property
    def labels(self) -> tuple[str, ...]:
        """The dependency labels that it can set, sorted. Empty until it is trained."""
        if self.learning:
            return tuple(sorted({ROOT, "dep", *self.learning.learner.model.parser.arc_labels}))
        if self._annotator is None:
            return tuple(included.manifest(self._included).labels) if self._included else ()
        return tuple(sorted({ROOT, "dep", *self._annotator.labels}))

    @property
    def is_trainable(self) -> bool:
        """Whether `update` learns."""
        if self.learning:
            return True
        model = self.model_if_any()
        return (
            isinstance(model.parser, VectorParser) if model else self.settings.guide.reads_vectors
        )

    @property
    def _transformer(self) -> str | None:
        return getattr(self.settings.guide, "transformer", None)

    def __call__(self, doc: Doc) -> Doc:
        """Parse one Doc. For many, `pipe` is faster.

        Args:
            doc: The Doc to annotate. Sentence starts that it already has are kept.

        Returns:
            The same Doc, with one tree for each sentence.

        Raises:
            NivreError: If the component is not trained, or reads tags that the Doc lacks.
        """
        self._annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 128) -> Iterator[Doc]:
        """Parse a stream of Docs, a batch at a time.

        Args:
            stream: The Docs to annotate.
            batch_size: The most Docs to parse together. It does not affect their trees.

        Returns:
            An iterator over the same Docs, in order.

        Raises:
            NivreError: As calling the component does, unless an error handler is set.
        """
        for docs in doc_batches(stream, batch_size):
            try:
                self._annotate(docs)
            except Exception:
                if self.get_error_handler() is raise_error:
                    raise
                # One by one, so that the error handler loses only the Docs at fault.
                yield from super().pipe(docs)
            else:
                yield from docs

    def _annotate(self, docs: Sequence[Doc]) -> None:
        vocab = docs[0].vocab
        self._annotator_for(vocab).annotate(docs, self.confidence, self.later(vocab))

    def explain(self, doc: Doc, *, top: int = 3) -> list[list[Step]]:
        """Show how a Doc is parsed, one transition at a time.

        Args:
            doc: The Doc, which is not changed.
            top: How many of the deciding features to give for each transition.

        Returns:
            For each sentence, its steps. A step has `stack`, `input`, `transition`, `arc`,
            `scores` and `reasons`, and prints as text.

        Raises:
            NivreError: If `doc` is not a Doc, or the component is not trained.
        """
        return explain_doc(self._annotator_of(doc), doc, top)

    def k_best(self, doc: Doc, k: int) -> list[list[ScoredTree]]:
        """Give each sentence's parse, and the best other trees that a beam search finds.

        Args:
            doc: The Doc, which is not changed.
            k: The most trees for a sentence, from 1 to 1024.

        Returns:
            For each sentence, its trees. The first is the one that parsing gives, and the others
            follow by score. A tree has `score`, `words`, `heads` and `deps`; words and heads are
            positions in the Doc.

        Raises:
            NivreError: If `doc` is not a Doc, `k` is out of range, or the component is not trained.
        """
        return best_trees(self._annotator_of(doc), doc, k)

    def initialize(
        self, get_examples: Callable[[], Iterable[Example]], *, nlp: Language | None = None
    ) -> None:
        """Train on all the examples, replacing any model. `nlp.initialize` calls this.

        Under `spacy train`, an encoder is only prepared here, and learns in `update`.

        Args:
            get_examples: Returns the examples, whose reference Docs have heads and deps.
            nlp: The pipeline. Trained components before this one give the tags that it reads.

        Raises:
            NivreError: If no example has a whole tree.
        """
        _learning().initialize(self, get_examples, nlp)

    def update(
        self, examples: Iterable[Example], *, losses: dict[str, float] | None = None, **_: Any
    ) -> dict[str, float]:
        """Learn from a batch of examples, if the model is an encoder's. `nlp.update` calls this.

        It has its own optimizer and dropout, so `sgd` and `drop` are not used. Any other model is
        trained whole, by `initialize`: it learns nothing here, and warns of that.

        Args:
            examples: Their references may lack some heads, labels or tags, and may have new labels.
            losses: The batch's loss is added to it, under the component's name.

        Returns:
            `losses`, or a new dict.

        Raises:
            NivreError: If an encoder is not trained or initialized, some heads form a cycle, or
                whole trees have the labels of another scheme.
        """
        losses = {} if losses is None else losses
        if (loss := _learning().update(self, list(examples))) is not None:
            losses[self.name] = losses.get(self.name, 0.0) + loss
        return losses

    def add_label(self, label: str) -> int:
        """Add a label to an encoder's model. `update` adds those of its examples by itself.

        Args:
            label: The label, which is never set until an example has shown it.

        Returns:
            1 if it is new, and else 0.

        Raises:
            NivreError: If the model is not an encoder's, and so takes its labels from `initialize`.
        """
        return _learning().add_label(self, label)

    def calibrate(self, examples: Iterable[Example], *, nlp: Language | None = None) -> None:
        """Fit the confidences, so that `token._.arc_confidence` is a true probability.

        Args:
            examples: Examples with gold trees that the parser was not trained on. Tags that it
                reads come from the components before it, as they do when it parses.
            nlp: The pipeline with those components, if this one was sourced from another.

        Raises:
            NivreError: If the component is not trained, or no example has a whole tree.
        """
        _learning().calibrate(self, list(examples), nlp or self.own_pipeline)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """Serialize the model, in a form that every later release opens.

        Args:
            exclude: With "model" among them, the bytes are those of an untrained component.

        Returns:
            The bytes, for `from_bytes`.

        Raises:
            NivreError: If the model has a block that is not one of this package's.
        """
        return storage.dumps(None if "model" in exclude else self.model_if_any())

    def from_bytes(self, bytes_data: bytes, *, exclude: Iterable[str] = ()) -> "NivreParser":
        """Replace the model with a serialized one.

        Args:
            bytes_data: What `to_bytes` returned, in this release or an earlier one.
            exclude: With "model" among them, nothing is loaded.

        Returns:
            This component.

        Raises:
            NivreError: If the bytes are damaged, or from a newer release.
        """
        if "model" not in exclude:
            self.use(storage.loads(bytes_data, transformer=self._transformer))
        return self

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Save the model atomically, in a form that every later release opens.

        Args:
            path: The folder to write `model.nivre` in.
            exclude: With "model" among them, nothing is saved.

        Raises:
            NivreError: If the folder cannot be written, or as `to_bytes` does.
        """
        if "model" not in exclude:
            storage.write(Path(path) / storage.MODEL_FILE, self.model_if_any())

    def from_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> "NivreParser":
        """Replace the model with a saved one.

        Args:
            path: A folder that `to_disk` wrote, in this release or an earlier one.
            exclude: With "model" among them, nothing is loaded.

        Returns:
            This component.

        Raises:
            NivreError: If the file is missing, damaged, or from a newer release.
        """
        if "model" not in exclude:
            self.use(storage.read(Path(path) / storage.MODEL_FILE, transformer=self._transformer))
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        saved = storage.dumps(None if self._included else self.model_if_any(), level=0)
        state = vars(self) | self._neighbours_to_pickle(self.vocab)
        state |= {"_annotator": saved, "learning": None}
        return NivreParser, (self.vocab, self.name, self.settings), state

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._included:
            self.use_included(self._included)
        else:
            self.from_bytes(state["_annotator"])
