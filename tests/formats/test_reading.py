"""Formats, untidy files and broken ones."""

import bz2
import gzip
import json
import lzma
import re
from contextlib import suppress

import pytest
from helpers import DEV, TRAIN, conllu, read, refusal, run
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_nivre.formats import streams
from spacy_nivre.formats.conll import reading
from spacy_nivre.formats.reader import Reader
from spacy_nivre.support.errors import InputError

WORDS = [("#", "SYM", 2, "dep"), ("Åsa", "NN", 0, "root"), ("_", "X", 2, "obj"), ('"', "Q", 2, "p")]
ROWS = {
    "conllu": "{n} {form} _ X {tag} _ {head} {label} _ _",
    "conllx": "{n} {form} _ X {tag} _ {head} {label} 2 dep",
    "conllu-plus": "{form} {n} {head} * {label} {tag}",
    "conll2008": "{n} {form} l {tag} P {form} l P {head} {label} _ A0 _",
    "conll2009": "{n} {form} l l {tag} P _ _ {head} 0 {label} X _ _ A0",
    "malt-tab": "{form} {tag} {head} {label}",
    "malt-tab, unlabelled": "{form} {tag} {head}",
    "urke": "{n} {form} {tag} {head}",
    "talbanken76": "{n} {form} {tag} {head} {label}",
}
PLUS = "# global.columns = FORM ID HEAD MY:OWN DEPREL XPOS\n"
UNTIDY = {
    "clean": lambda text: text.encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "extra blank lines": lambda text: ("\n\n" + text.replace("\n\n", "\n\n\n\n")).encode(),
    "rows of tabs": lambda text: text.replace("\n\n", "\n\t\t \t\n").encode(),
    "spaces": lambda text: text.replace("\t", "   ").encode(),
    "trailing tabs": lambda text: text.replace("\n", "\t\t\n").encode(),
    "spreadsheet quotes": lambda text: text.replace('"', '""""').encode(),
    "all text in quotes": lambda text: re.sub(
        r"(?m)(^(?!# )|(?<=\t))(?!\d+\b)[^\t\n]+",
        lambda m: '"' + m[0].replace('"', '""') + '"',
        text,
    ).encode(),
}


def file_text(name):
    lines = [
        ROWS[name].format(n=n, form=form, tag=tag, head=head, label=label).replace(" ", "\t")
        for n, (form, tag, head, label) in enumerate(WORDS, 1)
    ]
    return PLUS * (name == "conllu-plus") + ("\n".join(lines) + "\n\n") * 2


def contents(*paths, **options):
    return [
        (list(s.forms), list(s.xpos), s.heads, s.labels and list(s.labels))
        for s in Reader(**options).read(paths)
    ]


@pytest.mark.parametrize("untidy", UNTIDY)
@pytest.mark.parametrize("name", ROWS)
def test_every_format_however_it_was_saved(name, untidy, write, tmp_path):
    path = write(UNTIDY[untidy](file_text(name)), "data")
    forms, tags, heads, labels = map(list, zip(*WORDS))
    expected = [(forms, tags, heads, labels if "label" in ROWS[name] else None)] * 2
    assert contents(path) == contents(path, format=name.partition(",")[0]) == expected
    assert next(Reader().read(path)).origin.layout.format == name.partition(",")[0]
    run("convert", path, tmp_path / "a.spacy")
    assert run("convert", tmp_path / "a.spacy", "-").stdout_bytes.replace(
        b"\r", b""
    ) == path.read_bytes().replace(b"\r", b"")


@pytest.mark.parametrize("untidy", UNTIDY)
@pytest.mark.parametrize("name", ROWS)
def test_parse_changes_heads_and_labels_and_no_other_byte(name, untidy, write, model):
    path = write(UNTIDY[untidy](file_text(name)), "data")
    run("parse", model, path, "-o", path)
    _, _, heads, labels = contents(path)[0]
    parsed = [(*word[:2], head, label) for word, head, label in zip(WORDS, heads, labels or heads)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(globals(), "WORDS", parsed)
        assert path.read_bytes() == UNTIDY[untidy](file_text(name))
    assert heads.count(0) == 1


@pytest.mark.parametrize(
    ("name", "heading"),
    [("conllu", "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC"), ("malt-tab", "form pos head deprel"),
     ("urke", "ID|Token|Part of Speech|Parent ID")],
)  # fmt: skip
def test_a_header_row(name, heading, write):
    row = heading.replace("|" if "|" in heading else " ", "\t") + "\n"
    assert contents(write(row + file_text(name), "a")) == contents(write(file_text(name), "b"))


def test_quotes_that_belong_to_a_word_stay(write):
    assert contents(write('1\t"a"\t"a"\tX\tQ\t_\t0\troot\t_\t_\n'))[0][0] == ['"a"']
    assert contents(write('"1"\t"a"\t"Q"\t"0"\t"root"\n')) == [(["a"], ["Q"], [0], ["root"])]


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compressed_files_and_streams(module, write):
    packed = module.compress(DEV.read_bytes())
    assert contents(write(packed)) == contents(DEV)
    assert run("convert", "-", "-", stdin=packed).stdout == DEV.read_text("utf-8")
    assert "cannot be read to its end" in refusal("convert", write(packed[:-30]), "-")


def test_several_files_and_a_folder_are_one_treebank(write, tmp_path):
    first, second = (
        write(conllu("A/0/root").rstrip(), "1.conllu"),
        write("\ufeff" + conllu("B/0/root"), "2.conllu"),
    )
    write("About this treebank", "README.md")
    assert contents(tmp_path) == contents(first, second)
    assert run("convert", tmp_path, "-").stdout == conllu("A/0/root", "B/0/root")


def test_a_code_page_is_named_and_never_guessed(write, model):
    content = conllu("Go/0/root", "Smörgås/0/root är/1/dep gott/1/dep")
    path = write(content.encode("cp1252"))
    assert "line 3" in refusal("convert", path, "-")
    assert "--encoding cp1252" in refusal(
        "parse", model, write("Voilà un café.".encode("cp1252"), "a.txt")
    )
    assert contents(path, encoding="cp1252") == contents(write(content, "utf8"))


def test_a_nul_byte_is_not_taken_for_utf_16(write):
    path = write(b"Hi\0 you\n", "a.txt")
    assert f"{path}, line 1: a NUL byte" in refusal("parse", "en", path)


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_with_no_mark_is_read_once_it_is_named(encoding, write):
    content = file_text("conllu")
    path = write(content.encode(encoding))
    for options in ([], ["--encoding", "utf-16"]):
        message = refusal("convert", path, "-", *options)
        assert f"{path}, line 1: " in message and "utf-16-le or utf-16-be" in message
    assert run("convert", path, "-", "--encoding", encoding).stdout_bytes == path.read_bytes()
    assert contents(path, encoding=encoding) == contents(write(content, "utf8"))


@pytest.mark.parametrize(
    ("saved", "given"),
    [("utf-8", "UTF8"), ("utf-8", "utf-8-sig"), ("utf-16-be", "utf-16"), ("utf-32-le", "utf-32"),
     ("utf-8", "cp1252"), ("utf-16-le", "latin-1")],
)  # fmt: skip
def test_a_mark_is_followed_whatever_encoding_is_given(saved, given, write):
    path = write(("\ufeff" + file_text("conllu")).encode(saved))
    assert contents(path, encoding=given) == contents(write(file_text("conllu"), "utf8"))
    assert run("convert", path, "-", "--encoding", given).stdout_bytes == path.read_bytes()


def test_settings_files_in_a_code_page(write):
    xml = '<?xml version="1.0" encoding="ISO-8859-1"?><a name="é"/>\n'
    assert streams.read_text(write(xml.encode("latin-1"))) == xml
    with pytest.raises(InputError, match="line 1.*save it as UTF-8"):
        streams.read_text(write("# café\n".encode("latin-1")))


def test_files_without_labels_or_heads(write, tmp_path):
    run("convert", TRAIN, tmp_path / "urke", "--to", "urke")
    run("train", tmp_path / "urke", tmp_path / "model", "--config", "fast", "--tags", "doc")
    tagged = "".join("".join(map("{}\t{}\n".format, s.forms, s.xpos)) + "\n" for s in read())
    run("parse", tmp_path / "model", write(tagged), "-o", tmp_path / "parsed")
    assert (
        json.loads(run("evaluate", tmp_path / "urke", tmp_path / "parsed", "--json").stdout)["las"]
        > 95
    )
    assert "has no heads" in refusal("train", write(tagged), tmp_path / "other")


GOOD = conllu("Dogs/2/nsubj bark/0/root")
BROKEN = {
    "cycle": (conllu("a/2/x b/1/x c/0/root"), 4),
    "out of range": (conllu("a/0/root b/7/x"), 5),
    "2 comes next": (GOOD.replace("2\tbark", "3\tbark"), 5),
    "found 9 columns": (GOOD.replace("bark\t_", "bark"), 5),
    "no HEAD": (conllu("a/0/root b/_/_"), 5),
    "not a word's number": (conllu("a/-1/root"), 4),
    "ID is '1.0'": (GOOD.replace("1\tDogs", "1.0\tDogs"), 4),
    "no word": (conllu("a/0/root").replace("1\ta", "1-2\ta"), 4),
}


@pytest.mark.parametrize("cause", BROKEN)
def test_a_broken_sentence(cause, write, tmp_path):
    sentence, line = BROKEN[cause]
    path, output = write(GOOD + sentence + GOOD), write("earlier", "output.conllu")
    message = refusal("convert", path, output)
    assert f"{path}, line {line}: " in message
    assert cause in message
    assert output.read_text() == "earlier"
    result = run("convert", path, "-", "--skip-invalid")
    assert result.stdout == GOOD * 2
    assert "Skipped 1 invalid sentence" in result.stderr
    assert cause in result.stderr


@pytest.mark.parametrize("content", ["", "\n\n", "# only a comment\n", "\ufeff"])
def test_an_empty_file(content, write):
    assert "line 1: the file holds no sentences" in refusal("convert", write(content), "-")


def test_the_limits(write, monkeypatch):
    assert "line 4: the line is longer" in refusal(
        "convert", write(GOOD + "x" * 3 * streams.MAX_LINE), "-"
    )
    monkeypatch.setattr(reading, "MAX_SENTENCE", 6000)
    assert "has over 6,000 lines" in refusal("convert", write("a\tX\t0\troot\n" * 70_000), "-")


@pytest.mark.parametrize("chunk", [7, 64, 1000])
def test_where_the_chunks_fall_changes_nothing(chunk, write, monkeypatch):
    content = DEV.read_text("utf-8").replace("\n", "\r\n") + "# the end\r\n"
    path, expected = write(content.encode("utf-16")), contents(DEV)
    monkeypatch.setattr(streams, "_CHUNK", chunk)
    monkeypatch.setattr(reading, "_PASSAGE_SIZE", 1000)
    assert contents(path) == expected
    assert (
        "".join(line for s in Reader().read(path) for line in s.origin.lines) == "\ufeff" + content
    )


def test_jobs_keep_the_order(model, write):
    path = write(TRAIN.read_bytes() * 20)
    assert (
        run("parse", model, path, "--jobs", 2).stdout
        == run("parse", model, path, "--jobs", 1).stdout
    )


JUNK = st.sampled_from(
    [
        b"",
        b"\t",
        b"\n",
        b"\r",
        b" ",
        b"#",
        b"_",
        b"0",
        b"9",
        b"-",
        b".",
        b"\xff",
        b"\0",
        b"\xc2\xb2",
    ]
)


@settings(max_examples=1500)
@given(
    name=st.sampled_from(sorted(ROWS)),
    edits=st.lists(st.tuples(st.integers(0, 400), st.integers(0, 9), JUNK), max_size=5),
)
def test_fuzzed_files_are_read_whole_or_refused(name, edits, tmp_path_factory):
    content = bytearray(file_text(name).encode())
    for start, length, junk in edits:
        content[start % len(content) : start % len(content) + length] = junk
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_bytes(content)
    with suppress(InputError):
        sentences = list(Reader().read(path))
        assert "".join(line for s in sentences for line in s.origin.lines).encode() == content
        assert all(0 <= head <= len(s) for s in sentences for head in s.heads or ())


def test_short_sentences_with_commas_are_not_taken_for_a_spreadsheet(write):
    words = "1\tAnn\tAnn\tPROPN\tNNP\t_\t0\troot\t_\t_\n2\t,\t,\tPUNCT\t,\t_\t1\tpunct\t_\t_\n"
    sentences = read(write(f"# newpar\n# sent_id = 1\n# text = Ann ,\n{words}\n" * 3))
    assert [list(sentence.forms) for sentence in sentences] == [["Ann", ","]] * 3
