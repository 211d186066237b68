"""Gives batches the ids and offsets that place their words in the user's documents."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate

import numpy as np

from spacy_nivre.formats.conll.escaping import as_cell
from spacy_nivre.formats.conll.lines import Lines
from spacy_nivre.formats.conll.rendering import format_sentence
from spacy_nivre.formats.streams import STANDARD_INPUT
from spacy_nivre.support.errors import InputError
from spacy_nivre.support.string_table import StringTable
from spacy_nivre.treebank.batch import COLUMNS, Batch, Record, Reject, refuse
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

_COMMENT = re.compile(r"\ufeff?#\s*(newdoc|sent_id)\b\s*(?:id\b)?\s*=?\s*(.*)")
_OPENING = re.compile(r"^\ufeff?(#\s*newdoc\b.*\n)?", re.MULTILINE)
_SPACES = re.compile(r"(\d+)\S*\t.*\bSpaces(?:After|Before)=")
_ESCAPE = re.compile(r"\\(?:u....|.)")


def placed(
    batches: Iterable[Batch], with_spans: bool = False, reject: Reject = refuse
) -> Iterator[Batch]:
    """Each with all its arrays, `documents` and `names`. Its `spans` take time to find.

    In a treebank they count in the text that its record of spaces gives.
    """
    placer = _Placer(with_spans)
    for batch in batches:
        record = batch.record
        if record is None:
            yield placer.of_text(batch)
        elif isinstance(record, Lines) and not with_spans and (quick := placer.of_lines(record)):
            yield replace(quick, confidences=batch.confidences)
        elif sentences := list(record.sentences(True, reject)):
            yield replace(placer.of_sentences(sentences), confidences=batch.confidences)


def excerpt(batch: Batch, number: int, names_document: bool) -> str:
    """One sentence of a placed batch, as CoNLL-U."""
    text = format_sentence(batch.sentence(number), "conllu", batch.names[number])
    opening = f"# newdoc id = {as_cell(batch.documents[number])}\n" * names_document
    return _OPENING.sub(lambda _: opening, text, count=1)


class _Placer:
    """Keeps count of where the batches are."""

    def __init__(self, with_spans: bool) -> None:
        self._with_spans = with_spans
        self._file = self._document = ""
        self._n_sentences = self._position = 0

    def _next_name(self, given: str = "") -> str:
        self._n_sentences += 1
        return given or str(self._n_sentences)

    def of_text(self, batch: Batch) -> Batch:
        documents, self._file, surroundings = [], "", batch.surroundings()
        for token in batch.owners[batch.offsets[:-1]].tolist():
            if token in surroundings:
                self._document = surroundings[token].document or STANDARD_INPUT
            documents.append(self._document)
        names = [self._next_name() for _ in documents]
        spans = batch.text_spans() if self._with_spans else batch.spans
        columns = {name: batch.column(name) for name in COLUMNS}
        return replace(batch, columns=columns, documents=documents, names=names, spans=spans)

    def _place(self, file: str, comments: Iterable[str]) -> tuple[str, str]:
        """Follows a sentence's comments, and returns its document's id and its own."""
        found = {x[1]: x[2] for x in map(_COMMENT.match, comments) if x}
        if file != self._file or "newdoc" in found:
            self._document = found.get("newdoc", "").strip() or file
            self._file, self._position = file, 0
        return self._document, self._next_name(found.get("sent_id", "").strip())

    def of_lines(self, lines: Lines) -> Batch | None:
        """The quick way, for tidy lines."""
        if lines.tidy is None or (heads := lines.head_rows()) is None:
            return None
        documents, names = zip(*(self._place(lines.passage.file, x) for x in lines.comments()))
        columns = lines.columns(COLUMNS, StringTable())
        batch = Batch(record=lines, columns=columns, heads=heads, offsets=lines.tidy.offsets)
        return replace(batch, documents=documents, names=names)

    def of_sentences(self, sentences: list[Sentence]) -> Batch:
        ids, heads, spans = [], list[int](), list[tuple[int, int]]()
        for each in sentences:
            if each.heads is None:
                raise InputError(*each.place(), "this sentence has no heads. Parse it first.")
            ids.append(self._place(*_file_and_comments(each, self._file)))
            first = len(heads) - 1
            heads += [first + (head or word) for word, head in enumerate(each.heads, 1)]
            spans += self._spans(each) if self._with_spans else ()
        fields = ("forms", "lemmas", "upos", "xpos", "feats", "deprels")
        cells = [[cell for x in sentences for cell in getattr(x, name)] for name in fields]
        batch = Batch(record=Record(sentences), heads=np.array(heads), spans=np.array(spans).T)
        batch.columns = dict(zip(COLUMNS, map(StringTable().strings, cells)))
        batch.offsets = np.cumsum([0, *map(len, sentences)])
        batch.documents, batch.names = zip(*ids)
        return batch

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


def _file_and_comments(sentence: Sentence, last_file: str) -> tuple[str, list[str]]:
    if origin := sentence.origin:
        return origin.file.partition(", Doc ")[0], origin.lines[: origin.word_lines[0]]
    around = sentence.surroundings
    name = around.document or around.doc or STANDARD_INPUT
    file = around.doc.partition(", Doc ")[0] or last_file
    return file, [f"# newdoc id = {as_cell(name)}"] * (around.opens == "newdoc")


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
