"""Everything that training needs to know: the five blocks, and the options across them."""

from dataclasses import dataclass, field, fields, replace

from spacy_nivre.config.taggers import OwnTags, Tags
from spacy_nivre.decoding.decoders import Beam, Cascade, Decoder, Greedy
from spacy_nivre.features.language import Template
from spacy_nivre.features.model import Features
from spacy_nivre.guides.guide import Guide
from spacy_nivre.guides.perceptron.perceptron import Perceptron
from spacy_nivre.support.errors import NivreError, check_choice, check_range
from spacy_nivre.transitions.arc_eager import ArcEager
from spacy_nivre.transitions.projectivize import ENCODINGS
from spacy_nivre.transitions.system import System

DIRECTIONS = ("left-to-right", "right-to-left")
LABELLING = ("separate", "joint", "pass")


@dataclass(frozen=True)
class Settings:
    """How to train a model. The fields are the component's config keys of the same names."""

    system: System = field(default_factory=ArcEager)
    features: Features = field(default_factory=Features)
    guide: Guide = field(default_factory=Perceptron)
    decoder: Decoder = field(default_factory=Cascade)
    tagger: Tags = field(default_factory=OwnTags)
    direction: str = "left-to-right"
    projectivize: str = "head"
    labelling: str = "separate"
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("direction", self.direction, DIRECTIONS)
        check_choice("projectivize encoding", self.projectivize, ENCODINGS)
        check_choice("labelling", self.labelling, LABELLING)
        check_range("seed", self.seed, 0, 2**32)
        if self.global_beam and not self.guide.trains_globally:
            raise NivreError(
                f"a beam's global training changes weights on templates, which the guide "
                f'{self.guide.name!r} does not have. Set the beam\'s update to "none", or use '
                "the guide 'perceptron' or 'linear'."
            )

    @property
    def global_beam(self) -> Beam | None:
        decoder = self.decoder
        return decoder if isinstance(decoder, Beam) and decoder.trains_globally else None

    @property
    def first_stage(self) -> "Settings | None":
        """The settings of a cascade's small model. Without one, a cascade is plain greedy."""
        features, guide = self.features.first_stage(), self.guide.for_first_stage()
        if features and guide and isinstance(self.decoder, Cascade) and self.labelling != "joint":
            return replace(self, features=features, guide=guide, decoder=Greedy())
        return None

    @property
    def mirrored(self) -> bool:
        return self.direction == "right-to-left"

    @property
    def encoding(self) -> str | None:
        """How crossing arcs are lifted; None for a system that builds them."""
        return self.projectivize if self.system.projective else None

    def templates(self) -> tuple[list[Template], list[Template]]:
        """For transitions, and for labels."""
        return self.features.load(self.system.name, self.guide.feature_variant)


OPTIONS = tuple(each.name for each in fields(Settings))
