"""Fits a frozen transformer to a treebank, for an encoder to read."""

from pathlib import Path

import numpy as np

from spacy_nivre.encoding.transformer import Transformer, read_words
from spacy_nivre.features.lexicon import Words
from spacy_nivre.features.normal_forms import normal_form
from spacy_nivre.support.progress import report_count

_SAMPLED_WORDS = 20_000


def read_treebank(name: str, words: Words) -> tuple[Transformer, np.ndarray]:
    """The treebank goes through the transformer once. Each number is scaled to one spread."""
    forms = list(map(normal_form, words.sources["form"]))
    with report_count("Transformer", len(forms), "words") as advance:
        vectors = read_words(name, forms, words.offsets, advance)
    spreads = vectors[:_SAMPLED_WORDS].std(axis=0, dtype=np.float32) + np.float32(1e-3)
    vectors /= spreads
    # A folder must still be found from another working directory.
    return Transformer(str(Path(name).resolve()) if Path(name).is_dir() else name, spreads), vectors
