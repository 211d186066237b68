"""File to file: a treebank gains heads and labels, and raw text becomes CoNLL-U or a table."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from spacy_nivre.formats.conll.columns import RAW_TEXT
from spacy_nivre.formats.conll.reading import SentenceError
from spacy_nivre.formats.conll.writing import spy
from spacy_nivre.formats.inputs import Inputs, Part
from spacy_nivre.formats.listing import has_treebank_suffix
from spacy_nivre.formats.placing import Placer
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.streams import plain_suffix
from spacy_nivre.formats.tables.documents import TABLE_SUFFIXES, Columns
from spacy_nivre.formats.tables.words import is_table_output
from spacy_nivre.formats.text.paragraphs import Paragraph
from spacy_nivre.support.errors import NivreError, check_choice, check_range
from spacy_nivre.support.files import refuse_to_replace
from spacy_nivre.support.parallel import default_threads, sharing, threads_sharing, workers
from spacy_nivre.tasks.parse.converting import (
    Writable,
    check_in_place,
    is_docbin_output,
    placeable,
    sentences_of_items,
    write_items,
)
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.tasks.parse.least_sure import write_least_sure
from spacy_nivre.tasks.parse.showing import DISPLACY, VIEWS, is_page, show
from spacy_nivre.tasks.parse.wrong_language import LanguageWatch
from spacy_nivre.tasks.user_code import check_output
from spacy_nivre.treebank.sentence import Passage

_SENTENCES_A_DOC, _SENTENCES_A_ROW = 10, 10_000  # in a DocBin, from a file and from a table's row


def parse_files(
    pipeline: str,
    paths: Sequence[str],
    output: str | Path,
    reader: Reader,
    jobs: int | None = None,
    code: Path | None = None,
    fill: bool = False,
    view: str | None = None,
    columns: Columns | None = None,
    least_sure: int | None = None,
) -> None:
    """With a `view`, or an output that is named as a web page, the trees are drawn."""
    view = view or (DISPLACY if is_page(output) else None)
    inputs = Inputs.of(paths, reader, columns or Columns(), output)
    files, inputs.locates = inputs.files, not view and is_table_output(output)
    # Of several inputs the first sets the format, unless the output is plainly for CoNLL-U.
    format = "conllu" if files[1:] and plain_suffix(output) == ".conllu" else None
    check_output(output, pipeline, code)
    if view:
        check_choice("--show", view, VIEWS)
    if view or least_sure is not None:
        refuse_to_replace(output, files)
    check_in_place(paths, files, output, reader, format, with_trees=False)
    if least_sure is not None:
        check_range("--least-sure", least_sure, 1)
        if view or inputs.locates or is_docbin_output(output, None):
            raise NivreError("--least-sure writes CoNLL-U, for an editor. Name a .conllu file.")
    parser = FileParser(pipeline, code)
    with parsing(pipeline, parser, inputs, jobs, fill) as items:
        if least_sure:
            parts = Placer(reader.reject, locates=False).read(placeable(items))
            write_least_sure(parts, parser.analyser.model, least_sure, output)
        elif view:
            show(sentences_of_items(items), view, output)
        else:
            has_trees = any(map(has_treebank_suffix, files))
            has_rows = any(inputs.columns) or any(plain_suffix(x) in TABLE_SUFFIXES for x in files)
            per_doc = _SENTENCES_A_ROW if has_rows and not has_trees else _SENTENCES_A_DOC
            # A treebank beside raw text may have numbers as its own sentences' IDs.
            id_prefix = "text-" if files[1:] and has_trees else ""
            write_items(items, output, format, per_doc, id_prefix, joins=len(files) > 1)


@contextmanager
def parsing(
    name: str, parser: FileParser, inputs: Inputs, jobs: int | None, fill: bool
) -> Iterator[Iterator[Writable]]:
    """Gives the parsed inputs, in order."""
    watch = LanguageWatch(name, parser.analyser)
    work = partial(_parse_part, format=inputs.reader.format, fill=fill)

    def watched() -> Iterator[Part]:
        for part in inputs.parts():
            if isinstance(part, list) and isinstance(part[0], Paragraph):
                watch.see(part)
            yield part

    def parsed() -> Iterator[Writable]:
        for items, errors in mapper(work, parts):
            for error in errors:
                inputs.reader.reject(error)
            yield from items

    first, parts = spy(watched())
    uses_threads = not parser.needs_docs(first)
    if jobs is None:
        jobs = default_threads() if uses_threads else 1
    pool = threads_sharing if uses_threads else partial(sharing, forks=True)
    with workers(jobs), pool(parser) as mapper:
        yield parsed()


def _parse_part(
    parser: FileParser, part: Any, format: str | None, fill: bool
) -> tuple[Sequence[Writable], list[SentenceError]]:
    if isinstance(part, Passage) or not isinstance(part[0], Paragraph):
        return parser.treebank(part, fill)
    if (table := parser.text(part, format or RAW_TEXT)) is None:
        return [], []
    return [table], []
