"""The factory `nivre_parser`. Every spaCy pipeline imports this, so the rest waits for its use."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.pipeline import Pipe

# These register the extensions, which a Doc from a file may need with no component in sight.
from spacy_nivre.pipeline.annotation import arc_confidence, syntactic_words  # noqa: F401

_OPTIONS = (
    "system", "features", "guide", "decoder", "tagger", "direction", "projectivize", "labelling",
    "seed",
)  # fmt: skip


@Language.factory(
    "nivre_parser",
    assigns=[
        "token.dep",
        "token.head",
        "token.is_sent_start",
        "doc.sents",
        "token.pos",
        "token.tag",
        "token.morph",
        "token.lemma",
    ],
    default_config={
        **dict.fromkeys(_OPTIONS),
        "model": None,
        "jobs": -1,
        "confidence": False,
        "scorer": {"@scorers": "spacy.parser_scorer.v1"},
    },
    default_score_weights={
        "dep_uas": 0.5,
        "dep_las": 0.5,
        "dep_las_per_type": None,
        "sents_p": None,
        "sents_r": None,
        "sents_f": 0.0,
    },
)
def make_parser(
    nlp: Language,
    name: str,
    system: Any,
    features: Any,
    guide: Any,
    decoder: Any,
    tagger: Any,
    direction: str | None,
    projectivize: str | None,
    labelling: str | None,
    seed: int | None,
    model: str | None,
    jobs: int,
    confidence: bool,
    scorer: Callable[..., dict[str, Any]] | None,
) -> Pipe:
    """The factory `nivre_parser`. Its arguments are the config's keys; None is the default."""
    from spacy_nivre.pipeline.creation import new_parser

    values = (system, features, guide, decoder, tagger, direction, projectivize, labelling, seed)
    rest: dict[str, Any] = dict(jobs=jobs, confidence=confidence, scorer=scorer)
    return new_parser(nlp, name, dict(zip(_OPTIONS, values)), model, **rest)
