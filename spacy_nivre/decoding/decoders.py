"""The decoder block: how far the parser looks before it commits to a move."""

from dataclasses import dataclass
from typing import ClassVar

from spacy_nivre.decoding.beam import BeamSearch
from spacy_nivre.decoding.engine import Engine
from spacy_nivre.decoding.greedy import GreedySearch
from spacy_nivre.decoding.look_ahead import LookAheadSearch
from spacy_nivre.decoding.search import Search
from spacy_nivre.support.errors import check_choice, check_range
from spacy_nivre.support.saved import saved_as


class Decoder:
    """A way to search for a tree. Subclasses are frozen dataclasses of their settings."""

    name: ClassVar[str]

    def search(self, engine: Engine) -> Search:
        raise NotImplementedError


@dataclass(frozen=True)
class Greedy(Decoder):
    """Takes the best legal move, and never looks back."""

    name = "greedy"

    def search(self, engine: Engine) -> Search:
        return GreedySearch(engine)


@dataclass(frozen=True)
class Cascade(Greedy):
    """Greedy, with a small model that makes the easy choices, where the features name one.

    lead: how far that model's best class must be ahead, in units of the guide's margin.
    """

    name = "cascade"
    lead: float = 2.0

    def __post_init__(self) -> None:
        check_range("lead", self.lead, 0, 1000)


@dataclass(frozen=True)
class LookAhead(Decoder):
    """Takes the first move of the best short sequence of moves (Chang, Do and Roth 2006).

    depth: how many choices in a row it weighs.
    temperature: divides the guide's scores before the softmax.
    """

    name = "look-ahead"
    depth: int = 3
    temperature: float = 0.4

    def __post_init__(self) -> None:
        check_range("depth", self.depth, 1, 16)
        check_range("temperature", self.temperature, 1e-6)

    def search(self, engine: Engine) -> Search:
        return LookAheadSearch(engine, self.depth, self.temperature)


@dataclass(frozen=True)
class Beam(Decoder):
    """Beam search over whole sequences of moves.

    width: how many sequences of moves it keeps.
    update: how the weights of moves are trained globally; "none" keeps the guide's own.
    epochs: of that training.
    temperature: as a look-ahead's, where `update` is "none".
    """

    name = "beam"
    width: int = 8
    update: str = "max-violation"
    epochs: int = 12
    temperature: float = 0.4

    def __post_init__(self) -> None:
        check_range("width", self.width, 1, 4096)
        check_choice("update", self.update, ("max-violation", "early", "none"))
        check_range("epochs", self.epochs, 1)
        check_range("temperature", self.temperature, 1e-6)

    @property
    def trains_globally(self) -> bool:
        return self.update != "none"

    def search(self, engine: Engine) -> BeamSearch:
        return BeamSearch(engine, self.width, 0 if self.trains_globally else self.temperature)


DECODERS: list[type[Decoder]] = [Greedy, Cascade, LookAhead, Beam]
for _decoder in DECODERS:
    saved_as(f"{_decoder.name}-decoder")(_decoder)
