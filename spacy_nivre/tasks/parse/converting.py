"""The work of `convert`, and the check that no output loses what its input had."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from spacy_nivre.formats.conll.lines import Lines
from spacy_nivre.formats.contract import TREES, Output
from spacy_nivre.formats.detection import format_of
from spacy_nivre.formats.docbin.docbin import Docs
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.streams import open_input
from spacy_nivre.formats.writing import format_for, output_for, write
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.files import STREAM, same_file
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import PROSE, Batch, Record


def convert_files(
    paths: Sequence[str], path: str, reader: Reader, format: str | None, per_doc: int | None
) -> None:
    """A DocBin's Docs stay as they are, unless `per_doc` asks for others."""
    if not paths:
        raise NivreError("name the treebank, and then the file to write.")
    # As in `convert *.conllu`, which would write over the last file.
    alike = len({(each.parent, each.suffix) for each in map(Path, [*paths, path])}) == 1
    if not format and alike and paths[1:] and path not in paths and Path(path).is_file():
        cause = "this looks like one more input. To replace it, give --to or delete it first."
        raise InputError(path, None, cause)
    files = reader.files(paths, texts=False)
    output = output_for(files, path, format)._replace(per_doc=10 if per_doc is None else per_doc)
    check_in_place(paths, files, output, reader)
    regroups = per_doc is not None and format_for(output).name == "docbin"
    # Only plain text can be written without trees.
    read = (
        reader.batches(files)
        if format == PROSE
        else (Batch(record=x) for x in reader.records(files))
    )
    write((each for batch in read for each in _checked(batch, reader, regroups)), output)


def _checked(batch: Batch, reader: Reader, regroups: bool) -> Iterator[Batch]:
    """Its sound sentences."""
    if batch.record is None:
        yield batch
    elif isinstance(batch.record, Docs):
        for docs in (Docs([each]) for each in batch.record.docs):
            n_skipped, sentences = reader.skipped.total(), list(docs.sentences(True, reader.reject))
            if not regroups and n_skipped == reader.skipped.total():
                yield Batch(record=docs)
                continue
            if regroups and docs.extras():
                raise NivreError(
                    f"{docs.extras()}, which new Docs would lose. Leave out --n-sents."
                )
            if docs.extras():
                note(f"{docs.extras()}, which it loses, since a sentence of it is skipped.")
            yield from [Batch(record=Record(sentences))] if sentences else []
    elif sentences := list(batch.record.sentences(True, reader.reject)):
        yield Batch(record=Record(sentences))


def check_in_place(
    paths: Sequence[str],
    files: Sequence[str | Path],
    output: Output,
    reader: Reader,
    with_trees: bool = True,
) -> None:
    """An output may replace one of the input files only if it will hold all that the file does."""
    for file in (each for each in files if same_file(each, output.path)):
        if STREAM in (str(output.path), *map(str, files)):
            loss: str | None = "what comes by a stream cannot be checked first"
        elif str(file) not in paths and len(files) > 1:
            loss = "it is one of several in its folder"
        else:
            loss = _loss(files[0], file, output, reader, with_trees)
        if loss:
            cause = f"the output would replace this input, and {loss}. Name another output."
            raise InputError(file if output.path == STREAM else output.path, None, cause)


def _loss(
    first: str | Path, file: str | Path, output: Output, reader: Reader, with_trees: bool
) -> str | None:
    leading, own = (_first_record(path, reader) for path in (first, file))
    if own is None:
        return "its text would be lost"
    format = format_for(output).name
    if isinstance(own, Lines):
        is_kept = isinstance(leading, Lines) and leading.origin.layout == own.origin.layout
        is_kept &= format in (
            [own.origin.layout.format] if output.format else ["conllu", "csv", "tsv"]
        )
    else:
        is_kept = format == "docbin"
    if not is_kept:
        return "its format would change"
    if reader.skip_invalid:
        try:
            for _ in Reader(reader.format, reader.encoding).read(file, with_trees):
                pass
        except InputError as error:
            return f"the sentences that --skip-invalid passes over would be lost ({error})"
    return None


def _first_record(path: str | Path, reader: Reader) -> Record | None:
    """None for text."""
    with open_input(path, reader.encoding) as source:
        has_trees = format_of(source, reader).holds == TREES
    return next(reader.records(path)) if has_trees else None
