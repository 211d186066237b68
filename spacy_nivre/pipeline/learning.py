"""What the component needs in order to learn step by step, as an encoder model can."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import repeat, takewhile
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry

from spacy_nivre.included.schemes import NAMES, belongs, scheme_of
from spacy_nivre.model.model import Model
from spacy_nivre.model.vector_parser import VectorParser
from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.partial import NO_HEAD, has_tags, is_partial
from spacy_nivre.treebank.sentence import BLANK, ROOT, UNLABELLED, Sentence, find_cycle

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


def usable(sentences: Iterable[Sentence], model: Model) -> list[Sentence]:
    """Those with a head for some word, or with tags if the model has a tagger.

    Raises NivreError for a cycle, and for trees of another scheme than the model's.
    """
    kept = []
    for each in sentences:
        if has_arcs(each):
            if find_cycle([max(head, 0) for head in each.heads or ()]):
                raise NivreError(f"the heads of {' '.join(each.forms[:5])!r} form a cycle.")
            kept.append(each)
        elif model.tagger and has_tags(each):
            kept.append(each.with_tree([NO_HEAD] * len(each), [BLANK] * len(each)))
    _check_scheme([each for each in kept if not is_partial(each)], model.parser.arc_labels)
    return kept


def has_arcs(sentence: Sentence) -> bool:
    heads: Sequence[int] = sentence.heads or ()
    is_placeholder = len(heads) > 1 and not any(heads)
    return not (set(heads) <= {NO_HEAD} or is_placeholder or sentence.surroundings.arcless)


def _check_scheme(trees: Sequence[Sentence], known: Sequence[str]) -> None:
    """A model may gain a label, but the labels of two schemes would teach neither."""
    counts = Counter(label for each in trees for label in each.deprels if label != BLANK)
    relations = {label.partition(":")[0].lower() for label in (*known, ROOT, UNLABELLED)}
    new = [x for x, _ in counts.most_common() if x.partition(":")[0].lower() not in relations]
    if not new or len(relations) <= len((ROOT, UNLABELLED, BLANK)):
        return
    ours, theirs = scheme_of(known), scheme_of(counts, least_share=1)
    is_rival = theirs is not None and not all(ours and belongs(label, ours) for label in new)
    is_mostly_new = len(new) > 2 and 2 * sum(counts[label] for label in new) > counts.total()
    if (ours and is_rival) or is_mostly_new:
        own = f"labels of its own ({', '.join(sorted(relations - {'root', UNLABELLED})[:3])})"
        raise NivreError(
            f"these trees have {NAMES.get(theirs or '', 'labels of their own')}, and the model has "
            f"{NAMES.get(ours or '', own)}. It lacks {', '.join(new[:3])}, and would learn to mix "
            "the two schemes. Update a model with the trees' labels, or train a new one on them."
        )


def is_called_by_spacy(get_examples: Callable[..., Any]) -> bool:
    """Whether one of spaCy's commands is initializing. The config cannot tell: it gets saved."""
    return getattr(get_examples, "__module__", "").startswith(("spacy.training.", "spacy.cli."))


def takes_steps(nlp: Language) -> bool:
    """One step is how a config asks `spacy train` for a whole training."""
    return bool(nlp.config.interpolate()["training"]["max_steps"] != 1)


def words_to_come(nlp: Language, examples: Sequence[Example], planned: int) -> int:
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
