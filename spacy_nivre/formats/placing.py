"""Parsed sentences by column, from text or a treebank, with the ids and offsets that place them."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import accumulate, groupby
from typing import Any, cast

import numpy as np

from spacy_nivre.formats.conll.escaping import as_cell
from spacy_nivre.formats.conll.reading import SentenceError, build_sentence, in_lines, sentences_in
from spacy_nivre.formats.conll.rendering import format_sentence
from spacy_nivre.formats.conll.tidy import columns_of, head_rows, read_tidy
from spacy_nivre.formats.streams import STANDARD_INPUT
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.string_table import StringTable
from spacy_nivre.treebank.batch import COLUMNS, Batch
from spacy_nivre.treebank.sentence import Passage, Sentence, batches
from spacy_nivre.treebank.surface import surface_of

_COMMENT = re.compile(r"\ufeff?#\s*(newdoc|sent_id)\b\s*(?:id\b)?\s*=?\s*(.*)")
_OPENING = re.compile(r"^\ufeff?(#\s*newdoc\b.*\n)?", re.MULTILINE)
_SPACES = re.compile(r"(\d+)\S*\t.*\bSpaces(?:After|Before)=")
_ESCAPE = re.compile(r"\\(?:u....|.)")


@dataclass
class Parsed:
    """Many sentences. A row is a word."""

    columns: Mapping[str, Sequence[str]]  # by the names in COLUMNS
    heads: np.ndarray  # as rows; a root heads itself
    offsets: np.ndarray  # of the sentences
    documents: list[str]  # each sentence's document's id
    names: list[str]  # each sentence's own
    spans: np.ndarray | None  # each word's start and end in its document, as two rows
    sentence: Callable[[int], Sentence]

    def conllu(self, number: int, opens: bool) -> str:
        """One sentence. If it `opens` an excerpt of its document, it names that."""
        text = format_sentence(self.sentence(number), "conllu", self.names[number])
        opening = f"# newdoc id = {as_cell(self.documents[number])}\n" * opens
        return _OPENING.sub(lambda _: opening, text, count=1)


class Placer:
    """Reads parsed things in order, and keeps count of where they are.

    A treebank's offsets are in the text that its record of spaces gives. That takes time, so they
    are found only if it `locates`.
    """

    def __init__(self, reject: Callable[[SentenceError], None], locates: bool) -> None:
        self._reject, self._locates = reject, locates
        self._file = self._document = ""
        self._n_sentences = self._position = 0

    def read(self, items: Iterable[Batch | Passage | Sentence]) -> Iterator[Parsed]:
        run: Any
        for kind, run in groupby(items, type):
            if kind is Sentence:
                yield from map(self._of_sentences, batches(run))
            else:
                yield from filter(
                    None, map(self._of_passage if kind is Passage else self._of_text, run)
                )

    def _next_name(self, given: str = "") -> str:
        self._n_sentences += 1
        return given or str(self._n_sentences)

    def _of_text(self, table: Batch) -> Parsed:
        documents, self._file, surroundings = [], "", table.surroundings()
        for token in table.owners[table.offsets[:-1]].tolist():
            if token in surroundings:
                self._document = surroundings[token].document or STANDARD_INPUT
            documents.append(self._document)
        names = [self._next_name() for _ in documents]
        spans, columns = table.spans(), {name: table.column(name) for name in COLUMNS}
        every = cache(lambda: list(table.sentences()))
        return Parsed(
            columns, table.heads, table.offsets, documents, names, spans, lambda n: every()[n]
        )

    def _place(self, file: str, comments: Iterable[str]) -> str:
        """Follows a sentence's comments, and returns its id."""
        found = {x[1]: x[2] for x in map(_COMMENT.match, comments) if x}
        if file != self._file or "newdoc" in found:
            self._document = found.get("newdoc", "").strip() or file
            self._file, self._position = file, 0
        return self._next_name(found.get("sent_id", "").strip())

    def _of_passage(self, passage: Passage) -> Parsed | None:
        tidy = None if self._locates else read_tidy(passage)
        if tidy is None or (heads := head_rows(tidy)) is None:
            sentences = list(sentences_in(passage, True, self._reject))
            return self._of_sentences(sentences) if sentences else None
        word_lines, offsets, passage = tidy.word_lines, tidy.offsets, in_lines(passage)
        lines, documents, names = passage.lines, [], []
        # Each sentence's comments lie between its first word and the last word before it.
        ends = [0, *(word_lines[offsets[1:] - 1] + 1).tolist()]
        for start, end in zip(ends, word_lines[offsets[:-1]].tolist()):
            names.append(self._place(passage.file, lines[start:end]))
            documents.append(self._document)
        sentence = partial(_sentence_at, passage, ends)
        return Parsed(
            columns_of(tidy, COLUMNS, StringTable()),
            heads,
            offsets,
            documents,
            names,
            None,
            sentence,
        )

    def _of_sentences(self, sentences: list[Sentence]) -> Parsed:
        documents, names, heads, spans = [], [], list[int](), list[tuple[int, int]]()
        for each in sentences:
            if each.heads is None:
                raise InputError(*each.place(), "this sentence has no heads. Parse it first.")
            names.append(self._place(*_file_and_comments(each, self._file)))
            documents.append(self._document)
            first = len(heads) - 1
            heads += [first + (head or word) for word, head in enumerate(each.heads, 1)]
            spans += self._spans(each) if self._locates else ()
        fields = ("forms", "lemmas", "upos", "xpos", "feats", "deprels")
        cells = [[cell for x in sentences for cell in getattr(x, name)] for name in fields]
        offsets = np.cumsum([0, *map(len, sentences)])
        located = np.array(spans).T if self._locates else None
        words = (dict(zip(COLUMNS, cells)), np.array(heads), offsets)
        return Parsed(*words, documents, names, located, sentences.__getitem__)  # type: ignore[arg-type]

    def _spans(self, sentence: Sentence) -> Iterator[tuple[int, int]]:
        surface, (before, after) = surface_of(sentence), _unusual_spaces(sentence)
        for token, first, end in surface.tokens:
            start = self._position + before.get(first, 0)
            words = sentence.forms[first:end]
            if "".join(words) == token:
                edges = list(accumulate(map(len, words), initial=start))
                yield from zip(edges, edges[1:])  # noqa: RUF007
            else:
                yield from [(start, start + len(token))] * len(words)
            self._position = start + len(token) + after.get(first, surface.spaces[end - 1])


def _sentence_at(passage: Passage, ends: list[int], number: int) -> Sentence:
    def blank_after(line: int) -> int:
        """Empty nodes may follow a sentence's last word."""
        later = range(line, len(passage.lines))
        return next((n + 1 for n in later if passage.lines[n].isspace()), len(passage.lines))

    start, end = number and blank_after(ends[number]), blank_after(ends[number + 1])
    own = replace(passage, first_line=passage.first_line + start, lines=passage.lines[start:end])
    return cast(Sentence, build_sentence(own))


def _file_and_comments(sentence: Sentence, last_file: str) -> tuple[str, list[str]]:
    if origin := sentence.origin:
        return origin.file.partition(", Doc ")[0], origin.lines[: origin.word_lines[0]]
    around = sentence.surroundings
    name = around.document or around.doc or STANDARD_INPUT
    return last_file, [f"# newdoc id = {as_cell(name)}"] * (around.opens == "newdoc")


def _unusual_spaces(sentence: Sentence) -> tuple[dict[int, int], dict[int, int]]:
    """By a token's first word: the lengths of the whitespace before it, and after it."""
    before, after = {0: len(sentence.surroundings.space_before)}, dict[int, int]()
    if not sentence.origin:
        ends = {first: end for first, (_, end) in (sentence.multiword or {}).items()}
        gaps = sentence.gaps or ()
        return before, {word: len(gaps[ends.get(word, word + 1) - 1]) for word in range(len(gaps))}
    for line in sentence.origin.lines:
        if "Spaces" in line and (found := _SPACES.match(line)):
            for side, spaces in re.findall(r"\bSpaces(After|Before)=([^|\s]*)", line):
                lengths = after if side == "After" else before
                lengths[int(found[1]) - 1] = len(_ESCAPE.sub(" ", spaces))
    return before, after
