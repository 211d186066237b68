"""CoNLL-U that is made from text or Docs passes the official validator, and keeps the text."""

import re
import unicodedata
from itertools import pairwise

import pytest
import spacy
from helpers import DEV, read, rows, run, text_of, treebanks, validator_errors
from hypothesis import example, given, settings
from hypothesis import strategies as st
from spacy.tokens import DocBin

from spacy_nivre.formats.text.paragraphs import _cut
from spacy_nivre.support.strings import normalized
from spacy_nivre.treebank.surface import surface_of

AWKWARD = "  She came 21st.\tThe cafe\u0301 is\u00a0open,\r\nI think\n\n\n# No | comment _ here\u2028at all\n"


def test_awkward_text(write, tmp_path):
    run("parse", "en", write(AWKWARD, "a.txt"), "-o", tmp_path / "out.conllu")
    assert validator_errors(tmp_path / "out.conllu") == ""
    parsed = (tmp_path / "out.conllu").read_text("utf-8")
    assert text_of(parsed) == unicodedata.normalize("NFC", AWKWARD)
    assert (parsed.count("# newdoc"), parsed.count("# newpar")) == (1, 2)


PIECES = st.sampled_from(
    [*"aB.,'’-_#|=1 \n\t\r\x0b\x85\xa0\xad\u0301\u200b\u200d\u2028\ufeff\U000e0067ﬁ…猫🎉", "\n\n", "n't", "Dr.", "a.io", "\\"]
)  # fmt: skip


@settings(max_examples=60)
@given(st.lists(PIECES | st.characters(exclude_categories=["Cs", "Cc"]), max_size=25).map("".join))
@example("\n\n\u200b\n\nb\n\n\xad\n\n")
@example(" \U000e0067 wo\ufeffrd")
def test_any_text_gives_valid_conllu_from_which_it_can_be_rebuilt(tmp_path_factory, rest):
    text, path = f"It {rest}\n", tmp_path_factory.getbasetemp() / "any.conllu"
    run(
        "parse",
        "en",
        "-",
        "--format",
        "text",
        "--encoding",
        "utf-8",
        "-o",
        path,
        stdin=text.encode(),
    )
    assert validator_errors(path) == ""
    # A byte order mark at the start of a line is where two files were joined.
    expected = unicodedata.normalize("NFC", re.sub("(?<=[\r\n])\ufeff+", "", text))
    assert text_of(path.read_bytes().decode()) == expected


def test_ids_stay_distinct_when_inputs_are_joined(write, tmp_path):
    text, first, second = (
        write("Dogs bark. Cats sleep.", "a.txt"),
        *(tmp_path / f"{n}.conllu" for n in "12"),
    )
    run("parse", "en", DEV, text, "-o", first)
    run("parse", "en", first, text, "-o", second)
    run("convert", first, second, first, tmp_path / "joined.conllu")
    for path in (second, tmp_path / "joined.conllu"):
        assert validator_errors(path) == ""
    assert second.read_text("utf-8").count("# sent_id") == len(read(DEV)) + 4


@given(
    st.lists(st.sampled_from("\u0301\u0316\u0327\u0344\u0f73\uff9e…"), min_size=60, max_size=200)
)
def test_a_pile_of_marks_is_normalized_as_usual(marks):
    for form in ("NFC", "NFD", "NFKC"):
        assert normalized(form, text := "a" + "".join(marks)) == unicodedata.normalize(form, text)


def test_a_pile_of_marks_reaches_the_library_in_order(monkeypatch):
    """Its sort takes quadratic time on any other."""
    sizes, usual = [], unicodedata.normalize

    def normalize(form, text):
        classes = list(map(unicodedata.combining, text))
        sizes.append((len(text), sum(a > b > 0 for a, b in pairwise(classes))))
        return usual(form, text)

    monkeypatch.setattr(unicodedata, "normalize", normalize)
    assert len(rows(run("parse", "en", "-", stdin="a" + "\u0301\u0316" * 50_000).stdout)) == 1
    assert max(disorder for length, disorder in sizes if length > 50_000) < 100


def test_the_validator_can_fail(write):
    assert validator_errors(write("1\ta\t_\tX\t_\t_\t0\tROOT\t_\t_\n\n"))


def test_the_last_word_has_no_false_mark():
    assert rows(run("parse", "en", "-", stdin="Dogs bark").stdout)[-1][9] == "_"


def test_docs_of_spacy(tmp_path):
    nlp = spacy.blank("en")
    nlp.add_pipe("nivre_parser")
    DocBin(docs=[nlp(AWKWARD), nlp("Dogs bark.")]).to_disk(tmp_path / "docs.spacy")
    run("convert", tmp_path / "docs.spacy", tmp_path / "out.conllu")
    assert validator_errors(tmp_path / "out.conllu") == ""


def test_an_untagged_file_leaves_the_morphology_unset(write, tmp_path):
    run("convert", write("1\tDogs" + "\t_" * 8 + "\n\n"), tmp_path / "out.spacy")
    (doc,) = DocBin().from_disk(tmp_path / "out.spacy").get_docs(spacy.blank("en").vocab)
    assert not doc.has_annotation("MORPH")


@pytest.mark.parametrize(
    "name",
    "English-LinES Italian-ParTUT Tamil-TTB Chinese-GSDSimp Hungarian-Szeged Latin-Perseus "
    "Vietnamese-VTB Wolof-WTB".split(),
)
def test_real_languages(name, write, tmp_path):
    files = sorted((treebanks() / f"UD_{name}").glob("*.conllu"))
    file = next(file for file in files if "test" not in file.name)
    blocks = file.read_text("utf-8").split("\n\n")
    run("train", write("\n\n".join(blocks[:60]) + "\n\n"), tmp_path / "model", "--config", "fast")
    text = write(" ".join(surface_of(each).text for each in read(file)[-80:]), "a.txt")
    run("parse", tmp_path / "model", text, "-o", tmp_path / "out.conllu")
    assert validator_errors(tmp_path / "out.conllu") == ""


def test_a_long_paragraph_is_cut_after_a_full_stop():
    assert list(_cut("One two. Three four five", 16)) == ["One two. ", "Three four five"]


def test_a_long_run_of_marks_is_parsed_whole():
    text = "Wow" + "!" * 20_000
    assert text_of(run("parse", "en", "-", stdin=text).stdout).strip() == text


def test_no_progress_bars_off_a_terminal(tmp_path):
    assert "%|" not in run("train", DEV, tmp_path, "--config", "fast").stderr
