"""The work of `parse`: read batches, parse them, and write them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from spacy_nivre.formats.contract import Output
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import format_for, output_for, write
from spacy_nivre.support.errors import NivreError, check_range
from spacy_nivre.support.files import refuse_to_replace
from spacy_nivre.support.parallel import FORKS, THREADS, default_threads, sharing, workers
from spacy_nivre.tasks.parse.converting import check_in_place
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.tasks.parse.least_sure import write_least_sure
from spacy_nivre.tasks.parse.showing import writer_of_view
from spacy_nivre.tasks.parse.wrong_language import LanguageWatch
from spacy_nivre.tasks.user_code import check_output
from spacy_nivre.treebank.batch import Batch, first_and_all


def parse_files(
    pipeline: str,
    paths: Sequence[str],
    path: str,
    reader: Reader,
    jobs: int | None = None,
    code: Path | None = None,
    fill: bool = False,
    view: str | None = None,
    least_sure: int | None = None,
) -> None:
    output = output_for(files := reader.files(paths), path)
    writer = _writer(output, view, least_sure)
    check_output(path, pipeline, code)
    refuse_to_replace(path, () if writer is write else files)
    check_in_place(paths, files, output, reader, with_trees=False)
    parser = FileParser(pipeline, code, fills=fill, with_confidences=bool(least_sure))
    if least_sure:
        writer = partial(writer, are_calibrated=bool(parser.analyser.model.calibration))
    with parsed(pipeline, parser, reader, files, jobs) as batches:
        writer(first_and_all(batches)[1], output)


def _writer(output: Output, view: str | None, least_sure: int | None) -> Callable[..., None]:
    format = format_for(output)
    if least_sure is None:
        return writer_of_view(view) if view else write
    check_range("--least-sure", least_sure, 1)
    if view or format.name != "conllu":
        raise NivreError("--least-sure writes CoNLL-U, for an editor. Name a .conllu file.")
    return partial(write_least_sure, least_sure)


@contextmanager
def parsed(
    name: str, parser: FileParser, reader: Reader, files: Sequence[str | Path], jobs: int | None
) -> Iterator[Iterator[Batch]]:
    """Gives the files' batches, parsed and in order."""

    def sound(batches: Iterable[Batch]) -> Iterator[Batch]:
        for batch in batches:
            for fault in batch.faults:
                reader.reject(fault)
            if batch.has_words:
                yield batch

    first, batches = first_and_all(map(LanguageWatch(name, parser.analyser), reader.batches(files)))
    # spaCy holds the GIL, and each of its processes takes much memory.
    kind, usual = (FORKS, 1) if parser.needs_docs(first) else (THREADS, default_threads())
    with workers(usual if jobs is None else jobs), sharing(parser, kind) as in_order:
        yield sound(in_order(FileParser.run, batches))
