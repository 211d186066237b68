"""Chooses an output's format, and writes batches or sentences in it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from spacy_nivre.formats.contract import Format, Output
from spacy_nivre.formats.registry import FORMATS, by_ending, has_treebank_suffix
from spacy_nivre.formats.streams import plain_suffix
from spacy_nivre.support.errors import InputError, check_choice
from spacy_nivre.support.progress import note
from spacy_nivre.treebank.batch import Batch, Record, first_and_all
from spacy_nivre.treebank.sentence import Sentence, batches

OUTPUT_FORMATS = [name for name, format in FORMATS.items() if format.write]
_UNWRITTEN = (
    ".xls .xlsb .xlsm .ods .numbers .feather .arrow .xml .pdf .doc .docx .odt .rtf .db .sqlite "
    ".pkl .zip"
).split()


def output_for(files: Sequence[str | Path], path: str | Path, format: str | None = None) -> Output:
    """Of several inputs the first sets the columns, unless the output is plainly for CoNLL-U."""
    if not files[1:]:
        return Output(path, format)
    format = format or ("conllu" if plain_suffix(path) == ".conllu" else None)
    # A treebank beside raw text may have numbers as its own sentences' IDs.
    prefix = "text-" if any(map(has_treebank_suffix, files)) else ""
    return Output(path, format, joins=True, id_prefix=prefix)


def format_for(output: Output) -> Format:
    """The one that is named, or else that of the ending, or else a treebank's columns."""
    if output.format:
        check_choice("format", output.format, OUTPUT_FORMATS)
        return FORMATS[output.format]
    if (suffix := plain_suffix(output.path)) in _UNWRITTEN:
        cause = f"{suffix} files cannot be written. Name a .csv, .xlsx, .jsonl or .conllu file."
        raise InputError(output.path, None, cause)
    named = by_ending(output.path)
    return named if named and named.write else FORMATS["conllu"]


def write(all_batches: Iterable[Batch], output: Output) -> None:
    format = format_for(output)
    assert format.write is not None
    _, all_batches = first_and_all(all_batches)
    format.write(all_batches if format.name == "docbin" else _noting_loss(all_batches), output)


def write_sentences(
    sentences: Iterable[Sentence], path: str | Path, format: str | None = None, joins: bool = False
) -> None:
    write(batches_of(sentences), Output(path, format, joins=joins))


def batches_of(sentences: Iterable[Sentence]) -> Iterator[Batch]:
    return (Batch(record=Record(each)) for each in batches(sentences))


def _noting_loss(all_batches: Iterable[Batch]) -> Iterator[Batch]:
    extras = ""
    for batch in all_batches:
        if batch.record and not extras and (extras := batch.record.extras()):
            note(f"{extras}, which only a .spacy output keeps.")
        yield batch
