"""Fits a frozen transformer to a treebank, for an encoder to read."""

import numpy as np

from spacy_nivre.encoding.checkpoint import Checkpoint, pin
from spacy_nivre.encoding.transformer import (
    Transformer,
    check_installed,
    network_of,
    quick_floats,
    read_words,
)
from spacy_nivre.features.lexicon import Words
from spacy_nivre.features.normal_forms import spelling
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.progress import report_count

_SAMPLED_WORDS = 20_000
_SHIFT = 0.5  # of a number's spread


def read_treebank(name: str, words: Words) -> tuple[Transformer, np.ndarray]:
    """The treebank goes through the transformer once. Each number is scaled to one spread."""
    check_installed()
    checkpoint = pin(name)
    if fault := _fault_of(checkpoint):
        kind = network_of(checkpoint).model.config.model_type
        raise NivreError(f"the transformer {name!r}, of the type {kind}, cannot be used: {fault}")
    forms = list(map(spelling, words.sources["form"]))
    with report_count("Transformer", len(forms), "words") as advance, quick_floats():
        vectors = read_words(checkpoint, forms, words.offsets, advance)
    spreads = vectors[:_SAMPLED_WORDS].std(axis=0, dtype=np.float32) + np.float32(1e-3)
    vectors /= spreads
    return Transformer(spreads=spreads, **vars(checkpoint)), vectors


def mark_as_other(vectors: np.ndarray, is_other: np.ndarray) -> None:
    """Shifts the vectors of the words that are not the treebank's own.

    An encoder can then learn from both and keep their conventions apart, as with a treebank
    embedding (Stymne et al. 2018). New text is not shifted, and so gets the treebank's.
    """
    shift = _SHIFT * np.random.default_rng(0).standard_normal(vectors.shape[1:])
    np.add(vectors, shift.astype(vectors.dtype), out=vectors, where=is_other[:, None])


def _fault_of(checkpoint: Checkpoint) -> str | None:
    """Why it gives no sound vectors. There are hundreds of architectures, so it is tried."""
    network = network_of(checkpoint)
    tokenizer = network.tokenizer
    if network.missing_weights:
        return f"its files lack weights such as {min(network.missing_weights)}."
    ordinary = set(tokenizer.get_vocab().values()) - set(tokenizer.all_special_ids)
    if len(ordinary) < 2:
        return "its tokenizer has no vocabulary."
    try:
        size = getattr(network.model.config, "vocab_size", None)
        if size and max(ordinary) >= size:
            return "its tokenizer has more subwords than it has embeddings."
        # The word "a", alone and then after others.
        vectors = read_words(checkpoint, ["a", "b", "c", "d", "a"], np.array([0, 1, 5]))
    except Exception as error:
        cause = str(error).strip().partition("\n")[0]
        return f"it does not give a vector for each subword of a text ({cause})."
    if not np.isfinite(vectors).all():
        return "its vectors are not finite."
    return "it reads each word with no context." if np.array_equal(*vectors[[0, -1]]) else None
