"""`parse --show`."""

import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from helpers import DEV, conllu, read, refusal, run, trees
from hypothesis import given

from spacy_nivre.evaluation.text_tree import text_tree
from spacy_nivre.formats.contract import Output
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.writing import batches_of
from spacy_nivre.model.tree_view import Row, tree_drawing, tree_text
from spacy_nivre.tasks.parse.showing import writer_of_view
from spacy_nivre.treebank.sentence import Sentence


def sentence(heads, forms=None, label="x", tag="_"):
    blanks, forms = ["_"] * len(heads), forms or ["w"] * len(heads)
    return Sentence(forms, blanks, [tag] * len(heads), blanks, blanks, heads, [label] * len(heads))


def heads_in(drawing):
    """Reads the picture as a person would: leftwards to an upright line, and along it."""
    rows = [line.split(" w")[0] for line in drawing.splitlines()[1:]]
    heads = []
    for number, row in enumerate(rows):
        column = min(row.index(piece) for piece in "─┌├└" if piece in row)
        if row[column] == "─":
            heads.append(0)
            continue
        first = last = number
        while rows[first][column] not in "┌┬":
            first -= 1
        while rows[last][column] not in "└┴":
            last += 1
        (head,) = [n for n in range(first, last + 1) if rows[n][column] in "┬┼┴"]
        heads.append(head + 1)
    return heads


@given(trees())
def test_any_tree_can_be_read_back_from_its_drawing(heads):
    assert heads_in(text_tree(sentence(heads))) == heads


def test_a_tree_too_deep_to_draw_gives_its_heads():
    lines = text_tree(sentence(list(range(5000)))).splitlines()
    assert lines[-1] == "5000 ← 4999 w  x"


def test_a_terminal_gets_no_control_character_and_aligned_columns():
    drawing = text_tree(sentence([0, 1, 1], ["\x1b[2J", "猫", "e\u0301"]))
    assert drawing.splitlines()[1:] == ["─┬─ \\x1b[2J  x", " ├─ 猫       x", " └─ e\u0301        x"]
    assert "\x1b" not in drawing


def test_on_the_page_words_tags_and_labels_stay_text(tmp_path):
    writer_of_view("displacy")(
        batches_of([sentence([0, 1], ["<b>&amp;", "<i>"], "<u>", "<s>")]),
        Output(tmp_path / "page.html"),
    )
    parser, tags, texts = HTMLParser(), [], []
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.append(tag), texts.append
    parser.feed((tmp_path / "page.html").read_text("utf-8"))
    assert not {"b", "i", "u", "s"} & set(tags)
    assert {"<b>&amp;", "<i>", "<u>", "<s>"} <= set(texts)


@pytest.mark.parametrize("name", ["dev.conllu", "dev.spacy"])
def test_a_treebank_is_drawn_with_its_new_trees(name, tmp_path):
    run("convert", DEV, tmp_path / name)
    run("parse", "en", DEV, "-o", tmp_path / "parsed.conllu")
    drawn = "\n".join(map(text_tree, Reader().read(tmp_path / "parsed.conllu")))
    assert run("parse", "en", tmp_path / name, "--show", "tree").stdout == drawn
    run("parse", "en", tmp_path / name, "-o", tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text("utf-8").count("<svg") == len(read(DEV))


def test_a_drawing_never_replaces_its_input(tmp_path):
    (path := tmp_path / "in.conllu").write_text(text := conllu("Dogs/2/nsubj bark/0/root"))
    assert "replace" in refusal("parse", "en", path, "-o", path, "--show", "tree")
    assert "displacy" in refusal("parse", "en", path, "--show", "dots")
    assert path.read_text() == text


CLEAR, CLEAR_SPELT = "\x1b[2J", "\\x1b[2J"


def test_explain_spells_out_control_characters():
    printed = run("explain", "en", "Dogs \x07 bark \x9b").stdout
    assert "input   [Dogs \\x07 bark \\x9b]" in printed
    assert not {"\x07", "\x9b"} & set(printed)


def test_a_table_of_scores_spells_out_control_characters(write):
    gold = write(conllu(f"a/2/{CLEAR} b/0/root"))
    printed = run("evaluate", gold, gold, "--details").stdout
    assert CLEAR_SPELT in printed
    assert CLEAR not in printed


def test_errors_and_notes_spell_out_control_characters(tmp_path):
    shutil.copy(DEV, tmp_path)
    (tmp_path / f"{CLEAR}.md").touch()
    for said in (refusal("parse", "en", CLEAR), run("parse", "en", tmp_path).stderr):
        assert CLEAR_SPELT in said
        assert CLEAR not in said


def test_a_decision_tree_spells_out_control_characters():
    rows = [Row(0, f"LEX = {CLEAR}")]
    assert tree_text(rows) == f"LEX = {CLEAR_SPELT}\n"
    assert "".join(ElementTree.fromstring(tree_drawing(rows)).itertext()) == f"LEX = {CLEAR_SPELT}"
