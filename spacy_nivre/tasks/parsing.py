"""File to file: a treebank gains heads and labels, and raw text becomes CoNLL-U."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

from spacy_nivre.support.errors import InputError, check_choice
from spacy_nivre.support.files import STREAM, refuse_to_replace
from spacy_nivre.support.parallel import sharing, workers
from spacy_nivre.tasks.file_parser import FileParser
from spacy_nivre.tasks.showing import DISPLACY, VIEWS, show
from spacy_nivre.tasks.user_code import check_output
from spacy_nivre.treebank.conll import SentenceError
from spacy_nivre.treebank.conversion import (
    Writable,
    check_in_place,
    is_docbin_output,
    sentences_of_items,
    write_items,
)
from spacy_nivre.treebank.formats import LINES, RAW_TEXT, TEXT_FORMATS, TOKENS, WORDS
from spacy_nivre.treebank.listing import has_treebank_suffix, is_raw_text, list_files
from spacy_nivre.treebank.raw_text import (
    Paragraph,
    paragraphs,
    sentence_lines,
    word_lines,
)
from spacy_nivre.treebank.reader import Reader
from spacy_nivre.treebank.sentence import Passage, batches
from spacy_nivre.treebank.text import open_input, plain_suffix

Part = Passage | list[Any]  # of stored Docs, paragraphs or sentences


def parse_files(
    pipeline: str,
    paths: Sequence[str],
    output: str | Path,
    reader: Reader,
    jobs: int = 1,
    code: Path | None = None,
    fill: bool = False,
    view: str | None = None,
) -> None:
    """With a `view`, or an output that is named as a web page, the trees are drawn."""
    view = view or (DISPLACY if plain_suffix(output) in (".html", ".htm") else None)
    for path in paths:
        if path != STREAM and not Path(path).exists():
            cause = "there is no such file. Text comes from a file or -, and -o names the output."
            raise InputError(path, None, f"cannot be opened: {cause}")
    files = list_files(
        paths,
        treebanks=reader.format not in TEXT_FORMATS,
        texts=reader.format in (None, *TEXT_FORMATS),
    )
    # Of several inputs the first sets the format, unless the output is plainly for CoNLL-U.
    format = "conllu" if files[1:] and plain_suffix(output) == ".conllu" else None
    check_output(output, pipeline, code)
    if view:
        check_choice("--show", view, VIEWS)
        refuse_to_replace(output, files)
    check_in_place(paths, files, output, reader, format, with_trees=False)

    def parsed() -> Iterator[Writable]:
        renders = not view and _takes_rendered(files, output, reader, format)
        work = partial(_parse_part, format=reader.format, fill=fill, renders=renders)
        for items, errors in mapper(work, _parts(files, reader)):
            for error in errors:
                reader.reject(error)
            yield from items

    # A treebank beside raw text may have numbers as its own sentences' IDs.
    id_prefix = "text-" if files[1:] and any(map(has_treebank_suffix, files)) else ""
    with workers(jobs), sharing(FileParser(pipeline, code), forks=True) as mapper:
        if view:
            show(sentences_of_items(parsed()), view, output)
        else:
            write_items(parsed(), output, format, id_prefix=id_prefix, joins=len(files) > 1)


def _parts(files: Sequence[str | Path], reader: Reader) -> Iterator[Part]:
    for path in files:
        with open_input(path) as source:
            if reader.format == WORDS:
                yield from batches(word_lines(source, reader.encoding))
            elif reader.format in (LINES, TOKENS):
                yield from sentence_lines(source, reader.encoding)
            elif is_raw_text(source, reader.format, reader.encoding):
                yield from paragraphs(source, reader.encoding)
            else:
                for part in (parts := reader.parts(source)):
                    if isinstance(part, Passage):
                        yield part
                    else:
                        yield from batches(chain([part], parts))  # type: ignore[misc,type-var]


def _takes_rendered(
    files: Sequence[str | Path], output: str | Path, reader: Reader, format: str | None
) -> bool:
    """Whether raw text is sure to be written as CoNLL-U in UTF-8, which the first input decides."""
    if is_docbin_output(output, format):
        return False
    if not files[1:] or not Path(files[0]).is_file():
        return not files[1:]  # a stream cannot be looked at twice
    with open_input(files[0]) as source:
        return is_raw_text(source, reader.format, reader.encoding)


def _parse_part(
    parser: FileParser, part: Any, format: str | None, fill: bool, renders: bool
) -> tuple[Sequence[Writable], list[SentenceError]]:
    if isinstance(part, Passage) or not isinstance(part[0], Paragraph):
        return parser.treebank(part, fill)
    if (table := parser.text(part, format or RAW_TEXT)) is None:
        return [], []
    return [table.conllu()] if renders else list(table.sentences()), []
