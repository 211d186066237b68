"""Text reaches CoNLL-U by a quick way of its own, which must agree with the Docs."""

import subprocess
import sys
from dataclasses import replace
from functools import cache
from importlib.metadata import entry_points
from unicodedata import normalize

import pytest
from helpers import DEV, read, rows, run
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.attrs import IDS

import spacy_nivre
from spacy_nivre.config.blocks import FACTORIES
from spacy_nivre.features import language
from spacy_nivre.formats.conll.conllu_lines import conllu_of
from spacy_nivre.formats.conll.rendering import format_sentence
from spacy_nivre.formats.reader import Reader
from spacy_nivre.model.parser import Parser
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.treebank.batch import Paragraph
from spacy_nivre.treebank.surface import running_text

PIECES = """The the dog dogs barked I we don't cannot gonna it's Ann's and of in Mr. U.S. 3.5 , . ! ?
    " ( ) - • Zoë 東京 🎉 www.example.org a@b.org STOP _ # %d""".split()
SPACES = [" "] * 8 + ["", "  ", "\n", "\n\n", "\t", "\xa0", "\r\n"]
texts = st.lists(
    st.tuples(st.sampled_from(PIECES), st.sampled_from(SPACES)).map("".join),
    min_size=1,
    max_size=30,
).map("".join)
named, loaded = cache(FileParser), cache(spacy_nivre.load)


@settings(deadline=None, max_examples=150)
@given(text=texts)
def test_the_command_and_a_doc_have_the_same_words_tags_and_trees(text, tmp_path_factory):
    path = tmp_path_factory.getbasetemp() / "typed.txt"
    path.write_bytes(text.encode())
    output = run("parse", "en", path, "--format", "text").stdout
    written = [
        [cells[1:8] for cells in rows(each) if cells[0].isdigit()]
        for each in output.strip().split("\n\n")
    ]
    expected = []
    for sentence in loaded("en")(text).sents:
        words = [
            (t.i, n, w)
            for t in sentence
            if not t.is_space
            for n, w in enumerate(t._.syntactic_words)
        ]
        numbers = {(place, n): str(number) for number, (place, n, _) in enumerate(words, 1)}
        expected.append([
            [*(" ".join(cell.split()) or "_" for cell in w[:4]), set((w[4] or "_").split("|")),
             *(("0", "root") if w.dep == "ROOT" else (numbers[w.head.i, w.head_word], w.dep))]
            for _, _, w in words
        ])  # fmt: skip
    for cells in (cells for sentence in written for cells in sentence):
        cells[4] = set(cells[4].split("|"))
    assert written == expected


@settings(deadline=None)
@given(st.lists(texts | st.text().map(lambda text: normalize("NFC", text)), min_size=1, max_size=4))
def test_a_table_and_its_sentences_give_the_same_bytes(texts):
    batch = list(map(Paragraph, texts, ["newdoc", "newpar", "", "newpar"]))
    if (parsed := named("en").text(batch)).has_words:
        sentences = enumerate(parsed.sentences(), 1)
        slow = "".join(format_sentence(each, name=f"a{number}") for number, each in sentences)
        assert conllu_of(parsed, "a", 1).decode() == slow


def test_two_jobs_write_what_one_does(write):
    path = write("\n\n".join(running_text(read(DEV)) * 400), "long.txt")
    assert path.stat().st_size > 200_000  # several batches
    assert run("parse", "en", path, "--jobs", "2").stdout == run("parse", "en", path).stdout


def imported_by(code, *arguments):
    program = f"import sys, atexit; atexit.register(lambda: print(*sys.modules)); {code}"
    output = subprocess.check_output([sys.executable, "-c", program, *arguments], text=True)
    return output.splitlines()[-1].split()


def test_the_command_parses_english_without_importing_spacy(write):
    main = "from spacy_nivre.cli import main; main()"
    modules = imported_by(main, "parse", "en", write("Dogs bark.", "a.txt"))
    assert "spacy_nivre.model.model" in modules
    assert "spacy" not in modules


@pytest.mark.parametrize("options", [(), ("--tags", "doc"), ("--decoder", "greedy")])
def test_a_trained_folder_parses_without_spacy_as_it_does_with_it(options, tmp_path, write):
    run("train", DEV, tmp_path / "out", *options)
    arguments = ("parse", tmp_path / "out", DEV, "-o", tmp_path / "a.conllu")
    assert "spacy" not in imported_by("from spacy_nivre.cli import main; main()", *arguments)
    with_spacy = run(*arguments[:3], "--code", write("", "code.py")).stdout
    assert (tmp_path / "a.conllu").read_text("utf-8") == with_spacy


def test_filling_runs_the_parser_once(monkeypatch):
    calls, parse = [], Parser.run
    monkeypatch.setattr(Parser, "run", lambda *given: calls.append(1) or parse(*given))
    bare = [replace(each, lemmas=["_"] * len(each), origin=None) for each in read(DEV)]
    parser = named("en")
    calls.clear()
    assert "_" not in parser.sentences(bare, fill=True)[0].lemmas
    assert len(calls) == 1


def test_a_pipeline_without_the_parser_does_not_import_it():
    modules = imported_by("import spacy; spacy.blank('en')")
    assert "spacy_nivre.pipeline.factory" in modules
    assert "spacy_nivre.model.model" not in modules


def test_every_block_has_an_entry_point():
    found = {each.name: each for each in entry_points(group="spacy_misc")}
    for name, factory in vars(FACTORIES).items():
        assert found[f"spacy_nivre.{name}.v1"].load() is factory


def test_the_attributes_of_a_doc_are_spacys():
    others = {"", "HEAD", "SENT_START", *language._OWN, *language._ALIASES}
    assert set(language.DOC_ATTRIBUTES) == {x for x in IDS.keys() - others if x[:4] != "FLAG"}


def test_one_endless_line_comes_whole_and_in_batches(write):
    text = "Dogs bark at the moon. " * 100_000
    batches = [batch.paragraphs for batch in Reader().batches([write(text, "line.txt")])]
    assert "".join(each.text for batch in batches for each in batch) == text
    assert len(batches) == 5
