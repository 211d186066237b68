"""What every format in the registry must do. A new one needs only a sample."""

import gzip
import io
import json
import re

import pandas as pd
import pytest
from helpers import conllu, refusal, rows, run

from spacy_nivre.formats.contract import DOCUMENTS, TREES, Format
from spacy_nivre.formats.registry import FORMATS, by_ending
from spacy_nivre.treebank.batch import Record
from spacy_nivre.treebank.sentence import Sentence

WORDS = ["Zoë", "barks", ".", "They", "sleep", "."]
TEXTS = ["Zoë barks.", "They sleep."]
TREEBANK = conllu("Zoë/2/nsubj barks/0/root ./2/punct", "They/2/nsubj sleep/0/root ./2/punct")
TABLE = pd.DataFrame({"id": ["a", "b"], "text": TEXTS})


def saved(method):
    method(file := io.BytesIO(), index=False)
    return file.getvalue()


# A file of each format with the WORDS in it. For a treebank, `convert` makes one.
SAMPLES = {
    "conllu-plus": "# global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC\n" + TREEBANK,
    "text": " ".join(TEXTS),
    "lines": "\n".join(TEXTS),
    "tokens": "Zoë barks .\nThey sleep .",
    "words": "Zoë\nbarks\n.\n\nThey\nsleep\n.",
    "html": "<title>Pets</title><p>Zo&euml; <b>barks</b>.<p>They sleep.",
    "markdown": "# Zoë *barks*.\n\n- [They](cats.html) sleep.",
    "csv": saved(TABLE.to_csv),
    "tsv": TABLE.to_csv(index=False, sep="\t"),
    "jsonl": TABLE.to_json(orient="records", lines=True),
    "json": TABLE.to_json(orient="records"),
    "parquet": saved(TABLE.to_parquet),
    "excel": saved(TABLE.to_excel),
}  # fmt: skip
TABLES = [name for name, format in FORMATS.items() if format.write_rows]


@pytest.fixture(params=FORMATS)
def format(request):
    return FORMATS[request.param]


@pytest.fixture
def sample(format, write):
    if format.holds == TREES and format.name not in SAMPLES:
        return run("convert", write(TREEBANK), "-", "--to", format.name).stdout_bytes
    content = SAMPLES[format.name]
    return content.encode() if isinstance(content, str) else content


def words_read(*arguments, **options):
    found = run("find", 'X [form=re".*"]', *arguments, "--model", "en", **options).stdout
    return re.findall(r"\[X (.*?)\]", found)


def test_it_is_read_by_its_name_from_a_file_a_stream_and_an_archive(format, sample, write):
    assert words_read(write(sample, "data"), "--format", format.name) == WORDS
    assert words_read("-", "--format", format.name, stdin=sample) == WORDS
    assert words_read(write(gzip.compress(sample), "data.gz"), "--format", format.name) == WORDS


def test_it_is_read_by_each_of_its_endings(format, sample, write):
    assert all(by_ending(f"A{x.strip('*').upper()}.gz") is format for x in format.endings)
    assert all(words_read(write(sample, "a" + x.strip("*"))) == WORDS for x in format.endings[:1])


def test_a_signature_is_its_own_and_tells_it_on_a_stream(format, sample):
    signed = [x for x in FORMATS.values() if x.has_signature and x.has_signature(sample)]
    assert signed == [format] * bool(format.has_signature)
    assert not signed or words_read("-", stdin=sample) == WORDS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_saving_it_on_windows_changes_nothing(format, sample, encoding, write):
    if format.has_signature:
        pytest.skip("it is no text")
    path = write(sample.decode().replace("\n", "\r\n").encode(encoding), "data")
    assert words_read(path, "--format", format.name) == WORDS


def test_an_empty_or_broken_file_is_refused_by_name_and_nothing_is_written(format, write, tmp_path):
    for content in (b"", b"\0\xff\x01" * 9):
        path, output = write(content, "data"), write("mine", "out.conllu")
        assert str(path) in refusal("parse", "en", path, "--format", format.name, "-o", output)
        assert output.read_text() == "mine"


def test_every_command_reads_it(format, sample, write):
    path, named = write(sample, "data"), ("--format", format.name)
    text = run("convert", path, "-", "--to", "text", *named).stdout
    assert "".join(text.split()) == "".join(WORDS)
    if format.holds == TREES:
        assert json.loads(run("evaluate", path, path, "--json", *named).stdout)["uas"] == 100
    else:
        assert "no trees" in refusal("evaluate", path, path, *named)
        assert [cells[1] for cells in rows(run("parse", "en", path, *named).stdout)] == WORDS


def test_what_is_written_has_the_words(format, write, tmp_path):
    source = write(SAMPLES["conllu-plus"] if format.name == "conllu-plus" else TREEBANK)
    arguments = ("convert", source, output := tmp_path / "out", "--to", format.name)
    if not format.write:
        assert "unknown format" in refusal(*arguments)
        return
    run(*arguments)
    column = ("--text-column", "word") * (format.holds == DOCUMENTS)
    found = words_read(output, "--format", format.name, *column)
    assert set(WORDS) <= set(found) if format.name == "html" else found == WORDS


@pytest.mark.parametrize("name", TABLES)
def test_pandas_reads_the_tables_of_words_and_of_matches(name, write, tmp_path):
    path = write('It was eaten. Ann said "=1+1", and ate NA cakes.', "a.txt")
    readers = {
        "tsv": lambda x: pd.read_csv(x, sep="\t"),
        "jsonl": lambda x: pd.read_json(x, lines=True),
        "excel": lambda x: pd.read_excel(x, engine="calamine"),
    }
    read = readers.get(name) or getattr(pd, f"read_{name}")
    output = tmp_path / ("out" + FORMATS[name].endings[0])
    run("parse", "en", path, "-o", output)
    table = read(output)
    assert list(table["word"][:3]) == ["It", "was", "eaten"] and list(table["end"][:2]) == [2, 6]
    run("find", "triples", path, "--model", "en", "-o", output)
    table = read(output)
    assert table["verb"][0] == "eaten" and table["passive"][0] and pd.isna(table["subject.end"][0])
    run("find", "X [lemma=absent]", path, "--model", "en", "-o", output)
    assert name == "jsonl" or read(output).empty


@pytest.mark.parametrize(
    ("heads", "fault"), [([2, 1], "cycle"), ([0, 9], "head out of range"), ([0], "several lengths")]
)
def test_the_trees_of_any_format_are_checked(heads, fault, write, monkeypatch):
    def read(source, reading):
        yield Record([Sentence(*[["a", "b"]] * 5, each, ["x", "x"]) for each in (heads, [0, 1])])

    monkeypatch.setitem(FORMATS, "own", Format("own", (".own",), read, holds=TREES))
    message = refusal("convert", path := write("x", "a.own"), "-")
    assert str(path) in message and fault in message
    assert run("find", "A -> B", path, "--skip-invalid").stdout == f"{path}\t1\t[A a] [B b]\n"
