"""Feature models: lists of templates, from a name, a file or the config."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from spacy_nivre.features.language import Template, parse_template
from spacy_nivre.features.malt_xml import parse_feature_xml
from spacy_nivre.formats.streams import read_text
from spacy_nivre.support.errors import InputError, NivreError, unknown_name

_MODELS = Path(__file__).parent / "models"
SECTIONS = ("transitions", "labels")
Sections = dict[str, list[Template]]


@dataclass(frozen=True)
class Features:
    """The features block.

    source: a named model or a file. `templates` and `label_templates` add to it.
    pairs: also use every pair of templates, as a kernel of degree 2 would.
    context: (l, r) adds Yamada and Matsumoto's features, for l nodes left of the pair and r right.
    first: the named model or file of a cascade's first stage. `default` has `fast`.
    """

    source: str | None = None
    templates: Sequence[str] = ()
    label_templates: Sequence[str] = ()
    pairs: bool = False
    context: Sequence[int] = ()
    first: str | None = None

    def __post_init__(self) -> None:
        # A file is read only for training: a trained pipeline must load without it.
        for name in ("templates", "label_templates"):
            parse_lines(name, getattr(self, name))
        if self.context and (
            len(self.context) != 2 or not 0 <= min(self.context) <= max(self.context) <= 10
        ):
            raise NivreError("context must be two numbers from 0 to 10, such as [2, 4].")

    def first_stage(self) -> "Features | None":
        if self.first:
            return Features(self.first)
        # Beside added templates, a model's own first stage would hide most of their effect.
        name = f"{self.source or 'default'}.first"
        changed = self.templates or self.label_templates or self.pairs or self.context
        known = name in (path.stem for path in _MODELS.iterdir())
        return Features(name) if known and not changed else None

    def load(self, system: str, variant: str = "") -> tuple[list[Template], list[Template]]:
        """The templates for transitions, and those for labels: the same if none are given."""
        source = self.source or (None if self.templates or self.context else "default")
        sections = load_sections(source, system, variant) if source else {}
        if unknown := sections.keys() - set(SECTIONS):
            raise InputError(source, None, unknown_name("section", min(unknown), SECTIONS))
        transitions = sections.get("transitions", []) + list(map(parse_template, self.templates))
        transitions += context_templates(*self.context) if self.context else []
        labels = sections.get("labels", []) + list(map(parse_template, self.label_templates))
        if not transitions:
            raise InputError(source, None, "the feature model has no features.")
        if not labels:
            labels = transitions
        return (
            (with_pairs(transitions), with_pairs(labels)) if self.pairs else (transitions, labels)
        )


def context_templates(left: int, right: int) -> list[Template]:
    """Each node's word and tag, those of its outermost children, and all its children's tags."""
    nodes = [f"LEFT {n}" for n in range(left + 1)] + [f"RIGHT {n}" for n in range(right + 1)]
    texts = [
        f"{name} {node}{step}"
        for node in nodes
        for step in ("", " ldep", " rdep")
        for name in ("LEX", "POS")
    ]
    return list(
        map(parse_template, texts + [f"{side}TAGS {node}" for node in nodes for side in "LR"])
    )


def with_pairs(templates: list[Template]) -> list[Template]:
    return templates + [tuple(dict.fromkeys(a + b)) for a, b in combinations(templates, 2)]


def named_models() -> list[str]:
    return sorted(path.stem for path in _MODELS.glob("[!_]*.txt") if "." not in path.stem)


def load_sections(source: str, system: str = "", variant: str = "") -> Sections:
    """A named model may have a variant for a guide or a system, as `default.yamada.txt` is."""
    path = Path(source)
    if path.name == source:
        named = [_MODELS / f"{source}{kind}.txt" for kind in (f".{variant}", f".{system}", "")]
        path = next((candidate for candidate in named if candidate.is_file()), path)
    if not path.exists():
        raise NivreError(unknown_name("feature model or file", source, named_models()))
    text = read_text(path)
    if text.lstrip().startswith("<"):
        return parse_feature_xml(str(path), text, system)
    return parse_lines(str(path), text.split("\n"))


def parse_lines(file: str, lines: Iterable[str]) -> Sections:
    sections: Sections = {}
    section = SECTIONS[0]
    for number, line in enumerate(lines, 1):
        text = line.partition("#")[0].strip()
        try:
            if text.startswith("[") and text.endswith("]"):
                section = text[1:-1]
            elif text.startswith("include "):
                name = text.split()[1]
                if not (_MODELS / f"{name}.txt").is_file():
                    raise NivreError(unknown_name("feature model", name, named_models()))
                for included, templates in load_sections(name).items():
                    sections.setdefault(included, []).extend(templates)
            elif text:
                sections.setdefault(section, []).append(parse_template(text))
        except NivreError as error:
            raise InputError(file, number, str(error)) from None
    return sections
