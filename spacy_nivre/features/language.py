"""The feature language: Nilsson's notation, with `+` for conjunctions. See docs/internals."""

import re
from typing import NamedTuple
from urllib.parse import quote, unquote

from spacy_nivre.features.extractor import FIELDS, LINKS, MAX_BIN, PLACES, WALKS
from spacy_nivre.support.errors import NivreError, check_choice, unknown_name

STRUCTURES = ("STACK", "INPUT", "LEFT", "RIGHT", *PLACES)
STEPS = LINKS + WALKS
WHOLE_COLUMNS = ("LEX", "LEMMA", "CPOS", "POS", "MORPH", "PDEPREL")
TAGGER_COLUMNS = ("TAGSET", "ALT", "GUESS")
SEGMENTER_COLUMNS = ("GAP", "HABIT")  # set only while the segmenter runs
BINNED = ("DIST", "NDEPS", "NLDEPS", "NRDEPS")
_OWN = (
    *WHOLE_COLUMNS, *TAGGER_COLUMNS, *FIELDS, *BINNED, "LOWER", "SHAPE", "PREFIX", "SUFFIX", "FEAT",
    "SPLIT", "CANREDUCE", "PREV", "EXISTS", "INPUTARC", "INPUTARCDIR", *SEGMENTER_COLUMNS,
    "VECTOR", "CLUSTER", "LIKE",
)  # fmt: skip
_ALIASES = {"FORM": "LEX", "ORTH": "LEX", "XPOS": "POS", "TAG": "POS", "UPOS": "CPOS",
            "FEATS": "MORPH", "DEPREL": "DEP"}  # fmt: skip
# The tree and the sentence starts are what the parser predicts, so a Doc's are never read.
DOC_ATTRIBUTES = tuple(
    "IS_ALPHA IS_ASCII IS_DIGIT IS_LOWER IS_PUNCT IS_SPACE IS_TITLE IS_UPPER LIKE_URL "
    "LIKE_NUM LIKE_EMAIL IS_STOP IS_OOV_DEPRECATED IS_BRACKET IS_QUOTE IS_LEFT_PUNCT "
    "IS_RIGHT_PUNCT IS_CURRENCY ID NORM LENGTH ENT_IOB ENT_TYPE ENT_ID ENT_KB_ID SPACY "
    "LANG IDX".split()
)
_N_ADDRESSES = {"DIST": 2, "INPUTARC": 2, "CANREDUCE": 0, "PREV": 0}
_MOST_ARGUMENTS = {"PREFIX": 2, "SUFFIX": 2, "SPLIT": 2, "FEAT": 1, "PREV": 1, "CLUSTER": 1}
_MAX_POSITION = 1000


class Address(NamedTuple):
    """Where to find a word: a place in a data structure, and steps from there."""

    structure: str
    position: int = 0
    steps: tuple[str, ...] = ()

    def __str__(self) -> str:
        position = [] if self.structure in ("HEAD", "CHILD") else [str(self.position)]
        return " ".join([self.structure, *position, *self.steps])


class Feature(NamedTuple):
    """One thing that a guide sees: an attribute of the words at some addresses."""

    attribute: str
    addresses: tuple[Address, ...] = ()
    arguments: tuple[str, ...] = ()

    def __str__(self) -> str:
        quoted = ",".join(quote(argument, safe="|[]") for argument in self.arguments)
        name = f"{self.attribute}({quoted})" if self.arguments else self.attribute
        return " ".join([name, *map(str, self.addresses)])


Template = tuple[Feature, ...]


def template_text(template: Template) -> str:
    return " + ".join(map(str, template))


def parse_template(text: str) -> Template:
    return tuple(dict.fromkeys(parse_feature(part) for part in text.split("+")))


def parse_feature(text: str) -> Feature:
    match = re.fullmatch(r"\s*(\w+)(?:\(([^()]*)\))?([-\w\s]*)", text)
    if not match:
        raise NivreError(f"{text.strip()!r} is not a feature. One looks like 'POS STACK 0 lc'.")
    attribute = _ALIASES.get(match[1].upper(), match[1].upper())
    check_choice("attribute", attribute, _OWN + DOC_ATTRIBUTES)
    arguments = tuple(unquote(part.strip()) for part in match[2].split(",")) if match[2] else ()
    words, addresses = match[3].split(), list[Address]()
    wanted = _N_ADDRESSES.get(attribute, 1)
    while words and len(addresses) < wanted:
        addresses.append(_take_address(words, last=len(addresses) + 1 == wanted))
    # MaltParser 0.4's last column is the length of a suffix, or 0 for the whole word.
    if attribute == "LEX" and len(words) == 1 and words[0].isdecimal() and int(size := words.pop()):
        attribute, arguments = "SUFFIX", (size, "LEX")
    if words or len(addresses) != wanted:
        example = " ".join([attribute, *["STACK 0", "INPUT 0"][:wanted]])
        raise NivreError(f"{attribute} takes {wanted} address(es), as in {example!r}.")
    return Feature(attribute, tuple(addresses), _checked_arguments(attribute, arguments))


def _take_address(words: list[str], last: bool) -> Address:
    structure = words.pop(0).upper()
    structure = "LEFTCONTEXT" if structure == "CONTEXT" else structure
    check_choice("data structure", structure, STRUCTURES)
    numbers: list[int] = []
    while words and len(numbers) < 5 and re.fullmatch(r"-?\d+", words[0]):
        numbers.append(int(words.pop(0)))
    position, offset, up, down, across = (*numbers, 0, 0, 0, 0, 0)[:5]
    if min(position, up) < 0 or max(map(abs, numbers), default=0) > _MAX_POSITION:
        raise NivreError(f"a position must be from 0 to {_MAX_POSITION}.")
    # MaltParser 0.4's numeric columns, as the steps that they stand for.
    steps = ["pw"] * -offset + ["fw"] * offset + ["h"] * up
    steps += ["lc"] * -down + ["rc"] * down + ["ls"] * -across + ["rs"] * across
    while words and not words[0].isdecimal() and (last or words[0].upper() not in STRUCTURES):
        steps.append(words.pop(0).lower())
        check_choice("step", steps[-1], STEPS)
    if len(steps) > 20:
        raise NivreError("an address takes at most 20 steps.")
    return Address(structure, position, tuple(steps))


def _checked_arguments(attribute: str, arguments: tuple[str, ...]) -> tuple[str, ...]:
    def number(text: str, low: int, high: int) -> None:
        if not (text.isascii() and text.isdigit() and low <= int(text) <= high):
            raise NivreError(f"{attribute} takes a number from {low} to {high}, not {text!r}.")

    def column(name: str) -> str:
        name = _ALIASES.get(name.upper(), name.upper())
        if name not in WHOLE_COLUMNS:
            raise NivreError(unknown_name("column", name, WHOLE_COLUMNS))
        return name

    if attribute in BINNED:
        for start in arguments:
            number(start, 0, MAX_BIN)
    elif len(arguments) > _MOST_ARGUMENTS.get(attribute, 0):
        raise NivreError(
            f"{attribute} takes at most {_MOST_ARGUMENTS.get(attribute, 0)} arguments."
        )
    elif attribute in ("PREFIX", "SUFFIX"):
        length, *source = arguments or ("1" if attribute == "PREFIX" else "3",)
        number(length, 1, 99)
        return (length, *map(column, source))
    elif attribute == "SPLIT":
        source_name, *separators = arguments or ("MORPH",)
        return (column(source_name), *filter(None, separators))
    elif attribute == "PREV":
        arguments = arguments or ("1",)
        number(arguments[0], 1, 8)
    elif attribute == "CLUSTER":
        arguments = arguments or ("64",)
        number(arguments[0], 2, 1024)
    elif attribute == "FEAT" and not arguments:
        raise NivreError("FEAT needs the name of a morphological feature, as in FEAT(Case).")
    return arguments
