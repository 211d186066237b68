"""A feature model bound to a lexicon's columns and a system's data structures."""

from collections.abc import Iterable, Sequence
from itertools import product

from spacy_nivre.features.extractor import Extractor
from spacy_nivre.features.language import BINNED, Address, Feature, Template
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon
from spacy_nivre.features.templates import Templates
from spacy_nivre.support.saved import saved_as

_DEFAULT_BINS = (0, 1, 2, 3, 4, 5, 7, 10, 15)
PSEUDO_VALUES = ("NOTHING", "NOT_SET", "UNKNOWN")

Read = tuple[str | None, tuple[tuple[str, int, tuple[str, ...]], ...], int, tuple[int, ...]]


@saved_as("feature-space")
class FeatureSpace:
    """What one classifier sees of a state.

    Feature i is called `names[i]` and read by `reads[i]`; `groups` are the templates.
    """

    def __init__(
        self,
        names: Sequence[str],
        reads: Sequence[Read],
        groups: Sequence[Sequence[int]],
        width: int,
    ) -> None:
        self.names, self.reads = tuple(names), tuple(reads)
        self.templates = Templates(groups, len(reads))
        self.extractor = Extractor(reads, width)
        self.fields = {"names": names, "reads": reads, "groups": groups, "width": width}


def bind(
    templates: Iterable[Template],
    lexicon: Lexicon,
    arcs_on_stack: bool = False,
    required: Iterable[Feature] = (),
) -> FeatureSpace:
    """A template that reads a column which the training data never filled is left out.

    `required` features come first and in order. They are extracted even if no template has them.
    """
    names: list[str] = []
    reads: list[Read] = []
    numbers: dict[Read, int] = {}
    for feature in required:
        read = (reads_of(feature, lexicon, arcs_on_stack) or [("EXISTS", (), 0, ())])[0]
        numbers.setdefault(read, len(reads))
        names.append(str(feature))
        reads.append(read)
    groups: dict[tuple[int, ...], None] = {(): None}  # the empty template is the bias
    for template in templates:
        for choice in product(*(reads_of(part, lexicon, arcs_on_stack) for part in template)):
            for feature, read in zip(template, choice):
                if numbers.setdefault(read, len(reads)) == len(reads):
                    names.append(str(feature))
                    reads.append(read)
            groups[tuple(sorted({numbers[read] for read in choice}))] = None
    return FeatureSpace(names, reads, list(groups), lexicon.width)


def reads_of(feature: Feature, lexicon: Lexicon, arcs_on_stack: bool) -> list[Read]:
    addresses = tuple(_plain_address(address, arcs_on_stack) for address in feature.addresses)
    columns = lexicon.columns_of(feature)
    if columns is not None:
        attribute = feature.attribute if feature.attribute.startswith("INPUTARC") else None
        return [(attribute, addresses, column, ()) for column in columns]
    bins: tuple[int, ...] = ()
    if feature.attribute in BINNED:
        bins = tuple(sorted(set(map(int, feature.arguments)))) or _DEFAULT_BINS
    elif feature.attribute == "PREV":
        bins = (4 * (int(feature.arguments[0]) - 1),)
    return [(feature.attribute, addresses, 0, bins)]


def _plain_address(address: Address, arcs_on_stack: bool) -> tuple[str, int, tuple[str, ...]]:
    """LEFT and RIGHT count outwards from the pair that an arc would join, wherever it stands."""
    structure, position, steps = address
    if structure == "LEFT":
        return "STACK", position + arcs_on_stack, steps
    if structure == "RIGHT":
        position -= arcs_on_stack
        return ("INPUT", position, steps) if position >= 0 else ("STACK", 0, steps)
    return structure, position, steps


def value_text(
    read: Read,
    value: int,
    lexicon: Lexicon,
    labels: Sequence[str],
    moves: Sequence[str],
    full_tags: Sequence[str] = (),
) -> str:
    """A feature's value as a person would write it."""
    attribute, _, column, bins = read
    tags = lexicon.values_of(lexicon.column_of(Feature("CPOS"), -1))
    computed = {number: name for name, number in lexicon.computed.items()}
    attribute = attribute or computed.get(column)
    if attribute == "PREV" and value:
        return moves[value - 1]
    if attribute in ("NLEFT", "NRIGHT") and value:
        return str(value - 1)
    if attribute in ("LLABELS", "RLABELS", "LTAGS", "RTAGS", "TAGSET") and value:
        members = [*(labels if attribute.endswith("LABELS") else tags)[:30], "…"]
        return "{" + ",".join(name for bit, name in enumerate(members, 1) if value >> bit & 1) + "}"
    if value < FIRST_VALUE:
        return PSEUDO_VALUES[value]
    choices: dict[str | None, Sequence[str]] = {
        "DEP": labels,
        "ALT": tags,
        "GUESS": full_tags,
        "CANREDUCE": ("no", "yes"),
        "EXISTS": ("no", "yes"),
        "INPUTARC": ("left", "right"),
        "INPUTARCDIR": ("root", "left", "right"),
        **dict.fromkeys(BINNED, ("0+", *(f"{start}+" for start in bins))),
    }
    known = choices.get(attribute) or lexicon.values_of(column)
    number = value - FIRST_VALUE
    return known[number] if number < len(known) else str(number)
