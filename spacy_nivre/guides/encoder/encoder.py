"""The guide block that brings a recurrent encoder with it."""

from dataclasses import dataclass

from spacy_nivre.guides.encoder import vector_scorer  # noqa: F401 (registers the saved part)
from spacy_nivre.guides.guide import Guide
from spacy_nivre.support.errors import NivreError, check_range


@dataclass(frozen=True)
class Encoder(Guide):
    """A small network over the vectors that a recurrent encoder gives to the words.

    The encoder, this guide and the parser's own tagger are trained together.

    width: the recurrent units in each direction, a multiple of 16.
    depth: the recurrent layers.
    inputs: the numbers that stand for a word by itself, a multiple of 32.
    hidden: the guide's hidden units, a multiple of 32.
    epochs: passes over the treebank. With 0, a smaller treebank gets more.
    rate: of learning, at its height. It falls to zero.
    dropout: the share of the signals that are hidden from one training step.
    explore: the chance of following its own move.
    size: the most rows of weights for spellings. Each takes `inputs` bytes.
    table: the included table of word vectors, or null for none.
    """

    name = feature_variant = "encoder"
    reads_vectors = True
    width: int = 80
    depth: int = 2
    inputs: int = 96
    hidden: int = 64
    epochs: int = 0
    rate: float = 0.012
    dropout: float = 0.25
    explore: float = 0.5
    size: int = 30_000
    table: str | None = "xlm-r-1"

    def __post_init__(self) -> None:
        for name, unit, most in (("width", 16, 512), ("inputs", 32, 1024), ("hidden", 32, 1024)):
            check_range(name, value := getattr(self, name), unit, most)
            if value % unit:
                raise NivreError(f"{name} must be a multiple of {unit}, not {value}.")
        check_range("depth", self.depth, 1, 4)
        check_range("epochs", self.epochs, 0)
        check_range("rate", self.rate, 1e-6, 0.1)
        check_range("dropout", self.dropout, 0, 0.9)
        check_range("explore", self.explore, 0, 1)
        check_range("size", self.size, 100, 4_000_000)
