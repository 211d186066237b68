"""A sentence as columns, with the lines that it was read from."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

from spacy_nivre.treebank.layout import Layout

Text = TypeVar("Text", bound=Sized)  # a sentence or a Doc
BLANK = "_"
ROOT = "ROOT"  # the label of a root in a Doc
UNLABELLED = "dep"  # spaCy takes a word with no label to have no head
UNIVERSAL_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()
)
# The relations of Universal Dependencies 2, as the CoNLL 2018 scorer divides them for CLAS.
CONTENT_RELATIONS = frozenset(
    "nsubj obj iobj csubj ccomp xcomp obl vocative expl dislocated advcl advmod discourse nmod "
    "appos nummod acl amod conj fixed flat compound list parataxis orphan goeswith reparandum "
    "root dep".split()
)
UNIVERSAL_RELATIONS = CONTENT_RELATIONS.union("aux cop mark det clf case cc punct".split())


@dataclass(slots=True)
class Passage:
    """The exact text of a sentence, from its comments to the blank lines after it."""

    file: str
    first_line: int
    lines: list[str]  # with their line ends
    word_lines: Sequence[int]  # which of them hold words
    layout: Layout
    encoding: str = "utf-8"
    delimiter: str = ""  # of a CSV file, whose lines were turned into these

    def __reduce__(self) -> tuple[Any, ...]:
        # One string passes between processes far quicker than thousands of lines do.
        text = "\0".join(self.lines)
        rest = (self.word_lines, self.layout, self.encoding, self.delimiter)
        return _passage_from, (self.file, self.first_line, text, len(self.lines), *rest)


def _passage_from(file: str, first_line: int, text: str, n_lines: int, *rest: Any) -> Passage:
    """The reader admits no NUL, so that can part the lines."""
    return Passage(file, first_line, text.split("\0")[:n_lines], *rest)


class Surroundings(NamedTuple):
    """What surrounds a sentence that comes from a Doc or from raw text."""

    doc: str = ""  # which Doc of which file, for messages
    opens: str = ""  # "newdoc" or "newpar", if it is the first of a document or a paragraph
    space_before: str = ""  # at the start of a document
    arcless: bool = False  # its Doc has labels and several words, but not one arc
    silver: bool = False  # its annotation is a teacher model's, and so counts for less than gold
    document: str = ""  # the id of its document, where that is known


NO_SURROUNDINGS = Surroundings()


@dataclass(slots=True)
class Sentence:
    """A sentence's syntactic words, by column. `_` marks a missing value, and head 0 a root."""

    forms: Sequence[str]
    lemmas: Sequence[str]
    upos: Sequence[str]
    xpos: Sequence[str]
    feats: Sequence[str]
    heads: Sequence[int] | None = None
    labels: Sequence[str] | None = None
    gaps: Sequence[str] | None = None  # the whitespace after each word, where there is no origin
    extra: dict[str, Sequence[str]] = field(default_factory=dict)
    origin: Passage | None = None
    surroundings: Surroundings = NO_SURROUNDINGS
    # Where there is no origin: by its first word, each multiword token and the word after its last.
    multiword: Mapping[int, tuple[str, int]] | None = None

    def __len__(self) -> int:
        return len(self.forms)

    @property
    def deprels(self) -> Sequence[str]:
        """The labels, blank if it has none."""
        return self.labels or [BLANK] * len(self)

    def with_tree(self, heads: Sequence[int], labels: Sequence[str]) -> "Sentence":
        """As `dataclasses.replace`, which is several times slower."""
        words = (self.forms, self.lemmas, self.upos, self.xpos, self.feats)
        rest = (self.gaps, self.extra, self.origin, self.surroundings, self.multiword)
        return Sentence(*words, heads, labels, *rest)

    def column(self, source: str) -> Iterable[str]:
        """A column as the parser sees it, which is as a Doc would hold it."""
        if source == "feats":
            return map(normal_feats, self.feats)
        named = {"form": self.forms, "lemma": self.lemmas, "upos": self.upos, "xpos": self.xpos}
        return named.get(source) or self.extra.get(source) or [BLANK] * len(self)

    def place(self, word: int = 0) -> tuple[str, int | None]:
        """The file and line of a word."""
        if self.origin is None or self.surroundings.doc:
            return self.surroundings.doc or "the Docs", None
        return self.origin.file, self.origin.first_line + self.origin.word_lines[word]


@lru_cache(maxsize=1 << 14)
def normal_feats(feats: str) -> str:
    """FEATS in spaCy's spelling: sorted `Name=Value` pairs. An atom `sg` becomes `sg=Yes`."""
    pairs: dict[str, set[str]] = {}
    for atom in feats.split("|"):
        if atom and atom != BLANK:
            name, _, values = atom.partition("=")
            pairs.setdefault(name, set()).update((values.replace("=", ":") or "Yes").split(","))
    joined = sorted(f"{name}={','.join(sorted(values))}" for name, values in pairs.items())
    return "|".join(joined) or BLANK


@lru_cache(maxsize=1 << 14)
def ud_feats(feats: str) -> str:
    """FEATS in the order of Universal Dependencies which, unlike spaCy's, disregards case."""
    pairs = [pair.partition("=") for pair in feats.split("|")]
    atoms = [
        name + sign + ",".join(sorted(values.split(","), key=str.lower))
        for name, sign, values in pairs
    ]
    return "|".join(sorted(atoms, key=str.lower))


@lru_cache(maxsize=1 << 14)
def feats_of(feats: str) -> Mapping[str, str]:
    """Each feature's value, by its name."""
    return dict(atom.split("=", 1) for atom in feats.split("|") if "=" in atom)


def feats_with(feats: str, **values: str | None) -> str:
    """With some features set, or removed by None."""
    merged = {**feats_of(feats), **values}
    return ud_feats("|".join(f"{name}={x}" for name, x in merged.items() if x)) or BLANK


def universal_tag(tag: str) -> str:
    """A coarse tag as a Doc's POS; empty if it is no universal tag, in capitals or lower case."""
    tag = tag.upper() if tag.islower() else tag
    return tag if tag in UNIVERSAL_TAGS else ""


def find_cycle(heads: Sequence[int]) -> int | None:
    """A word that is its own ancestor, counted from 1, if there is one."""
    reached_from = [-1] + [0] * len(heads)
    for start in range(1, len(heads) + 1):
        word = start
        while not reached_from[word]:
            reached_from[word] = start
            word = heads[word - 1]
        if reached_from[word] == start:
            return word
    return None


def fault_of(sentence: Sentence) -> str | None:
    """Why its columns are no sentence, or its heads no tree."""
    words, heads = (sentence.lemmas, sentence.upos, sentence.xpos, sentence.feats), sentence.heads
    if {len(x) for x in (*words, heads or words[0], sentence.deprels)} - {len(sentence) or None}:
        return "no words, or columns of several lengths"
    if heads and not 0 <= min(heads) <= max(heads) <= len(heads):
        return "partly annotated" if -1 in heads else "head out of range"
    return "cycle" if find_cycle(heads or ()) else None


def are_universal(labels: Iterable[str]) -> bool:
    return all(label.partition(":")[0].lower() in UNIVERSAL_RELATIONS for label in labels)


def hold_out(sentences: Sequence[Sentence]) -> tuple[list[Sentence], list[Sentence]]:
    """Nine tenths, and every tenth sentence. Of fewer than ten, the last is held out."""
    last = min(9, len(sentences) - 1)
    kept = [sentence for number, sentence in enumerate(sentences) if number % 10 != last]
    return kept, list(sentences[last::10])


def batches(
    sentences: Iterable[Text], limit: int = 5000, size_of: Callable[[Text], int] = len
) -> Iterator[list[Text]]:
    batch, size = [], 0
    for sentence in sentences:
        batch.append(sentence)
        size += size_of(sentence)
        if size >= limit:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch
