"""Documents with ids in, and tables out."""

import csv
import io
import json
import re
import unicodedata

import pytest
import spacy
from helpers import DEV, conllu, read, refusal, rows, run, validator_errors
from spacy.tokens import DocBin

from spacy_nivre.model.parser import Parser

TEXTS = {"a 1": 'He said, "Go."\n\nWe went.', "b": "", "007": "Dogs bark; cats purr."}


def as_csv(header=("id", "text"), **dialect):
    table = io.StringIO()
    csv.writer(table, **dialect).writerows([header, *TEXTS.items()])
    return table.getvalue()


JSONL = "".join(json.dumps({"text": text, "id": name}) + "\n" for name, text in TEXTS.items())
SAVED = {
    "plain.csv": as_csv(),
    "excel.csv": "\ufeffsep=;\r\n" + as_csv(("ID", "Text "), delimiter=";") + ";\r\n",
    "titled.csv": "My export,\n\n" + as_csv(quoting=csv.QUOTE_ALL),
    "spaced.csv": as_csv(quoting=csv.QUOTE_ALL).replace('","', '", "'),
    "tabs.tsv": as_csv(delimiter="\t"),
    "unicode.txt": as_csv(delimiter="\t").encode("utf-16"),
    "lines.jsonl": JSONL + "\n",
    "lines.txt": JSONL,
    "lines.json": JSONL,
    "array.jsonl": "[" + JSONL.strip().replace("}\n", "},\n") + "]",
    "array.json": json.dumps(
        [{"id": name, "text": text} for name, text in TEXTS.items()], indent=2
    ),
}


def table_of(path):
    text = path.read_bytes().decode("utf-8-sig")
    if path.suffix == ".jsonl":
        return [json.loads(line) for line in text.splitlines()]
    return list(csv.DictReader(io.StringIO(text), delimiter=",\t"[path.suffix == ".tsv"]))


@pytest.mark.parametrize("name", SAVED)
def test_a_table_of_documents_is_read_however_it_was_saved(name, write):
    result = run("parse", "en", write(SAVED[name], name))
    assert re.findall("# newdoc id = (.*)", result.stdout) == ["a 1", "007"]
    assert re.findall("# text = (.*)", result.stdout) == [
        'He said, "Go."',
        "We went.",
        TEXTS["007"],
    ]
    assert result.stderr == "1 document is empty: b\n"
    assert not validator_errors(write(result.stdout))


def test_tabs_with_no_quoting_keep_their_quotation_marks(write):
    texts = ['"Hi," he said.', '"Unclosed', "Fine."]
    path = write("id\ttext\n" + "".join(f"{n}\t{x}\n" for n, x in enumerate(texts, 1)), "a.tsv")
    assert re.findall("# text = (.*)", run("parse", "en", path).stdout) == texts


def test_other_columns_are_listed_or_named(write):
    path = write(as_csv(("key", "body")), "a.csv")
    assert "The columns are 'key', 'body'" in refusal("parse", "en", path)
    assert f"id = {path}:2\n" in run("parse", "en", path, "--text-column", "body").stdout
    assert "id = 007\n" in run("parse", "en", path, "--text-column=body", "--id-column=key").stdout
    assert "--id-column" in refusal("parse", "en", path, "--text-column=body", "--id-column=no")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "id,text\n1,Yes, no\n", "line 2: the row has 3 cells"),
        ("a.csv", 'id,text\n1,"Go\n2,Stop\n', "line 2: the row's quotation marks"),
        ("a.csv", "id,kind,body\nx,text,Go\ny,text,Stop\n", "no column 'text'"),
        ("a.csv", "text,text\nGo,Stop\n", "two columns"),
        ("a.jsonl", '{"text": "Go."}\n{"text": \n', "line 2: this is not JSON Lines"),
        ("a.jsonl", '{"text": ["Go"]}\n', "not a string"),
        ("a.jsonl", '{"text": "\\ud83d"}\n', "not a character"),
        ("a.json", '[{"text": "Go."}, 3]', "row 2: this is not a {"),
        ("a.json", '{"text": {"0": "Go."}}', "orient='records'"),
        ("a.csv", "id,text,y\n1,Line one\nrest of it,5\n", "line 3: the row has 2 cells"),
        ("a.csv", "text,y\nLine one\nrest of it,5\n", "line 2: the row has 1 cell"),
        ("a.feather", b"ARROW1\0\0", "an Arrow file"),
        ("a.json", '[{"text": "Go."},\n', "line 1: this is not JSON"),
        ("a.jsonl", '{"text": "Go.", "text": "Stop."}\n', "two columns"),
        ("a.jsonl", '{"text": 7}\n', "not a string"),
        ("a.csv", "id,text,source\n7,Good night, dear all.,\n", "line 2: the row has 4 cells"),
        ("a.tsv", "id\ttext\n1\tHello\nthere\n", "line 3: the row has 1 cell,"),
        (
            "a.tsv",
            'id\ttext\nx\t"I saw it.\ny\tShe reads.\nz\tIt is over."\n',
            "line 2: the quotation mark",
        ),
        (
            "a.csv",
            'id,text\n1,"I saw it.\n2,She reads.\n3,It is over."\n',
            "line 2: the quotation mark",
        ),
        ("a.pdf", "anything", "a PDF file"),
        ("a.txt", "%PDF-1.7\n", "a PDF file"),
        ("a", b"PK\3\4\0\0word/document.xml", "word processor"),
        ("a.srt", "1\n00:00:01,000 --> 00:00:02,000\nGo.\n", "subtitles"),
        ("a.xlsx", "id,text\n1,Go\n", "not a whole workbook"),
        ("a.parquet", "id,text\n1,Go\n", "not a whole Parquet file"),
    ],
)
def test_a_broken_table_is_refused(name, content, message, write):
    assert message in refusal("parse", "en", write(content, name))


def test_files_keep_their_names_and_an_empty_one_stops_nothing(write, tmp_path):
    paths = [write(text, f"{n}.txt") for n, text in enumerate(["", "Go.", " \n", "Stop."])]
    result = run("parse", "en", *paths, "-o", out := tmp_path / "out.spacy")
    assert "2 documents are empty" in result.stderr
    docs = DocBin().from_disk(out).get_docs(spacy.blank("en").vocab)
    assert [doc.user_data for doc in docs] == [{"id": str(paths[n])} for n in (1, 3)]
    assert f"# newdoc id = {paths[3]}\n" in run("convert", out, "-").stdout
    assert "holds no text" in refusal("parse", "en", paths[0], paths[2])


@pytest.mark.parametrize("suffix", ["csv", "tsv", "jsonl"])
@pytest.mark.parametrize("options", [[], ["--format", "lines"], ["--jobs", "2"]])
def test_offsets_are_in_the_documents_own_characters(suffix, options, write, tmp_path):
    text = unicodedata.normalize("NFD", ' Zoé\'s café, "한국".\r\n\r\n\ufeff  Ångström left.\r\n')
    path, out = write("\ufeff" + text, "a.txt"), tmp_path / f"out.{suffix}"
    run("parse", "en", path, "-o", out, *options)
    table, words = table_of(out), rows(run("parse", "en", path, *options).stdout)
    typed = [text[int(x["start"]) : int(x["end"])] for x in table]
    assert typed == [unicodedata.normalize("NFD", x["word"]) for x in table]
    names = ("id", "word", "lemma", "upos", "head", "label")
    expected = [[x[n] for n in (0, 1, 2, 3, 6, 7)] for x in words if x[0].isdigit()]
    assert [[str(x[name]) for name in names] for x in table] == expected
    assert {(x["document"], x["sentence"]) for x in table} == {(str(path), n) for n in "12"}


def test_a_formula_stays_text(tmp_path):
    words = ["=SUM(A1)", "@cmd", "+x", "＝A1", "＋x", "－x", "＠x", "-5", "-", "a,b"]
    for name, cells in (("a.csv", ["'" + x for x in words[:7]] + words[7:]), ("a.jsonl", words)):
        run("parse", "en", "-", "--format=words", "-o", tmp_path / name, stdin="\n".join(words))
        assert [each["word"] for each in table_of(tmp_path / name)] == cells


def test_a_spreadsheets_treebank_with_the_word_text_stays_a_treebank(write, tmp_path):
    sheet = "# sent_id = 1\n" + conllu("text/2/nsubj flows/0/root").replace("\t", ",")
    run("parse", "en", write(sheet, "a.csv"), "-o", out := tmp_path / "out.csv")
    assert out.read_text().startswith("# sent_id = 1\n1,text,_,NOUN,NN,_,")


def test_a_treebank_becomes_a_table_of_its_words(tmp_path):
    run("convert", DEV, out := tmp_path / "a.csv")
    assert [x["label"] for x in table_of(out)] == [x for each in read(DEV) for x in each.labels]


def test_nothing_is_written_in_the_wrong_form_or_over_the_documents(write, tmp_path):
    path = write("id\ttext\n1\tGo\n2\tStop\n", "a.tsv")
    assert ".xls files cannot" in refusal("parse", "en", path, "-o", tmp_path / "a.xls")
    assert "would replace" in refusal("parse", "en", path, "-o", path)


@pytest.mark.parametrize("options", [[], ["--fill"], ["--format=tokens"]])
def test_the_least_sure_are_found_in_one_parse(options, write, monkeypatch):
    calls, parse = [], Parser.run
    monkeypatch.setattr(Parser, "run", lambda *given: calls.append(1) or parse(*given))
    for path in [write("I don't know .", "a.txt")] + [DEV] * (options != ["--format=tokens"]):
        calls.clear()
        output = run("parse", "en", path, "--least-sure", 3, *options).stdout
        assert all("Confidence=" in cells[9] for cells in rows(output) if cells[0].isdigit())
        assert len(calls) == 1


def test_the_least_sure_sentences_can_be_learnt_from(write, tmp_path):
    odd = "Buffalo buffalo Buffalo buffalo buffalo like flies time."
    path, out = write(f"I like it.\n\n{odd}\n\n{odd}\n\nDogs bark.", "a.txt"), tmp_path / "a.conllu"
    run("parse", "en_lg", path, "--least-sure", 2, "-o", out)
    texts = re.findall("# text = (.*)", out.read_text())
    assert texts[0] == odd != texts[1] and len(texts) == 2 and not validator_errors(out)
    assert all(re.match(r"Confidence=[01]\.\d\d", cells[9]) for cells in rows(out.read_text()))
    assert "Updated en_lg" in run("train", out, tmp_path / "mine", "--from", "en_lg").stdout


@pytest.mark.parametrize(
    ("model", "text", "fit"),
    [
        ("en", "Die Regierung hat gestern ein neues Gesetz beschlossen.", "de"),
        ("en", "政府は昨日、新しい法律を決めた。", "ja"),
        ("de", "The government passed another law yesterday, which surprised nobody.", "en"),
        ("en", "The government passed another law yesterday.", None),
        ("en", "Zorbix Quandle met Yevgenia Okonkwo.", None),
    ],
)
def test_the_wrong_language_is_warned_of_once(model, text, fit):
    warned = run("parse", model, "-", stdin=(text + "\n\n") * (2500 if fit == "de" else 1)).stderr
    assert re.findall(r"included model (\w+) fits", warned) == [fit] * bool(fit)
    assert bool(warned) == bool(fit)
