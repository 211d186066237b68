"""Lines of any column format to sentences, with every check on their form."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import compress, islice, pairwise

from spacy_nivre.formats.conll.cells import tidy_columns
from spacy_nivre.formats.conll.columns import detect_layout, is_heading
from spacy_nivre.formats.streams import count_lines, split_lines
from spacy_nivre.support.errors import InputError, NivreError, SentenceError
from spacy_nivre.support.string_table import StringTable
from spacy_nivre.treebank.layout import Layout, is_quoted
from spacy_nivre.treebank.partial import NO_HEAD
from spacy_nivre.treebank.sentence import BLANK, Passage, Sentence, find_cycle

MAX_SENTENCE = 1_000_000  # lines
_NOT_A_WORD = re.compile(r"[0-9]+(-|\.(?!0+$))[0-9]+")  # a multiword token, or an empty node
_SAMPLE_LINES = 500
_PASSAGE_SIZE, _USUAL_TAIL = 300_000, 10_000  # characters


def passages(
    file: str, blocks: Iterable[str], format: str | None, encoding: str
) -> Iterator[Passage]:
    """A file's text in runs of whole sentences, which can be worked on apart. A block is whole
    lines. A passage's lines are left joined: see `in_lines`."""
    text, first_line, layout, least = "", 1, None, _PASSAGE_SIZE
    for block in blocks:
        text += block
        if len(text) < least:
            continue
        layout = layout or _layout_of(file, split_lines(text), format)
        if cut := _last_cut_in(text, layout):
            yield Passage(file, first_line, [whole := text[:cut]], (), layout, encoding)
            text, first_line, least = text[cut:], first_line + count_lines(whole), _PASSAGE_SIZE
        elif count_lines(text) > MAX_SENTENCE:
            cause = f"the sentence has over {MAX_SENTENCE:,} lines. Blank lines part sentences."
            raise InputError(file, first_line, cause)
        else:
            least = 2 * len(text)  # or a long sentence would take quadratic time
    layout = layout or _layout_of(file, split_lines(text), format)
    yield Passage(file, first_line, [text], (), layout, encoding)


def in_lines(passage: Passage) -> Passage:
    """The same, with a string for each line."""
    return replace(passage, lines=split_lines("".join(passage.lines)))


def _layout_of(file: str, lines: list[str], format: str | None) -> Layout:
    words = islice((line for line in lines if line[0] not in "#\r\n"), _SAMPLE_LINES)
    try:
        return detect_layout([*lines[:_SAMPLE_LINES], *words], format)
    except NivreError as error:
        raise InputError(file, 1, str(error)) from None


def _last_cut_in(text: str, layout: Layout) -> int:
    """The last place after a blank line that has words on both sides, or 0."""
    for size in (_USUAL_TAIL, len(text)):
        # The first line of a tail may be cut short.
        lines, words_follow = split_lines(text[-size:])[size < len(text) :], False
        for number in range(len(lines) - 1, 0, -1):
            words_follow = words_follow or not _is_aside(lines[number], layout)
            if words_follow and lines[number - 1].isspace() and not _goes_on(lines, number, layout):
                if not all(_is_aside(line, layout) for line in reversed(lines[:number])):
                    return len(text) - sum(map(len, lines[number:]))
                break
    return 0


def _goes_on(lines: list[str], after: int, layout: Layout) -> bool:
    """Whether the word after a blank line has the next ID of the sentence before it."""
    line = lines[after]
    if line[:2] == "1\t" or line[0] == "#" or layout.columns[0] != "ID":
        return False
    before = next((lines[n] for n in range(after - 1, -1, -1) if not lines[n].isspace()), "")
    last, first = (re.match(r'\s*"?([0-9]{1,9})', each) for each in (before, line))
    return bool(last and first and int(last[1]) and int(first[1]) == int(last[1]) + 1)


def sentences_in(
    passage: Passage,
    with_trees: bool,
    reject: Callable[[SentenceError], None],
    partial: bool = False,
) -> Iterator[Sentence]:
    """Without `with_trees`, heads and labels are about to be replaced, so they are not read."""
    cells = StringTable()
    for origin in _paragraphs(in_lines(passage)):
        try:
            sentence = build_sentence(origin, with_trees, partial, cells)
        except SentenceError as error:
            reject(error)
            continue
        if sentence is not None:
            yield sentence
        elif all(_is_aside(line, origin.layout) for line in origin.lines):
            raise InputError(passage.file, 1, "the file holds no sentences.")
        else:
            cause = "this sentence has only multiword tokens or empty nodes, and no word."
            reject(SentenceError(origin.file, origin.first_line, cause, "no words"))


def _paragraphs(passage: Passage) -> Iterator[Passage]:
    """One for each sentence. Lines with no word go with the sentence after them, or the last."""
    lines, layout = passage.lines, passage.layout
    blanks = compress(range(1, len(lines)), map(str.isspace, lines))
    starts = (after for after in blanks if not lines[after].isspace())
    edges = [0, *(after for after in starts if not _goes_on(lines, after, layout)), len(lines)]
    ends = [
        end
        for start, end in pairwise(edges)
        if (end - start > 1 and lines[end - 2][0].isdigit())
        or not all(_is_aside(line, layout) for line in lines[start:end])
    ]
    for start, end in pairwise([0, *ends[:-1], len(lines)]):
        first_line = passage.first_line + start
        yield Passage(passage.file, first_line, lines[start:end], (), layout, passage.encoding)


def _is_aside(line: str, layout: Layout) -> bool:
    """Whether a line is blank, a comment or a heading."""
    if line[0].isdigit() or line.isspace():
        return line.isspace()
    text = line.lstrip("\ufeff")
    if not text or text.isspace():
        return True
    if text[0] == "#" and text[1:2] == " " and not layout.spaced:
        return True
    cells = layout.split(text)
    if not cells[0].startswith(("#", '"#')):
        return is_heading(cells)
    if layout.columns[0] == "ID":
        return True
    # With no word numbers, "#" may be a word: it is one if the line fits the columns.
    head = layout.index("HEAD")
    fits = len(cells) == len(layout.columns)
    return not fits or (head is not None and not re.fullmatch(r"\d+|_", cells[head]))


def build_sentence(
    origin: Passage,
    with_trees: bool = True,
    partial: bool = False,
    cells: StringTable | None = None,
) -> Sentence | None:
    """None if the lines hold no word. Cells that repeat share their strings in `cells`."""
    columns = _clean_columns(origin, cells or StringTable()) or _checked_columns(origin)
    if not columns:
        return None
    first, last = origin.word_lines[0], origin.word_lines[-1]
    if last - first >= len(origin.word_lines):
        for number in (n for n in range(first, last) if origin.lines[n].isspace()):
            cause = "this blank line lies inside a sentence, whose IDs go on after it. Delete it."
            raise SentenceError(origin.file, origin.first_line + number, cause, "blank line inside")
    named = dict(zip(origin.layout.columns, columns))
    for name in ("FORM", "LEMMA", "XPOS", "FEATS") if origin.layout.open_ended else ():
        if "*" + name in named:
            pairs = zip(named[name], named["*" + name])
            named[name] = tuple(spare if value == BLANK else value for value, spare in pairs)
    blanks = (BLANK,) * len(columns[0])
    sentence = Sentence(
        named["FORM"],
        named.get("LEMMA", blanks),
        named.get("UPOS", blanks),
        named.get("XPOS", blanks),
        named.get("FEATS", blanks),
        origin=origin,
    )
    if "PHEAD" in named:
        sentence.extra = {"PHEAD": named["PHEAD"], "PDEPREL": named["PDEPREL"]}
    heads, labels = named.get("HEAD", blanks), named.get("DEPREL", blanks)
    digits = "".join(heads)
    if not (digits.isascii() and digits.isdigit()):
        for word, head in enumerate(heads):
            if head != BLANK and not (head.isascii() and head.isdigit()):
                raise _fault(sentence, word, "bad head", f"HEAD is {head!r}, not a word's number.")
    if with_trees and heads != blanks:
        _add_tree(sentence, heads, labels, partial)
    return sentence


def _clean_columns(origin: Passage, cells: StringTable) -> list[tuple[str, ...]] | None:
    """The quick way, for a tidy sentence of ten columns."""
    lines = origin.lines
    if not origin.layout.has_ten_columns:
        return None
    found = tidy_columns(lines, cells)
    if not found or not found[0] or is_quoted(lines[found[0][0]]):
        return None
    origin.word_lines = found[0]
    return found[1]


def _checked_columns(origin: Passage) -> list[tuple[str, ...]]:
    layout, width = origin.layout, len(origin.layout.columns)
    id_column, form_column = layout.index("ID"), layout.columns.index("FORM")
    rows: list[list[str]] = []
    word_lines = []
    for number, line in enumerate(origin.lines):
        if _is_aside(line, layout):
            continue
        cells = layout.split(line)
        place = (origin.file, origin.first_line + number)
        if len(cells) < width <= line.count("\t") + 1:
            cells += [""] * (width - len(cells))
        if len(cells) < width or (len(cells) > width and not layout.open_ended):
            cause = f"found {len(cells)} columns, but this {layout.format} file has {width}."
            if layout.spaced or (" " in line and "\t" not in line):
                cause += " Part the columns with tabs."
            raise SentenceError(*place, cause, "wrong number of columns")
        if id_column is not None and cells[id_column] != str(len(rows) + 1):
            if _NOT_A_WORD.fullmatch(cells[id_column]):
                continue
            cause = f"the word's ID is {cells[id_column]!r}, but {len(rows) + 1} comes next."
            if cells[id_column] == "1":
                cause += " A blank line must come before a new sentence."
            raise SentenceError(*place, cause, "gap in the IDs")
        if not cells[form_column]:
            raise SentenceError(*place, "the word's FORM is empty.", "empty word")
        rows.append([cell or BLANK for cell in cells[:width]])
        word_lines.append(number)
    origin.word_lines = word_lines
    return list(zip(*rows))


def _add_tree(
    sentence: Sentence, heads: Sequence[str], labels: Sequence[str], partial: bool
) -> None:
    if BLANK in heads and not partial:
        cause = "this word has no HEAD, but others in its sentence have."
        raise _fault(sentence, heads.index(BLANK), "partly annotated", cause)
    numbers = [NO_HEAD if head == BLANK else int(head[:18]) for head in heads]
    if max(numbers) > len(numbers):
        word = numbers.index(max(numbers))
        cause = f"HEAD is {heads[word]}, out of range in a sentence of {len(numbers)} words."
        if sentence.origin and "ID" not in sentence.origin.layout.columns:
            cause += " If a blank line cuts the sentence in two, delete it."
        raise _fault(sentence, word, "head out of range", cause)
    if looped := find_cycle([max(head, 0) for head in numbers] if partial else numbers):
        cause = f"word {looped} is its own ancestor: the heads form a cycle."
        raise _fault(sentence, looped - 1, "cycle", cause)
    sentence.heads = numbers
    if any(label != BLANK for label in labels):
        sentence.labels = labels


def _fault(sentence: Sentence, word: int, kind: str, cause: str) -> SentenceError:
    return SentenceError(*sentence.place(word), cause, kind, sentence.forms)
