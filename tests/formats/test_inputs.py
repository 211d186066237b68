"""Input is read as what it is, and nothing is left out in silence."""

import csv
import io
import re
import unicodedata

import pytest
import spacy
from helpers import DEV, conllu, read, refusal, rows, run, treebanks
from spacy.tokens import Doc, DocBin

from spacy_nivre.formats.conll.recognition import is_treebank
from spacy_nivre.formats.conll.spreadsheets import delimiter_of
from spacy_nivre.treebank.surface import surface_of


def forms(output):
    return [cells[1] for cells in rows(output) if cells[0].isdigit()]


@pytest.mark.parametrize(
    "text",
    [
        "I have 2 dogs",
        "Hello\tworld",
        "Hello world\nGood morning",
        "1 Buy milk\n2 Call home",
        "Room A 0",
    ],
)
def test_prose_is_not_a_table(text, write):
    assert forms(run("parse", "en", "-", stdin=text + "\n").stdout) == text.split()
    assert forms(run("parse", "en", write(text, "notes")).stdout) == text.split()


def test_each_real_sentence_alone_is_text():
    files = sorted(treebanks().glob("UD_*/*dev.conllu"))
    lines = [[surface_of(sentence).text + "\n"] for file in files for sentence in read(file)]
    assert len(lines) > 5000
    assert [line for line in lines if is_treebank(line) or delimiter_of(line)] == []


def test_numbered_words():
    assert forms(run("parse", "en", "-", stdin="1\tDogs\n2\tbark\n").stdout) == ["Dogs", "bark"]


@pytest.mark.parametrize("delimiter", ",;")
@pytest.mark.parametrize("name", ["sheet.csv", "sheet.conllu", "sheet.txt"])
def test_a_treebank_that_a_spreadsheet_saved(delimiter, name, write):
    sheet = io.StringIO()
    for line in DEV.read_text("utf-8").splitlines():
        csv.writer(sheet, delimiter=delimiter).writerow([*line.split("\t"), *[""] * 10][:10])
    path = write(sheet.getvalue(), name)
    assert rows(run("parse", "en", path).stdout) == rows(run("parse", "en", DEV).stdout)


def test_a_folder_gives_all_that_was_meant(write, tmp_path):
    write("Prices rose", "licensing-news.txt")
    write("Not this", "LICENSE.txt")
    write(conllu("Dogs/2/nsubj bark/0/root"), "a.conllu")
    result = run("parse", "en", tmp_path)
    assert forms(result.stdout) == ["Dogs", "bark", "Prices", "rose"]
    assert "LICENSE.txt" in result.stderr
    result = run("parse", "en", tmp_path, "--format", "text")
    assert forms(result.stdout) == ["Prices", "rose"] and "a.conllu" in result.stderr


def test_evaluate_disregards_unicode_normalization(write):
    text = conllu("café/2/nsubj opens/0/root")
    other = write(unicodedata.normalize("NFD", text), "nfd.conllu")
    assert '"las": 100.0' in run("evaluate", write(text), other, "--json").stdout


def test_evaluate_keeps_docbins_in_step(tmp_path):
    vocab = spacy.blank("en").vocab

    def docbin(name, middle):
        trees = [("ab", [1, 1]), ("cd", middle), ("ef", [0, 0])]
        docs = [Doc(vocab, list(words), heads=heads, deps=["x", "x"]) for words, heads in trees]
        DocBin(docs=docs).to_disk(tmp_path / name)
        return tmp_path / name

    files = docbin("gold.spacy", [1, 0]), docbin("system.spacy", [1, 1])
    assert '"las": 100.0' in run("evaluate", *files, "--json", "--skip-invalid").stdout
    assert re.search(r"gold\.spacy, Doc 2", refusal("evaluate", *files))


def test_a_blank_row_inside_a_sentence(write):
    broken = conllu("a/3/x b/3/x c/0/root").replace("\n3", "\n\n3")
    assert "blank" in refusal("convert", write(broken), "-")


def test_a_file_that_cannot_be_decoded_gets_its_name_the_cause_and_the_option(write):
    path = write(b"Fine.\n" * 60_000 + "我们今天去学校。".encode("gbk"), "a.txt")
    message = refusal("parse", "en", path)
    assert f"{path}, line 60001: byte 0xCE is not valid in UTF-8" in message
    assert "--encoding" in message
    assert "我们今天" in run("convert", path, "-", "--to=text", "--encoding=gbk").stdout


def test_json_of_spacy_2_is_pointed_to_its_converter(write, tmp_path):
    path = write('[{"id": 0, "paragraphs": [{"sentences": []}]}]', "train.json")
    assert "spacy convert" in refusal("train", path, tmp_path / "out")
    assert "spacy convert" in refusal("parse", "en", path)
