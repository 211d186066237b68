"""Runs the manual's examples, checks what it says that they print, and follows its links."""

import io
import json
import os
import re
import shlex
import shutil
from pathlib import Path
from textwrap import dedent

import pytest
from helpers import DEV, ROOT, TRAIN, read, run
from trying import fits

import spacy_nivre
from spacy_nivre import included
from spacy_nivre.tasks.catalogue import models_markdown, notice_text
from spacy_nivre.treebank.surface import surface_of

MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *MANUAL]  # test_readme.py runs the README
ITALIAN = "UD_Italian-ParTUT"
TREEBANKS = os.environ.get("SPACY_NIVRE_TREEBANKS")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The files that the examples speak of."""
    folder = tmp_path_factory.mktemp("manual")
    shutil.copy(TRAIN, folder / "train.conllu")
    shutil.copy(TRAIN, folder / "treebank.conllu")
    shutil.copy(DEV, folder / "dev.conllu")
    shutil.copy(DEV, folder / "test.conllu")
    (folder / "corpus.txt").write_text(" ".join(surface_of(s).text for s in read()), "utf-8")
    shutil.copy(ROOT / "assets" / "docs.csv", folder)
    stock = spacy_nivre.load("en_spacy")
    stock.rename_pipe("nivre_parser", "parser")
    stock.to_disk(folder / "en_core_web_sm")  # stands in, where the real one is not installed
    if TREEBANKS:
        shutil.copytree(Path(TREEBANKS, ITALIAN), folder / ITALIAN)
    else:
        (folder / ITALIAN).mkdir()
        for part, source in (("train", TRAIN), ("dev", DEV), ("test", DEV)):
            shutil.copy(source, folder / ITALIAN / f"it_partut-ud-{part}.conllu")
    run("convert", TRAIN, folder / "train.spacy")
    run("train", TRAIN, folder / "my-parser", "--dev", DEV, "--lang", "en")
    return folder


def examples_in(page):
    """Each as (kind, code, what it prints or None)."""
    pattern = r"```(python|bash|console)\n(.*?) *```(?:\n\n```text\n(.*?)```)?"
    found = []
    for kind, code, printed in re.findall(pattern, page.read_text("utf-8"), re.DOTALL):
        if kind == "python":
            found.append((kind, code, printed or None))
        elif kind == "bash":
            found += [
                (kind, x, None)
                for x in dedent(code).splitlines()
                if x.startswith(("spacy-nivre ", "echo "))
            ]
        else:
            is_real = TREEBANKS or ITALIAN not in code
            for line, _, shown in (
                each.partition("\n") for each in re.split(r"(?m)^\$ ", code)[1:]
            ):
                found.append((kind, line, shown if is_real else None))
    return found


def run_line(line):
    """What a terminal would show of `[echo TEXT |] spacy-nivre ...`."""
    words = shlex.split(line)
    start = words.index("spacy-nivre")
    result = run(*words[start + 1 :], stdin=words[1] + "\n" if start else None)
    # `find` closes with its count. The other commands' notes come before their results.
    return result.stdout + result.stderr if "find" in words else result.stderr + result.stdout


def test_only_dots_stand_for_other_lines():
    assert fits("a\n...\nd\n", "a\nb\nc\nd\n")
    assert not fits("a\nd\n", "a\nb\nd\n")
    assert not fits("", "a\n")


@pytest.mark.parametrize("page", list(filter(examples_in, MANUAL)), ids=lambda page: page.name)
def test_the_examples_print_what_is_shown(page, folder, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "copy"))
    names = {"__name__": "__main__"}
    for kind, code, shown in examples_in(page):
        if kind == "python":
            exec(code, names)
        printed = capsys.readouterr().out if kind == "python" else run_line(code)
        assert shown is None or fits(shown, printed), f"{code}\n{printed}"


def test_the_table_of_documents_is_the_sample():
    page = (ROOT / "docs" / "documents.md").read_text("utf-8")
    assert f"```csv\n{(ROOT / 'assets' / 'docs.csv').read_text('utf-8')}```" in page


def test_nothing_asks_pip_for_this_package_by_name():
    """It is not on PyPI, where the name would find nothing, or a stranger's package."""
    by_name = re.compile(r"""pip3? install\s+(-\S+\s+)*["'`]*spacy[-_]nivre(?![-_/\w])""")
    assert by_name.search("pip install -U 'spacy-nivre[plot]'")
    folders = ("spacy_nivre", "scripts", "benchmarks", "configs", "assets")
    kinds = (".py", ".pyx", ".md", ".json", ".cfg", ".yml", ".toml")
    files = [*ROOT.iterdir(), *MANUAL, *(x for name in folders for x in (ROOT / name).rglob("*"))]
    assert not [x for x in files if x.suffix in kinds and by_name.search(x.read_text("utf-8"))]


def test_the_table_of_labels_has_those_of_each_model():
    lines = (ROOT / "docs" / "parsing.md").read_text("utf-8").partition("## Labels")[2].splitlines()
    cells = [line.split("|")[1:3] for line in lines if line.startswith("| `")][1:]
    for name, column in zip(("en", "en_spacy"), zip(*cells)):
        assert set(re.findall("`(.*?)`", " ".join(column))) == set(included.manifest(name).labels)


def test_the_web_service_keeps_no_new_word():
    (code,) = (x for _, x, _ in examples_in(ROOT / "docs" / "apps.md") if "wsgi" in x)
    exec(code, names := {"spacy_nivre": spacy_nivre})
    sizes = []
    for number in range(50):
        body = f"Dogs chase zorb{number}s.".encode()
        request = {"wsgi.input": io.BytesIO(body), "CONTENT_LENGTH": len(body)}
        assert json.loads(*names["app"](request, lambda *_: None))[0] == ["Dogs", "nsubj", 1]
        sizes.append(len(names["nlp"].vocab.strings))
    assert sizes[1] == sizes[-1]


def test_the_page_of_models_is_as_their_manifests_say():
    assert (ROOT / "docs" / "models.md").read_text("utf-8").endswith(models_markdown())


def test_the_notice_has_every_credit_and_licence_text():
    notice = (ROOT / "NOTICE").read_text("utf-8")
    assert notice == notice_text()
    for name in included.names():
        sources = [source["name"] for source in included.manifest(name).sources]
        for text in [*sources, *included.notices(name).values()]:
            assert "".join(text.split()) in "".join(notice.split())


def test_the_release_is_built_for_each_python_that_the_readme_claims():
    first, last = re.search(r"Python 3\.(\d+) to 3\.(\d+)", PAGES[0].read_text("utf-8")).groups()
    workflow = (ROOT / ".github" / "workflows" / "release.yml").read_text("utf-8")
    assert json.dumps([f"3.{x}" for x in range(int(first), int(last) + 1)]) in workflow


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / (target or page.name)).read_text("utf-8", "replace")  # or a picture
        headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
        anchors = [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings]
        assert not anchor or anchor in anchors
