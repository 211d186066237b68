"""What the component needs in order to learn step by step, as an encoder model can."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from spacy.language import Language

from spacy_nivre.config.settings import Settings
from spacy_nivre.model.model import Model
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.partial import NO_HEAD
from spacy_nivre.treebank.sentence import Sentence, find_cycle

if TYPE_CHECKING:
    from spacy_nivre.training.encoder.updating import Update

NOT_UPDATABLE = (
    "{name} does not learn in `update`, or from further sentences: only a model of the config "
    "`encoder` does. It is trained whole. Retrain it on the old sentences and the new, with "
    "`spacy-nivre train OLD NEW OUT_DIR` or nlp.initialize(lambda: examples)."
)


def is_updatable(model: Model) -> bool:
    return isinstance(model.parser, VectorParser)


def check_updatable(model: Model, name: str) -> None:
    if not is_updatable(model):
        raise NivreError(NOT_UPDATABLE.format(name=name))


def begin_update(model: Model, seed: int) -> "Update":
    from spacy_nivre.training.encoder.updating import Update  # which parsing need not import

    return Update(model, seed)


def usable(sentences: Iterable[Sentence]) -> list[Sentence]:
    """Those that have a head for some word. Raises NivreError for a cycle."""
    kept = [each for each in sentences if _has_arcs(each)]
    for each in kept:
        if find_cycle([max(head, 0) for head in each.heads or ()]):
            raise NivreError(f"the heads of {' '.join(each.forms[:5])!r} form a cycle.")
    return kept


def _has_arcs(sentence: Sentence) -> bool:
    heads: Sequence[int] = sentence.heads or ()
    is_placeholder = len(heads) > 1 and not any(heads)
    return not (set(heads) <= {NO_HEAD} or is_placeholder or sentence.surroundings.arcless)


def spacy_limits(nlp: Language | None, settings: Settings) -> dict[str, Any] | None:
    """Where `spacy train` is to take an encoder through its steps, the limits of those."""
    if nlp is None or not (settings.guide.reads_vectors and nlp.config["paths"].get("train")):
        return None
    training = nlp.config.interpolate()["training"]
    limits = {name: training[name] for name in ("max_steps", "max_epochs")}
    # One step is how the other configs ask for a whole training.
    return None if limits["max_steps"] == 1 else limits
