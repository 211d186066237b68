"""From files to a file: what may be replaced, and the form that the output takes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from spacy_nivre.formats.conll.columns import DOCBIN, FORMATS, RAW_TEXT
from spacy_nivre.formats.conll.writing import (
    open_output,
    origin_of,
    sentences_for_batches,
    spy,
    unpacked,
    write_treebank,
)
from spacy_nivre.formats.listing import is_raw_text, list_files
from spacy_nivre.formats.placing import Placer
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.streams import open_input, plain_suffix
from spacy_nivre.formats.tables.words import WORD_HEADER, is_table_output, word_columns, write_table
from spacy_nivre.support.errors import InputError, NivreError, check_choice
from spacy_nivre.support.files import STREAM, same_file
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import Batch
from spacy_nivre.treebank.sentence import Passage, Sentence
from spacy_nivre.treebank.surface import running_text

if TYPE_CHECKING:
    from spacy_nivre.formats.docbin.stored_doc import StoredDoc

OUTPUT_FORMATS = (*FORMATS, DOCBIN, RAW_TEXT)
_SHEETS = (".csv", ".tsv")

Writable: TypeAlias = "Sentence | Passage | Batch | StoredDoc"


def is_docbin_output(path: str | Path, format: str | None) -> bool:
    return format == DOCBIN or (format is None and Path(path).suffix.lower() == ".spacy")


def write_items(
    items: Iterable[Writable],
    path: str | Path,
    format: str | None = None,
    per_doc: int = 10,
    id_prefix: str = "",
    joins: bool = False,
) -> None:
    """A DocBin or a table of words if the name says so; otherwise as `write_treebank`."""
    if format is not None:
        check_choice("format", format, OUTPUT_FORMATS)
    elif is_table_output(path):
        first, items = spy(items)
        if not _is_from_a_spreadsheet(first) or plain_suffix(path) not in _SHEETS:
            parsed = Placer(Reader().reject, locates=True).read(placeable(items))
            write_table(WORD_HEADER, map(word_columns, parsed), path)
            return
    if format == RAW_TEXT:
        paragraphs = map(str.strip, running_text(sentences_of_items(items)))
        with open_output(path) as file:
            file.write(("\n\n".join(paragraphs) + "\n").encode("utf-8"))
    elif is_docbin_output(path, format):
        from spacy_nivre.formats.docbin.container import write_docbin  # which imports spaCy

        parts: Any = sentences_for_batches(spy(items)[1])
        write_docbin(unpacked(parts), path, per_doc)
    else:
        write_treebank(_without_docs(items), path, format, id_prefix, joins)


def _is_from_a_spreadsheet(item: Writable) -> bool:
    """Such a treebank is written back as one."""
    origin = origin_of(item)
    return bool(origin and (origin.delimiter or plain_suffix(origin.file) in _SHEETS))


def placeable(items: Iterable[Writable]) -> Iterator[Any]:
    """As a Placer takes them."""
    for item in items:
        if isinstance(item, Sentence | Batch):
            yield item
        elif isinstance(item, Passage):
            yield from unpacked([item])
        else:
            yield from item.all_sentences()  # type: ignore[union-attr]


def sentences_of_items(items: Iterable[Writable]) -> Iterator[Sentence]:
    parts: Any = _without_docs(sentences_for_batches(spy(items)[1]))
    return unpacked(parts)


def _without_docs(items: Iterable[Any]) -> Iterator[Sentence | Passage | Batch]:
    told = False
    for item in items:
        if isinstance(item, Sentence | Passage | Batch):
            yield item
            continue
        if not told and (told := bool(item.extras())):
            note(f"{item.name} has {', '.join(item.extras())}, which only a .spacy output keeps.")
        yield from item.all_sentences()


def check_in_place(
    inputs: Sequence[str],
    files: Sequence[str | Path],
    output: str | Path,
    reader: Reader,
    format: str | None = None,
    with_trees: bool = True,
) -> None:
    """An output may replace one of the input files only if it will hold all that the file does."""
    for file in files:
        if same_file(file, output) and (
            loss := _loss(inputs, files, file, output, reader, format, with_trees)
        ):
            cause = f"the output would replace this input, and {loss}. Name another output."
            raise InputError(file if output == STREAM else output, None, cause)


def _loss(
    inputs: Sequence[str],
    files: Sequence[str | Path],
    file: str | Path,
    output: str | Path,
    reader: Reader,
    format: str | None,
    with_trees: bool,
) -> str | None:
    if STREAM in (str(output), *map(str, files)):
        return "what comes by a stream cannot be checked first"
    if str(file) not in inputs and len(files) > 1:
        return "it is one of several in its folder"
    first, own = (_first_part(path, reader) for path in (files[0], file))
    if own is None:
        return "its text would be lost"
    if isinstance(own, Passage) == is_docbin_output(output, format):
        return "its format would change"
    if isinstance(own, Passage) and not (
        isinstance(first, Passage)
        and first.layout == own.layout
        and format in (None, own.layout.format)
    ):
        return "its format would change"
    if reader.skip_invalid:
        try:
            for _ in replace(reader, skip_invalid=False).read(file, with_trees):
                pass
        except InputError as error:
            return f"the sentences that --skip-invalid passes over would be lost ({error})"
    return None


def _first_part(path: str | Path, reader: Reader) -> "Passage | StoredDoc | None":
    """None for raw text."""
    with open_input(path) as source:
        raw = is_raw_text(source, reader.format, reader.encoding)
        return None if raw else next(reader.parts(source))


def convert_files(
    inputs: Sequence[str], output: str, reader: Reader, format: str | None, per_doc: int | None
) -> None:
    """A DocBin's Docs stay as they are, unless `per_doc` asks for others."""
    if not inputs:
        raise NivreError("name the treebank, and then the file to write.")
    # As in `convert *.conllu`, which would write over the last file.
    alike = len({(path.parent, path.suffix) for path in map(Path, [*inputs, output])}) == 1
    if not format and alike and inputs[1:] and output not in inputs and Path(output).is_file():
        cause = "this looks like one more input. To replace it, give --to or delete it first."
        raise InputError(output, None, cause)
    files = list_files(inputs)
    check_in_place(inputs, files, output, reader, format)
    regroup = per_doc is not None and is_docbin_output(output, format)

    def items() -> Iterator[Writable]:
        for file in files:
            with open_input(file) as source:
                for part in reader.parts(source):
                    yield from _checked(part, reader, regroup)

    write_items(items(), output, format, 10 if per_doc is None else per_doc, joins=len(files) > 1)


def _checked(part: "Passage | StoredDoc", reader: Reader, regroup: bool) -> Sequence[Writable]:
    skipped = reader.skipped.total()
    sentences = list(reader.sentences(part))
    if isinstance(part, Passage):
        return sentences
    if not regroup and skipped == reader.skipped.total():
        return [part]
    if extras := ", ".join(part.extras()):
        if regroup:
            cause = f"new Docs would lose its {extras}. Leave out --n-sents to keep the Docs."
            raise InputError(part.name, None, cause)
        note(f"{part.name} loses its {extras}, since a sentence of it is skipped.")
    return sentences
