"""A MaltParser option file, as settings of ours."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.config.settings import Settings
from spacy_nivre.features.language import Feature, Template, parse_feature, template_text
from spacy_nivre.features.malt_xml import (
    ALGORITHMS,
    COLUMNS,
    Element,
    malt_address,
    malt_structures,
    parse_xml,
)
from spacy_nivre.features.model import Features
from spacy_nivre.formats.streams import read_text
from spacy_nivre.guides.guide import Guide
from spacy_nivre.guides.svm.kernel import Kernel
from spacy_nivre.guides.svm.linear import Linear
from spacy_nivre.guides.trees.divided import Divided
from spacy_nivre.guides.trees.tree import GAIN_RATIO, Tree
from spacy_nivre.support.errors import InputError, NivreError, check_choice

_KERNELS = {"0": "linear", "1": "poly", "2": "rbf", "3": "sigmoid"}
_MARKING = {
    "none": "lift",
    "baseline": "lift",
    "head": "head",
    "path": "path",
    "head+path": "head+path",
}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LEARNERS: dict[str, Guide] = {  # with MaltParser's defaults
    "liblinear": Linear(cost=0.1, tolerance=0.1, min_count=1, prune=0, rounds=0),
    "libsvm": Kernel("poly", degree=2, gamma=0.2, coef0=0.0, cost=1.0, tolerance=1.0, split=None),
}
_FLAG = re.compile(r"-[A-Za-z]\w*")


def _number(text: str) -> float:
    """A finite number, in any way that Java writes one."""
    try:
        plain = re.sub(r"(?<=[\d.])[dDfF]$", "", text)
        number = float.fromhex(plain) if "x" in text.lower() else float(plain)
    except (ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise NivreError(f"{text!r} is not a number.")
    return number


def _integer(text: str) -> int:
    if not (number := _number(text)).is_integer():
        raise NivreError(f"{text!r} is not a whole number.")
    return int(number)


def _one_of(kind: str, meanings: Mapping[str, Any], text: str) -> Any:
    check_choice(kind, text, meanings)
    return meanings[text]


_FLAGS: dict[str, dict[str, tuple[str, Callable[[str], Any]]]] = {
    "liblinear": {
        "-s": ("solver", _integer),
        "-c": ("cost", _number),
        "-e": ("tolerance", _number),
    },
    "libsvm": {
        "-t": ("kernel", partial(_one_of, "kernel", _KERNELS)),
        "-d": ("degree", _integer),
        "-g": ("gamma", _number),
        "-r": ("coef0", _number),
        "-c": ("cost", _number),
        "-e": ("tolerance", _number),
    },
}


class _Option(NamedTuple):
    """An <option> that has a value."""

    group: str
    name: str
    value: str
    line: int


class _Options:
    """The options of a file that have not been converted yet."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.left = list(_options_in(parse_xml(str(path), read_text(path))))

    def find(self, name: str, group: str | None = None) -> _Option | None:
        """The last of that name, which overrides any other."""
        found = [each for each in self.left if each.name == name and group in (None, each.group)]
        return found[-1] if found else None

    @contextmanager
    def taking(self, name: str, default: str = "") -> Iterator[str]:
        """Gives an option's value. An error in the block is reported at the option's line."""
        if option := self.find(name):
            self.left.remove(option)
        try:
            yield option.value if option else default
        except InputError:
            raise
        except NivreError as error:
            raise InputError(self.path, option and option.line, f"{name}: {error}") from None

    def choice(self, name: str, default: str, known: Collection[str]) -> str:
        with self.taking(name, default) as value:
            check_choice("value", value, known)
        return value

    def truth(self, name: str) -> bool:
        with self.taking(name, "false") as value:
            return _one_of("truth value", _TRUTHS, value.lower())

    def apply(self, name: str, guide: Any, setting: str, read: Callable[[str], Any]) -> Any:
        """The guide, with the option's value as one of its settings if the option is given."""
        with self.taking(name) as value:
            return replace(guide, **{setting: read(value)}) if value else guide


def _options_in(element: Element, group: str = "") -> Iterator[_Option]:
    if element.tag == "option" and (value := element.attributes.get("value", "").strip()):
        yield _Option(group, element.attributes.get("name", ""), value, element.line)
    for child in element.children:
        yield from _options_in(child, element.attributes.get("groupname", group))


def convert_options(path: Path) -> tuple[Settings, list[str]]:
    """The settings, and the options that have no counterpart in them."""
    options = _Options(path)
    if not options.left:
        raise InputError(path, None, "there is no <option> here. Is it a MaltParser option file?")
    algorithm = "nivreeager"
    # Winblad's Appendix B gives the algorithm under the name "c".
    if (short := options.find("c")) and short.value in ALGORITHMS:
        algorithm = options.choice("c", algorithm, ALGORITHMS)
    algorithm = options.choice("parsing_algorithm", algorithm, ALGORITHMS)
    learner, unused = _learner(options)
    values = {
        "system": ALGORITHMS[algorithm],
        "guide": _divide(learner, options, ALGORITHMS[algorithm]),
        "features": _features(options, algorithm, learner),
        "tagger": "doc",
        "projectivize": _MARKING[options.choice("marking_strategy", "none", _MARKING)],
        "labelling": "joint",
    }
    return make_settings(values), unused + [f"{each.name} = {each.value}" for each in options.left]


def _learner(options: _Options) -> tuple[Guide, list[str]]:
    """The guide, and the flags that have no counterpart in it."""
    name = options.choice("learner", "liblinear", _LEARNERS)
    settings, unused = {}, []
    own = f"{name}_options"
    with options.taking(own if options.find(own) else "options") as text:
        for flag, value in _flags(text):
            if flag in _FLAGS[name]:
                setting, read = _FLAGS[name][flag]
                try:
                    settings[setting] = read(value)
                except NivreError as error:
                    raise NivreError(f"after {flag}, {error}") from None
            elif (name, flag, value) != ("libsvm", "-s", "0"):
                unused.append(f"{name} {flag} {value}".strip())
        if settings.get("solver", 4) == 4:
            settings.pop("solver", None)
        else:
            settings["multiclass"] = "one-against-all"
        return replace(_LEARNERS[name], **settings), unused  # type: ignore[type-var]


def _flags(text: str) -> Iterator[tuple[str, str]]:
    """Each flag and its value, which is empty if it has none."""
    words = text.replace("_", " ").split()
    while words:
        if not _FLAG.fullmatch(flag := words.pop(0)):
            raise NivreError(f"expected a flag such as -c, but found {flag!r}.")
        yield flag, words.pop(0) if words and not _FLAG.fullmatch(words[0]) else ""


def _divide(guide: Guide, options: _Options, system: str) -> Guide:
    def features(columns: str, structures: str) -> list[str]:
        with options.taking(structures) as text:
            places = [malt_address(place, system) for place in text.split("@")] if text else []
            for place in places:
                parse_feature(f"EXISTS {place}")  # for the language's own checks
        with options.taking(columns) as text:
            names = text.split("@")
            if len(names) != len(places):
                raise NivreError(f"{structures} must list as many items.")
            for name in names:
                check_choice("column", name, COLUMNS)
        return [str(Feature(COLUMNS[name], (place,))) for name, place in zip(names, places)]

    automatic = options.truth("tree_automatic_split_order")
    if automatic or options.find("tree_split_columns"):
        order = GAIN_RATIO if automatic else features("tree_split_columns", "tree_split_structures")
        depth, force = Tree.depth if automatic else len(order), options.truth("tree_force_divide")
        tree = Tree(
            guide, order, depth, min_leaf=50, min_improvement=0.0, folds=2, force_root=force
        )
        tree = options.apply("tree_split_threshold", tree, "min_leaf", _integer)
        tree = options.apply("tree_min_improvement_to_divide", tree, "min_improvement", _number)
        return options.apply("tree_number_of_cross_validation_divisions", tree, "folds", _integer)
    if options.find("data_split_column"):
        divided = Divided(guide, features("data_split_column", "data_split_structure")[0], 50)
        return options.apply("data_split_threshold", divided, "threshold", _integer)
    return guide


def _features(options: _Options, algorithm: str, learner: Guide) -> Features:
    """The features block. A default model or an existing file is copied in; any other is named."""
    system = ALGORITHMS[algorithm]
    with options.taking("features", algorithm) as name:
        if name in ALGORITHMS:
            if malt_structures(ALGORITHMS[name]) != malt_structures(system):
                raise NivreError(
                    f"the model {name} reads structures that {algorithm} does not have."
                )
            templates, _ = Features(name).load(system, learner.feature_variant)
            if (layout := options.find("format", "input")) and Path(layout.value).stem == "conllu":
                options.left.remove(layout)
                templates = list(map(_with_coarse_tags, templates))
            return Features(None, list(map(template_text, templates)))
        file = next(
            (path for path in (options.path.parent / name, Path(name)) if path.is_file()), None
        )
        if file is None:
            return Features(name)
        transitions, labels = Features(str(file)).load(system)
    own_labels = [] if labels == transitions else list(map(template_text, labels))
    return Features(None, list(map(template_text, transitions)), own_labels)


def _with_coarse_tags(template: Template) -> Template:
    """MaltParser's defaults for CoNLL-U read UPOS where those for CoNLL-X read the fine tag."""
    return tuple(f._replace(attribute="CPOS") if f.attribute == "POS" else f for f in template)
