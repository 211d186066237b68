"""No row of a table is lost, merged or cut short in silence."""

import csv
import io
import json
import re
import sys
import tracemalloc

import pandas as pd
import pytest
from helpers import TRAIN, refusal, run
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.tables import delimited, excel
from spacy_nivre.support.errors import InputError
from spacy_nivre.tasks.train.distillation import RawInput


def documents(path, **options):
    found = {}
    for batch in Reader(**options).batches([path]):
        for each in batch.paragraphs:
            found[each.document] = found.get(each.document, "") + (each.typed or each.text)
    return found


def by_csv(table, **dialect):
    csv.writer(file := io.StringIO(), **dialect).writerows(table)
    return file.getvalue()


def by_pandas(table, sep):
    return pd.DataFrame(table[1:], columns=table[0]).to_csv(index=False, sep=sep)


WRITERS = {
    "csv.csv": by_csv,
    "quoted.csv": lambda table: by_csv(table, quoting=csv.QUOTE_ALL, delimiter=";"),
    "csv.tsv": lambda table: by_csv(table, delimiter="\t"),
    "pandas.csv": lambda table: by_pandas(table, ","),
    "pandas.tsv": lambda table: by_pandas(table, "\t"),
    "joined.tsv": lambda table: "".join("\t".join(row) + "\n" for row in table),
}
PIECES = ["a", "b c", "2", "text", '"', '"', " ", ",", ";", "|", "\t", "\n", "\r\n", "é", "\\"]
texts = st.lists(st.sampled_from(PIECES), max_size=6).map("".join).filter(str.strip)
headers = st.sampled_from([["id", "text"], ["text", "id"], ["id", "text", "tag"], ["text"]])


@pytest.mark.parametrize("name", WRITERS)
@settings(max_examples=500)
@given(header=headers, cells=st.lists(texts, min_size=1, max_size=4))
def test_what_programs_write_comes_back_whole_or_is_refused(name, header, cells, tmp_path_factory):
    named = [{"id": f"r{n}", "text": text, "tag": "NEWS"} for n, text in enumerate(cells)]
    content = WRITERS[name]([header, *([row[x] for x in header] for row in named)])
    if name == "joined.tsv":
        # Where `csv` writes the same bytes for other texts, no reader can know.
        other = list(csv.reader(io.StringIO(content, newline=""), delimiter="\t"))
        is_twin = by_csv(other, delimiter="\t", lineterminator="\n") == content
        assume(not is_twin or '"' not in content)
        # Nor can it see a line break that leaves whole rows, or a blank line.
        lines = [x for text in cells for x in text.splitlines()]
        assume(all(map(str.strip, lines)) and not any(x.endswith("\n") for x in cells))
        assume(len(lines) == len(cells) or (len(header) > 1 and "\t" not in "".join(cells)))
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(content.encode())
    try:
        found = documents(path)
    except InputError as error:
        assert re.search("quotation mark", error.cause) and error.line
        is_broken = name == "joined.tsv" and re.search("[\t\n]", "".join(cells))
        assert is_broken or (name.endswith(".tsv") and "\n" in "".join(cells))
    else:
        assert list(found.values()) == cells
        assert "id" not in header or list(found) == [row["id"] for row in named]


def test_a_stray_mark_in_a_long_file_is_told_by_the_other_rows(write, monkeypatch):
    monkeypatch.setattr(delimited, "_SAMPLE_LINES", 5)
    cells = [
        "Plain.",
        '"I saw it.',
        "She reads.",
        'It is over."',
        'He said "no".',
        *"abcdef",
        '"x"',
    ]
    table = [["id", "text"], *([str(n), text] for n, text in enumerate(cells))]
    for name in ("joined.tsv", "csv.tsv"):
        assert list(documents(write(WRITERS[name](table), name)).values()) == cells


def test_a_format_settles_what_has_two_readings(write):
    path = write('id\ttext\n1\t"I saw it.\n2\tIt is over."\n', "a.tsv")
    assert documents(path, format="tsv") == {"1": '"I saw it.', "2": 'It is over."'}
    assert documents(path, format="csv") == {"1": "I saw it.\n2\tIt is over."}


def test_excel_quotes_a_comma_between_tabs(write):
    assert documents(write('id\ttext\r\n1\t"Hi, you."\r\n', "a.tsv")) == {"1": "Hi, you."}


@pytest.mark.parametrize(
    "content",
    [
        "id,text,tag\n1,Owls hunt.,news\n",
        "id,text,head\n1,Owls hunt.,0\n",
        "id,text,lemma,pos\n1,Owls hunt.,owl,NOUN\n",
        "id,text,1998,1999\n1,Owls hunt.,1,0\n",
        'id,"a long\nname",text\n1,x,Owls hunt.\n',
        "id," + "".join(f"column {n}," for n in range(2000)) + "text\n1," + "x," * 2000 + "Owls hunt.",
        "id,text,note\n1,Owls hunt.\n",
    ],
    ids=range(7),
)  # fmt: skip
@pytest.mark.parametrize("options", [{}, {"text_column": "text"}])
def test_other_columns_change_nothing(content, options, write):
    assert documents(write(content, "a.csv"), **options) == {"1": "Owls hunt."}


def test_short_texts_with_tags_are_documents_and_words_with_heads_are_not(write):
    assert documents(write("id,text,tag\n1,很好。,POS\n2,不好。,NEG\n", "a.csv")) == {
        "1": "很好。",
        "2": "不好。",
    }
    words = write("id,text,tag,head\n1,Dogs,NOUN,2\n2,bark,VERB,0\n", "b.csv")
    assert [list(each.forms) for each in Reader().read(words)] == [["Dogs", "bark"]]
    assert documents(words) == {}


def test_a_cell_keeps_its_leading_spaces(write):
    path = write('id,text,"day, month"\n1,  Owls hunt.,x\n', "a.csv")
    assert documents(path) == {"1": "  Owls hunt."}


def test_json_ids_stay_as_they_were_written(write):
    ids = ["1.10", "1.1", "1e3", "true", "12345678901234567890"]
    path = write("".join(f'{{"id": {x}, "text": "Go."}}\n' for x in ids), "a.jsonl")
    assert list(documents(path)) == ids


def test_rows_with_one_id_can_be_told_apart(write):
    result = run("parse", "en", path := write("id,text\n7,Go.\n7,Stop.\n", "a.csv"))
    assert re.findall("# newdoc id = (.*)", result.stdout) == ["7", f"7 ({path}:3)"]
    assert "comes again" in result.stderr


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.jsonl", '{"id": 1}\n{"text": "Go."}\n{"text": "\\ud83d"}\n'),
        ("a.json", '[{"id": 1}, {"text": "Go."}, null]'),
        ("a.csv", "id,text\n1\n2,Go.\n3,a,b\n"),
    ],
)
def test_broken_rows_are_skipped_and_counted_on_request(name, content, write):
    result = run("parse", "en", write(content, name), "--skip-invalid")
    assert re.findall("# text = (.*)", result.stdout) == ["Go."]
    assert "Skipped 2 invalid rows" in result.stderr


@pytest.mark.parametrize("name", ["a.csv", "a.jsonl"])
def test_raw_text_for_training_is_the_column_of_texts(name, write, tmp_path):
    content = "id,body\n1,Dogs bark.\n" if name == "a.csv" else '{"id": 1, "body": "Dogs bark."}'
    path = write(content, name)
    assert RawInput.read([path], Reader(text_column="body"), True) == ([], [["Dogs bark."]])
    options = ("--raw", path, "--config", "fast", "--tags", "none")
    assert "--text-column" in refusal("train", TRAIN, tmp_path / "out", *options)
    run("train", TRAIN, tmp_path / "out", *options, "--text-column", "body")


@pytest.mark.parametrize(
    "text", ["a\u0f73\u0301 dog barks", "e\u0301\u0344 \u1112\u1161\u11ab dog"]
)
def test_each_word_has_its_own_offsets_whatever_nfc_does(text, write, tmp_path):
    run("parse", "en", write(text, "a.txt"), "--format=tokens", "-o", out := tmp_path / "a.json")
    assert [text[x["start"] : x["end"]] for x in json.loads(out.read_bytes())] == text.split()


def test_one_accent_in_a_long_row_takes_no_more_memory(write):
    peaks = []
    for letter in ("ő", "o\u030b"):
        path = write(json.dumps({"text": letter + " Dogs bark." * 400_000}), "a.jsonl")
        tracemalloc.start()
        assert sum(1 for _ in Reader().batches([path])) == 9
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


def test_every_sheet_with_texts_is_read_and_the_others_are_named(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "a.xlsx") as book:
        pd.DataFrame({"id": [7], "Text": ["Go."]}).to_excel(book, sheet_name="May", startrow=2)
        pd.DataFrame({"total": [3]}).to_excel(book, sheet_name="Sums")
        pd.DataFrame({"id": [1.5], "text": [2020]}).to_excel(book, sheet_name="June")
    assert documents(path) == {"7": "Go.", "1.5": "2020"}
    assert "sheet Sums is left out" in run("parse", "en", path).stderr


def test_excel_loses_no_row_and_no_character(write, tmp_path, monkeypatch):
    monkeypatch.setattr(excel, "_SHEET_ROWS", 2)
    words, out = ["=1+1", "http://a.org", "007", "b", "c"], tmp_path / "a.xlsx"
    run("parse", "en", "-", "--format=words", "-o", out, stdin="\n".join(words))
    sheets = pd.read_excel(out, None, engine="calamine", dtype=str).values()
    assert [word for sheet in sheets for word in sheet["word"]] == words
    assert "Excel would cut" in refusal(
        "parse", "en", write("a" * 40_000, "a.txt"), "--format=words", "-o", out
    )


def test_a_missing_library_names_its_extra(write, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert "[tables]" in refusal("parse", "en", write(b"x", "a.xlsx"))


def test_a_stream_with_a_header_is_a_table_and_prose_is_not(write):
    assert list(documents(write("text,label\nGo.,1\n", "a")).values()) == ["Go."]
    assert list(documents(write("Text, they say,\nis all.", "b")).values()) == [
        "Text, they say,\nis all."
    ]


@pytest.mark.parametrize("option", ["--format=csv", "--text-column=text"])
def test_an_option_chooses_the_tables_of_a_folder(option, write, tmp_path):
    write("text\nGo.\n", "a.csv"), write("Notes", "b.txt")
    result = run("parse", "en", tmp_path, option)
    assert re.findall("# text = (.*)", result.stdout) == ["Go."] and "b.txt" in result.stderr
