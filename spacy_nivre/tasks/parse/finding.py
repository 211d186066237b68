"""The work of `find`: matches as lines, counts, drawings, a table or a treebank."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any

from spacy_nivre.formats.conll.writing import open_output
from spacy_nivre.formats.inputs import Inputs
from spacy_nivre.formats.listing import has_treebank_suffix
from spacy_nivre.formats.placing import Parsed, Placer
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.streams import STANDARD_INPUT
from spacy_nivre.formats.tables.documents import Columns
from spacy_nivre.formats.tables.words import Column, is_table_output, write_table
from spacy_nivre.formats.text.paragraphs import Paragraph
from spacy_nivre.queries.named import ABSENT
from spacy_nivre.queries.query import Matches, Query
from spacy_nivre.queries.tree import Tree
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.files import refuse_to_replace
from spacy_nivre.support.progress import note
from spacy_nivre.support.strings import printable
from spacy_nivre.tasks.parse.converting import is_docbin_output, placeable, write_items
from spacy_nivre.tasks.parse.showing import DISPLACY, TREE, is_page, show
from spacy_nivre.treebank.sentence import Passage


def find_in_files(
    pattern: str,
    paths: Sequence[str],
    output: str,
    reader: Reader,
    columns: Columns,
    model: str | None = None,
    jobs: int | None = None,
    keys: Sequence[str] = (),
    draws: bool = False,
) -> None:
    """With `keys`, such as `V.lemma`, their values are counted."""
    query, keys = Query(pattern), [key.strip() for each in keys for key in each.split(",")]
    for key in keys:
        query.check_key(key)
    is_table, inputs = is_table_output(output), Inputs.of(paths, reader, columns, output)
    draws, is_treebank = draws or is_page(output), has_treebank_suffix(output)
    if (keys and (draws or is_treebank)) or (draws and (is_table or is_treebank)):
        raise NivreError("--count, --show and this kind of output do not go together.")
    refuse_to_replace(output, inputs.files)
    inputs.locates = is_table and not keys
    n_matches = 0

    def found() -> Iterator[Matches]:
        nonlocal n_matches
        for parsed in Placer(reader.reject, inputs.locates).read(items):
            yield (each := query.find(parsed))
            n_matches += len(each.sentences)

    with _with_trees(inputs, model, jobs) as items:
        if keys:
            _write_counts(found(), keys, output)
        elif draws:
            sentences = (parsed.sentence(number) for parsed, number in _sentences(found()))
            show(sentences, DISPLACY if is_page(output) else TREE, output)
        elif is_table:
            _write_matches(query, found(), output)
        elif is_treebank:
            _write_treebank(_sentences(found()), output)
        else:
            _write_lines(chain.from_iterable(map(_lines, found())), output)
    for warning in query.warnings():
        note(warning)
    note(f"{n_matches:,} match{'es' * (n_matches != 1)}.")


@contextmanager
def _with_trees(inputs: Inputs, model: str | None, jobs: int | None) -> Iterator[Iterator[Any]]:
    if model is None:
        yield _given_trees(inputs)
        return
    # A search of trees needs no parser, which is slow to import.
    from spacy_nivre.tasks.parse.file_parser import FileParser
    from spacy_nivre.tasks.parse.parsing import parsing

    parser = FileParser(model)
    with parsing(model, parser, inputs, jobs, parser.analyser.model.tagger is not None) as items:
        yield placeable(items)


def _given_trees(inputs: Inputs) -> Iterator[Any]:
    for part in inputs.parts():
        if isinstance(part, Passage):
            yield part
        elif isinstance(part[0], Paragraph):
            cause = "this is text, with no trees. Name a model to parse it, as in --model en."
            raise InputError(part[0].document or STANDARD_INPUT, None, cause)
        else:
            yield from placeable(part)


def _sentences(found: Iterable[Matches]) -> Iterator[tuple[Parsed, int]]:
    return ((x.parsed, n) for x in found for n in dict.fromkeys(x.sentences.tolist()))


def _write_lines(lines: Iterable[str], output: str) -> None:
    with open_output(output) as file:
        for line in lines:
            file.write((printable(line) + "\n").encode("utf-8", "replace"))


def _cells(*values: object) -> str:
    return "\t".join(" ".join(str(value).split()) for value in values)


def _lines(found: Matches) -> Iterator[str]:
    parsed, last = found.parsed, None
    words = {name: rows.tolist() for name, rows in found.words.items()}
    for match, number in enumerate(found.sentences.tolist()):
        if number != last:
            tree, first, last = Tree(parsed.sentence(number)), int(parsed.offsets[number]), number
        rows = {name: rows[match] for name, rows in words.items() if rows[match] != ABSENT}
        marks = {row - first: (f"[{name} ", "]") for name, row in rows.items()}
        if "phrase" in found.details:
            start, end = (found.extents[:, match] - first).tolist()
            marks = {start: ("[", "")} | {end: ("[" * (start == end), "]")}
        flags = [name for name, values in found.details.items() if values[match] is True]
        text = tree.text(0, len(tree.heads) - 1, marks)
        yield _cells(parsed.documents[number], parsed.names[number], text, *flags)


def _write_counts(found: Iterable[Matches], keys: list[str], output: str) -> None:
    counts = Counter[tuple[Any, ...]]()
    for each in found:
        counts.update(zip(*map(each.values, keys)))
    rows = [(count, *values) for values, count in counts.most_common()]
    if is_table_output(output):
        write_table(["count", *keys], [list(map(list, zip(*rows)))], output)
    else:
        _write_lines((_cells(*row) for row in [("count", *keys), *rows]), output)


def _write_matches(query: Query, found: Iterable[Matches], output: str) -> None:
    def columns(each: Matches) -> list[Column]:
        parsed, numbers = each.parsed, each.sentences.tolist()
        assert parsed.spans is not None
        cells: list[Column] = [
            [ids[n] for n in numbers] for ids in (parsed.documents, parsed.names)
        ]
        cells += [parsed.spans[side, rows] for side, rows in enumerate(each.extents)]
        for name, rows in each.words.items():
            cells += [each.values(name), each.values(f"{name}.lemma")]
            for places in parsed.spans[:, rows].tolist():
                cells.append([None if x == ABSENT else y for x, y in zip(rows.tolist(), places)])
        trees = {number: Tree(parsed.sentence(number)) for number in set(numbers)}
        texts = {number: tree.text(0, len(tree.heads) - 1) for number, tree in trees.items()}
        return [*cells, *each.details.values(), [texts[number] for number in numbers]]

    own = [name + part for name in query.words for part in ("", ".lemma", ".start", ".end")]
    header = ["document", "sentence", "start", "end", *own, *query.details, "text"]
    write_table(header, map(columns, found), output)


def _write_treebank(sentences: Iterable[tuple[Parsed, int]], output: str | Path) -> None:
    if is_docbin_output(output, None):
        write_items((_named(parsed, number) for parsed, number in sentences), output, per_doc=1)
        return
    with open_output(output) as file:
        last = None
        for parsed, number in sentences:
            file.write(parsed.conllu(number, parsed.documents[number] != last).encode())
            last = parsed.documents[number]


def _named(parsed: Parsed, number: int) -> Any:
    sentence, name = parsed.sentence(number), parsed.documents[number]
    sentence.surroundings = sentence.surroundings._replace(opens="newdoc", document=name)
    return sentence
