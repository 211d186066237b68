"""Parquet, by pyarrow."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from spacy_nivre.formats.contract import Column, Document, Reading
from spacy_nivre.formats.streams import Input, open_output
from spacy_nivre.formats.tables.documents import Table, needing_extra
from spacy_nivre.formats.tables.words import as_list, table_format
from spacy_nivre.support.errors import InputError

_ROWS_AT_ONCE = 1000


def _pyarrow() -> Any:
    with needing_extra("Parquet"):
        import pyarrow.parquet
    return pyarrow


def read(source: Input, reading: Reading) -> Iterator[Document]:
    pyarrow, table = _pyarrow(), Table(source.name, reading, has_lines=False)
    with source.copy() as file:
        try:
            parquet = pyarrow.parquet.ParquetFile(file)
            names = parquet.schema_arrow.names
            text, id_ = (None if x is None else names[x] for x in table.columns(1, names))
            groups = parquet.iter_batches(_ROWS_AT_ONCE, columns=list({text, id_} - {None}))
            for number, row in enumerate(chain.from_iterable(x.to_pylist() for x in groups), 1):
                name = row.get(id_)
                yield from table.row(number, row[text], None if name is None else str(name))
        except (pyarrow.ArrowException, OSError, UnicodeError) as error:
            cause = f"this is not a whole Parquet file ({error})."
            raise InputError(source.name, None, cause) from None


def write_rows(header: Sequence[str], parts: Iterable[Sequence[Column]], path: str | Path) -> None:
    pyarrow = _pyarrow()
    filled = (list(map(as_list, part)) for part in parts if part and len(part[0]))
    first = next(filled, None)
    kinds = [pyarrow.infer_type(each) for each in first or [[""]] * len(header)]
    # Only an offset is ever missing: that of a word which a match lacks.
    schema = pyarrow.schema(zip(header, (pyarrow.int64() if x == "null" else x for x in kinds)))
    with open_output(path) as file, pyarrow.parquet.ParquetWriter(file, schema) as writer:
        for columns in chain([first], filled) if first else ():
            writer.write_table(pyarrow.table(columns, schema=schema))


FORMAT = table_format("parquet", (".parquet",), read, write_rows, lambda x: x[:5] == b"PAR1\x15")
