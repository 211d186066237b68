"""The work of `find`: matches as lines, counts, drawings, a table or a treebank."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from spacy_nivre.formats.contract import Column, Output, RowWriter
from spacy_nivre.formats.placing import excerpt, placed
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.registry import has_treebank_suffix
from spacy_nivre.formats.streams import STANDARD_INPUT, open_output
from spacy_nivre.formats.writing import batches_of, format_for, write
from spacy_nivre.queries.named import ABSENT
from spacy_nivre.queries.query import Matches, Query
from spacy_nivre.queries.tree import Tree
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.files import refuse_to_replace
from spacy_nivre.support.progress import note
from spacy_nivre.support.strings import printable
from spacy_nivre.tasks.parse.showing import DISPLACY, TREE, writer_of_view
from spacy_nivre.treebank.batch import Batch
from spacy_nivre.treebank.sentence import Sentence


def find_in_files(
    pattern: str,
    paths: Sequence[str],
    output: str,
    reader: Reader,
    model: str | None = None,
    jobs: int | None = None,
    keys: Sequence[str] = (),
    draws: bool = False,
) -> None:
    """With `keys`, such as `V.lemma`, their values are counted."""
    query, keys = Query(pattern), [key.strip() for each in keys for key in each.split(",")]
    for key in keys:
        query.check_key(key)
    format, files = format_for(Output(output)), reader.files(paths)
    write_rows, is_treebank = format.write_rows, has_treebank_suffix(output)
    view = DISPLACY if format.name == "html" else TREE if draws else None
    if (keys and (view or is_treebank)) or (view and (write_rows or is_treebank)):
        raise NivreError("--count, --show and this kind of output do not go together.")
    refuse_to_replace(output, files)
    n_matches = 0

    def found() -> Iterator[Matches]:
        nonlocal n_matches
        for batch in placed(batches, bool(write_rows and not keys), reader.reject):
            yield (each := query.find(batch))
            n_matches += len(each.sentences)

    with _with_trees(files, reader, model, jobs) as batches:
        if keys:
            _write_counts(found(), keys, write_rows, output)
        elif view:
            writer_of_view(view)(batches_of(_as_documents(found())), Output(output))
        elif write_rows:
            _write_matches(query, found(), write_rows, output)
        elif format.name == "docbin":
            write(batches_of(_as_documents(found())), Output(output, per_doc=1))
        elif is_treebank:
            _write_treebank(found(), output)
        else:
            _write_lines(chain.from_iterable(map(_lines, found())), output)
    for warning in query.warnings():
        note(warning)
    note(f"{n_matches:,} match{'es' * (n_matches != 1)}.")


@contextmanager
def _with_trees(
    files: Sequence[str | Path], reader: Reader, model: str | None, jobs: int | None
) -> Iterator[Iterator[Batch]]:
    if model is None:
        yield map(_given_trees, reader.batches(files))
        return
    # A search of trees needs no parser, which is slow to import.
    from spacy_nivre.tasks.parse.file_parser import FileParser
    from spacy_nivre.tasks.parse.parsing import parsed

    parser = FileParser(model)
    parser.fills = parser.analyser.model.tagger is not None
    with parsed(model, parser, reader, files, jobs) as batches:
        yield batches


def _given_trees(batch: Batch) -> Batch:
    if batch.paragraphs:
        cause = "this is text, with no trees. Name a model to parse it, as in --model en."
        raise InputError(batch.paragraphs[0].document or STANDARD_INPUT, None, cause)
    return batch


def _sentences(found: Iterable[Matches]) -> Iterator[tuple[Batch, int]]:
    return ((x.batch, n) for x in found for n in dict.fromkeys(x.sentences.tolist()))


def _write_lines(lines: Iterable[str], output: str) -> None:
    with open_output(output) as file:
        for line in lines:
            file.write((printable(line) + "\n").encode("utf-8", "replace"))


def _cells(*values: object) -> str:
    return "\t".join(" ".join(str(value).split()) for value in values)


def _lines(found: Matches) -> Iterator[str]:
    batch, last = found.batch, None
    words = {name: rows.tolist() for name, rows in found.words.items()}
    for match, number in enumerate(found.sentences.tolist()):
        if number != last:
            tree, first, last = Tree(batch.sentence(number)), int(batch.offsets[number]), number
        rows = {name: rows[match] for name, rows in words.items() if rows[match] != ABSENT}
        marks = {row - first: (f"[{name} ", "]") for name, row in rows.items()}
        if "phrase" in found.details:
            start, end = (found.extents[:, match] - first).tolist()
            marks = {start: ("[", "")} | {end: ("[" * (start == end), "]")}
        flags = [name for name, values in found.details.items() if values[match] is True]
        text = tree.text(0, len(tree.heads) - 1, marks)
        yield _cells(batch.documents[number], batch.names[number], text, *flags)


def _write_counts(
    found: Iterable[Matches], keys: list[str], write_rows: RowWriter | None, output: str
) -> None:
    counts = Counter[tuple[Any, ...]]()
    for each in found:
        counts.update(zip(*map(each.values, keys)))
    rows = [(count, *values) for values, count in counts.most_common()]
    if write_rows:
        write_rows(["count", *keys], [list(map(list, zip(*rows)))], output)
    else:
        _write_lines((_cells(*row) for row in [("count", *keys), *rows]), output)


def _write_matches(
    query: Query, found: Iterable[Matches], write_rows: RowWriter, output: str
) -> None:
    def columns(each: Matches) -> list[Column]:
        batch, numbers = each.batch, each.sentences.tolist()
        cells: list[Column] = [[ids[n] for n in numbers] for ids in (batch.documents, batch.names)]
        cells += [batch.spans[side, rows] for side, rows in enumerate(each.extents)]
        for name, rows in each.words.items():
            cells += [each.values(name), each.values(f"{name}.lemma")]
            for places in batch.spans[:, rows].tolist():
                cells.append([None if x == ABSENT else y for x, y in zip(rows.tolist(), places)])
        trees = {number: Tree(batch.sentence(number)) for number in set(numbers)}
        texts = {number: tree.text(0, len(tree.heads) - 1) for number, tree in trees.items()}
        return [*cells, *each.details.values(), [texts[number] for number in numbers]]

    own = [name + part for name in query.words for part in ("", ".lemma", ".start", ".end")]
    header = ["document", "sentence", "start", "end", *own, *query.details, "text"]
    write_rows(header, map(columns, found), output)


def _write_treebank(found: Iterable[Matches], output: str) -> None:
    with open_output(output) as file:
        last = None
        for batch, number in _sentences(found):
            file.write(excerpt(batch, number, batch.documents[number] != last).encode())
            last = batch.documents[number]


def _as_documents(found: Iterable[Matches]) -> Iterator[Sentence]:
    """The matching sentences, each with the id of its document."""
    for batch, number in _sentences(found):
        sentence, name = batch.sentence(number), batch.documents[number]
        sentence.surroundings = sentence.surroundings._replace(opens="newdoc", document=name)
        yield sentence
