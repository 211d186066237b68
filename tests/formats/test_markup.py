"""Web pages, Markdown, and prose that is wrapped at a fixed width."""

import json

import pytest
from helpers import rows, run


def text_of(path):
    return run("convert", path, "-", "--to", "text").stdout


def table_of(path, model="en"):
    run("parse", model, path, "-o", out := path.with_name("words.json"))
    return json.loads(out.read_bytes())


@pytest.mark.parametrize(
    ("name", "content", "text"),
    [
        ("a.html", "<p>We can&#39;t stay</p><p>Rain came</p><script>count += 2;</script>", "We can't stay\n\nRain came\n"),
        ("a.html", "<style>p {}</style><ul><li>One<li>T<i>w</i>o\n  more</ul>tail<!-- no -->", "One\n\nTwo more\n\ntail\n"),
        ("a.html", "a<br>b<br><br>c<table><tr><td>d<td>e</table>", "a\nb\n\nc\n\nd\n\ne\n"),
        ("a.html", "<pre>a\nb\n\nc</pre><div hidden><script>x</script>y</div><ruby>漢<rt>かん</rt></ruby>", "a\nb\n\nc\n\n漢\n"),
        ("a.html", "<div>" * 5000 + "deep", "deep\n"),
        ("a.md", "So.[^1]\n\n[^1]: Ibid.\n", "So.\n\nIbid.\n"),
        ("a.txt", "<!DOCTYPE html><p>Yes<p style='display:none'>No", "Yes\n"),
        ("a.md", "Ann _seldom_ reads the\n[news](a.html).", "Ann seldom reads the news.\n"),
        ("a.md", "---\ntitle: x\n---\n# Use\n\n```sh\nrm x\n```\n\n|a|b|\n|-|-|\n|`c`|d|", "Use\n\na\n\nb\n\nc\n\nd\n"),
        ("a.md", "".join("  " * n + "- a\n" for n in range(30)), "\n".join(["a\n"] * 30)),
    ],
    ids=range(10),
)  # fmt: skip
def test_the_text_is_what_a_reader_sees(name, content, text, write):
    path = write(content, name)
    assert text_of(path) == text
    assert all(text[x["start"] : x["end"]] == x["word"] for x in table_of(path))


def test_markup_does_not_hide_a_negation(write):
    page = write("<p>Farmers didn&#39;t grow wheat</p><p>Rain came</p>", "a.html")
    found = run("find", "triples", page, write("She _never_ misses a train.", "a.md"), "--model=en")
    assert [line.split("\t")[2:] for line in found.stdout.splitlines()] == [
        ["[subject Farmers] didn't [verb grow] [object wheat]", "negated"],
        ["[subject She] never [verb misses] a [object train].", "negated"],
    ]


@pytest.mark.parametrize(
    ("model", "text", "typed", "lemma"),
    [
        ("en", "Our govern-\nment raised taxes.", "govern-\nment", "government"),
        ("en", "We saw two ele-\r\n  phants.", "ele-\r\n  phants", "elephant"),
        ("de", "Die Regie\xad\nrung tagt.", "Regie\xad\nrung", "Regierung"),
        ("ru", "Это прави-\nтельство.", "прави-\nтельство", "правительство"),
    ],
)
def test_a_word_that_a_line_end_breaks_is_one(model, text, typed, lemma, write):
    table = table_of(write(text.encode(), "a.txt"), model)
    assert {text[x["start"] : x["end"]]: x["lemma"] for x in table}[typed] == lemma
    assert text[table[-1]["start"] : table[-1]["end"]] == "."


@pytest.mark.parametrize(
    ("model", "text"), [("en", "A well-\nknown fact."), ("de", "Die Ein-\nund Ausfuhr."), ("en", "The Anglo-\nSaxons")]
)  # fmt: skip
def test_a_hyphen_that_belongs_stays(model, text):
    words = [cells[1] for cells in rows(run("parse", model, "-", stdin=text).stdout)]
    assert "".join(words) == "".join(text.split())
