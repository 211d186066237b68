"""The guide block that brings a recurrent encoder with it."""

from dataclasses import dataclass

from spacy_nivre.guides.encoder import vector_scorer  # noqa: F401 (registers the saved part)
from spacy_nivre.guides.guide import Guide
from spacy_nivre.support.errors import NivreError, check_range

_USUAL_WORDS = 20_000  # of a treebank, for which the defaults were chosen


@dataclass(frozen=True)
class Encoder(Guide):
    """A small network over the vectors that a recurrent encoder gives to the words.

    The encoder, this guide and the parser's own tagger are trained together.

    width: the recurrent units in each direction, a multiple of 16.
    depth: the recurrent layers.
    inputs: the numbers that stand for a word by itself, a multiple of 32.
    hidden: the guide's hidden units, a multiple of 32.
    epochs: passes over the treebank.
    rate: of learning, at its height. It falls to zero.
    dropout: the share of the activations that are hidden from one training step.
    explore: the chance of following its own move.
    size: the most rows of weights for spellings. Each takes `inputs` bytes.
    table: the included table of word vectors, or null for none.
    transformer: the name or folder of one whose vectors are read in place of the table's.
    lower_case: the share of the sentences that training shows with no capitals.

    Unless they are set, `epochs`, `rate` and `dropout` are higher for a smaller treebank.
    """

    name = feature_variant = "encoder"
    reads_vectors = True
    width: int = 80
    depth: int = 2
    inputs: int = 96
    hidden: int = 64
    epochs: int | None = None
    rate: float | None = None
    dropout: float | None = None
    explore: float = 0.5
    size: int = 30_000
    table: str | None = "xlm-r-1"
    transformer: str | None = None
    lower_case: float = 0.04

    def __post_init__(self) -> None:
        for name, unit, most in (("width", 16, 512), ("inputs", 32, 1024), ("hidden", 32, 1024)):
            check_range(name, value := getattr(self, name), unit, most)
            if value % unit:
                raise NivreError(f"{name} must be a multiple of {unit}, not {value}.")
        check_range("depth", self.depth, 1, 4)
        self.suited_to(_USUAL_WORDS)
        check_range("explore", self.explore, 0, 1)
        check_range("lower_case", self.lower_case, 0, 0.9)
        check_range("size", self.size, 100, 4_000_000)

    def suited_to(
        self, n_words: int, n_silver: int = 0, has_start: bool = False
    ) -> tuple[int, float, float]:
        """The epochs, rate and dropout, for `n_words` an epoch and the silver words in all.

        A model that `has_start` begins with another's weights.
        """
        smallness = min(_USUAL_WORDS / n_words, 4)
        usual = 30 if self.transformer else 70  # which has less to learn
        epochs = max(round(usual * smallness**0.38), 6) if self.epochs is None else self.epochs
        rate = 0.012 * min(smallness, 1) ** 0.3 * min(80 / self.width, 1)
        if has_start:  # a few sentences must not undo what it knows
            rate *= max(0.5 * min(n_words / _USUAL_WORDS, 1) ** 0.5, 0.08)
        dropout = 0.28 * min(smallness, 1) ** 0.15 * (0.75 if n_silver > n_words else 1)
        rate = rate if self.rate is None else self.rate
        dropout = dropout if self.dropout is None else self.dropout
        check_range("epochs", epochs, 1)
        check_range("rate", rate, 1e-6, 0.1)
        check_range("dropout", dropout, 0, 0.9)
        return epochs, rate, dropout
