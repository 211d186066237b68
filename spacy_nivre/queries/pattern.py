"""Reads a pattern, in a subset of Grew's notation (Guillaume 2021). docs/documents.md lists it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

from spacy_nivre.support.errors import NivreError, unknown_name

FIELDS = ("form", "lemma", "upos", "xpos", "label")
ANY_WORD = "*"
_ALIASES = {"deprel": "label", "word": "form"}
_NAME, _VALUE = r"[^\W\d]\w*", r"[\w:@$'’+]+(?:[-.][\w:@$+]+)*"
_FEATURE = rf"{_NAME}(?:\[\w+\])?"
_STRING = r'"(?:[^"\\]|\\.)*"'
_SPACE = re.compile(r"(?:[ \t\r]|%.*)*")
_ORDERS = {"<<": "<<", "<": "<", ">>": "<<", ">": "<"}


class Test(NamedTuple):
    """Of a field or a feature. With no `values` or `shapes`, it asks only whether there is one."""

    name: str
    values: frozenset[str] = frozenset()
    shapes: tuple[re.Pattern[str], ...] = ()
    is_negated: bool = False


class Link(NamedTuple):
    """Of two words: an arc `->`, a path `->>`, an order `<` or `<<`, or `=` or `<>` of `names`."""

    first: str
    kind: str
    second: str
    label: Test | None = None
    names: tuple[str, ...] = ()


@dataclass
class Block:
    """Clauses that must all hold. A word passes a choice if it passes all of any of its lists."""

    words: dict[str, list[list[list[Test]]]] = field(default_factory=dict)  # each one's choices
    links: list[Link] = field(default_factory=list)


class Pattern(NamedTuple):
    """A match is one of `required` that none of `forbidden` extends."""

    required: Block
    forbidden: list[Block]

    def tests(self) -> list[Test]:
        blocks = [self.required, *self.forbidden]
        choices = [choice for x in blocks for own in x.words.values() for choice in own]
        labels = [link.label for x in blocks for link in x.links if link.label]
        return [*(test for choice in choices for tests in choice for test in tests), *labels]


def field_name(name: str) -> str:
    """A feature of the morphology starts with a capital."""
    name = _ALIASES.get(name, name)
    if name not in FIELDS and not name[:1].isupper():
        raise NivreError(unknown_name("field", name, FIELDS) + " A feature has a capital: Number.")
    return name


class _Parser:
    """Descends through the text, which it reads once."""

    def __init__(self, text: str) -> None:
        self.text, self.place = text, 0

    def fail(self, cause: str, place: int | None = None) -> NoReturn:
        before = self.text[: self.place if place is None else place].split("\n")
        line, column = self.text.split("\n")[len(before) - 1], len(before[-1])
        where = f"line {len(before)}, " * ("\n" in self.text) + f"column {column + 1}"
        raise NivreError(f"the pattern is wrong at {where}: {cause}\n  {line}\n  {' ' * column}^")

    def take(self, shape: str) -> str:
        self.place = _SPACE.match(self.text, self.place).end()  # type: ignore[union-attr]
        found = re.compile(shape).match(self.text, self.place)
        self.place = found.end() if found else self.place
        return found[0] if found else ""

    def expect(self, shape: str, wanted: str) -> str:
        return self.take(shape) or self.fail(f"expected {wanted}.")

    def pattern(self) -> Pattern:
        pattern = Pattern(Block(), [])
        while self._has_more():
            if self.take(r"pattern\s*\{"):
                self.block(pattern.required)
            elif self.take(r"without\b"):
                self.expect(r"\s*\{", "{ after `without`")
                pattern.forbidden.append(self.block(Block()))
            elif self.take(r"(?:with|global|meta)\s*\{"):
                self.fail("of Grew's blocks, only `pattern` and `without` are known here.")
            else:
                self.clause(pattern.required)
        if not pattern.required.words:
            self.fail("it names no word. Try V [upos=VERB].")
        return pattern

    def _has_more(self) -> bool:
        while self.take("[;\n]"):
            pass
        return self.place < len(self.text)

    def block(self, block: Block) -> Block:
        while self._has_more() and self.text[self.place] != "}":
            self.clause(block)
        self.expect("}", "} to close the block")
        return block

    def word(self, block: Block, may_be_any: bool = False) -> str:
        if may_be_any and self.take(r"\*"):
            return ANY_WORD
        name = self.expect(_NAME, "a name for a word, such as V")
        block.words.setdefault(name, [])
        return name

    def clause(self, block: Block) -> None:
        first = self.word(block, may_be_any=True)
        if self.take("->>") if first != ANY_WORD else "":
            block.links.append(Link(first, "->>", self.word(block)))
        elif arrow := self.take(r"->|-\["):
            label = self.label() if arrow == "-[" else None
            block.links.append(Link(first, "->", self.word(block, first != ANY_WORD), label))
        elif first == ANY_WORD:
            self.fail("expected an arc after *.")
        elif order := self.take("<<|>>|<|>"):
            ends = [first, self.word(block)][:: 1 if order[0] == "<" else -1]
            block.links.append(Link(ends[0], _ORDERS[order], ends[1]))
        elif self.take(r"\."):
            self.comparison(block, first)
        else:
            self.expect(r"\[", "[ for the word's features, an arc such as -[obj]->, or <")
            block.words[first].append(choice := [self.tests()])
            while self.take(r"\|\s*\["):
                choice.append(self.tests())
        if not self.take("[;\n]") and not re.match(r"}|without\b|$", self.text[self.place :]):
            self.fail("expected ; before the next clause.")

    def name(self) -> str:
        name = self.expect(_FEATURE, "a field or a feature, such as lemma or Number")
        try:
            return field_name(name)
        except NivreError as error:
            self.fail(str(error), self.place - len(name))

    def tests(self) -> list[Test]:
        tests = list[Test]()
        while not self.take(r"\s*\]"):
            if tests:
                self.expect(r",\s*", "a comma or ]")
            if self.take("!"):
                tests.append(Test(self.name(), is_negated=True))
                continue
            name, sign = self.name(), self.take("=|<>")
            tests.append(self.values(name, sign == "<>") if sign else Test(name))
        return tests

    def values(self, name: str, is_negated: bool) -> Test:
        values, shapes = set[str](), list[re.Pattern[str]]()
        while not (values or shapes) or self.take(r"\|"):
            if shape := self.take(f"re{_STRING}"):
                try:
                    shapes.append(re.compile(shape[3:-1]))
                except re.error as error:
                    self.fail(
                        f"the regular expression is wrong: {error.msg}.", self.place - len(shape)
                    )
            elif string := self.take(_STRING):
                values.add(re.sub(r"\\(.)", r"\1", string[1:-1]))
            else:
                values.add(self.expect(_VALUE, 'a value. Put one with marks in "quotes"'))
        return Test(name, frozenset(values), tuple(shapes), is_negated)

    def label(self) -> Test:
        with_subtypes = self.take(r"1\s*=")
        test = self.values("label", bool(self.take(r"\^")))
        if with_subtypes:
            shapes = [re.compile(f"{re.escape(each)}:.*") for each in test.values]
            test = test._replace(shapes=(*test.shapes, *shapes))
        self.expect(r"\]->", "]-> to close the arc")
        return test

    def comparison(self, block: Block, first: str) -> None:
        name, sign = self.name(), self.expect("=|<>", "= or <>")
        if second := self.take(rf"{_NAME}\.(?=[^\W\d])")[:-1]:
            block.words.setdefault(second, [])
            block.links.append(Link(first, sign, second, names=(name, self.name())))
        else:
            block.words[first].append([[self.values(name, sign == "<>")]])


def read_pattern(text: str) -> Pattern:
    return _Parser(text).pattern()
