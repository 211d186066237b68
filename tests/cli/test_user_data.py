"""An output replaces something only when nothing that the user had is lost."""

import shutil
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest
import spacy
from helpers import DEV, TRAIN, command, conllu, refusal, rows, run
from spacy.tokens import DocBin, Span

from spacy_nivre.support import folders

QUICK = ("--config", "fast", "--tags", "none")
GOOD = conllu("Dogs/2/nsubj bark/0/root")
RANGED = (
    "# note = mine\n1-2\tdon't\t_\t_\t_\t_\t_\t_\t_\t_\n"
    "1\tdo\t_\tAUX\t_\t_\t0\troot\t_\tGloss=x\n2\tn't\t_\tPART\t_\t_\t1\tadvmod\t_\t_\n\n"
)


@pytest.mark.parametrize("name", ["config.cfg", "meta.json", "tokenizer", "vocab/strings.json"])
def test_train_refuses_to_replace_a_file_of_the_users(name, tmp_path):
    own = tmp_path / name
    own.parent.mkdir(exist_ok=True)
    own.write_text("mine")
    assert name in refusal("train", TRAIN, tmp_path, *QUICK)
    assert own.read_text() == "mine"


def test_train_keeps_other_files_and_replaces_its_own(tmp_path):
    (tmp_path / "vocab").mkdir()
    (tmp_path / "vocab" / "words.txt").write_text("mine")
    for _ in range(2):
        run("train", TRAIN, tmp_path, *QUICK)
    assert (tmp_path / "vocab" / "words.txt").read_text() == "mine"
    assert spacy.load(tmp_path)("Dogs bark").has_annotation("DEP")


def test_train_with_the_output_forgotten(tmp_path):
    shutil.copy(DEV, tmp_path)
    assert "holds a treebank" in refusal("train", TRAIN, tmp_path, *QUICK)
    assert [path.name for path in tmp_path.iterdir()] == [DEV.name]


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.conllu", GOOD + GOOD.replace("2\tbark", "7\tbark"), ["--skip-invalid"]),
        ("a.conllu", GOOD.strip() + "\n" + GOOD, ["--skip-invalid"]),
        ("a.txt", "Dogs bark.\n", []),
    ],
)
def test_parse_refuses_to_lose_its_input(name, content, options, write):
    path = write(content, name)
    assert "would replace this input" in refusal("parse", "en", path, "-o", path, *options)
    assert path.read_text() == content


def test_an_output_with_no_sentence_is_an_error(write, tmp_path):
    path, out = write(GOOD.strip() + "\n" + GOOD), write("mine", "out.conllu")
    assert "nothing was written" in refusal("parse", "en", path, "-o", out, "--skip-invalid")
    assert out.read_text() == "mine"


@pytest.fixture
def annotated(tmp_path):
    blank = spacy.blank("en")
    docs = [blank("Ann met Bob.  They left Paris."), blank(""), blank("Hello")]
    docs[0].ents = [Span(docs[0], 0, 1, "PERSON", kb_id="Q1")]
    docs[0].spans["mine"] = [Span(docs[0], 2, 4, "PAIR")]
    docs[0].cats, docs[0].user_data["key"] = {"news": 1.0}, "value"
    DocBin(docs=docs, store_user_data=True).to_disk(tmp_path / "ner.spacy")
    return tmp_path / "ner.spacy"


def docs_in(path):
    return list(DocBin(store_user_data=True).from_disk(path).get_docs(spacy.blank("en").vocab))


def content(doc):
    spans = [(s.start, s.end, s.label_, s.kb_id_) for s in [*doc.ents, *doc.spans.get("mine", ())]]
    return doc.text, [token.text for token in doc], spans, doc.cats, doc.user_data


@pytest.mark.parametrize("parsing", [True, False])
def test_docs_come_back_with_all_that_they_had(parsing, annotated):
    before = list(map(content, docs_in(annotated)))
    run(*(("parse", "en", annotated, "-o") if parsing else ("convert", annotated)), annotated)
    after = docs_in(annotated)
    assert list(map(content, after)) == before
    assert not parsing or len(list(after[0].sents)) == 2


def test_our_docbins_merge_with_spacys(annotated, tmp_path):
    run("convert", DEV, tmp_path / "dev.spacy")
    ours = DocBin(store_user_data=True).from_disk(tmp_path / "dev.spacy")
    ours.merge(DocBin(store_user_data=True).from_disk(annotated))
    ours.add(docs_in(annotated)[0])
    assert list(ours.get_docs(spacy.blank("en").vocab))[-1].ents[0].label_ == "PERSON"


def test_a_treebank_after_raw_text_keeps_its_lines(write):
    output = run("parse", "en", write("Dogs bark.", "a.txt"), write(RANGED)).stdout
    assert all(kept in output for kept in ("# note = mine", "1-2\tdon't", "Gloss=x"))


def test_conllu_plus_keeps_its_range_lines(write):
    plus = "# global.columns = ID FORM HEAD DEPREL\n1-2\tdon't\t_\t_\n1\tdo\t0\troot\n2\tn't\t1\tadvmod\n\n"
    output = run("convert", write(plus), "-", "--to", "conllu").stdout
    assert [cells[:2] for cells in rows(output)] == [["1-2", "don't"], ["1", "do"], ["2", "n't"]]


@pytest.mark.parametrize("swapping", [True, False])
def test_a_folder_is_never_a_mix_that_loads(swapping, tmp_path, monkeypatch):
    target, names, seen = tmp_path / "out", ["a", "meta.json", "z"], []
    target.mkdir()
    for name in names:
        (target / name).write_text("old")
    rename = Path.rename

    def watched(source, destination):
        rename(source, destination)
        seen.append({path.name: path.read_text() for path in target.iterdir() if path.is_file()})

    monkeypatch.setattr(Path, "rename", watched)
    if not swapping:
        monkeypatch.setattr(folders, "_can_swap", lambda _: False)
    with folders.atomic_folder(target, "meta.json") as new:
        for name in names:
            (new / name).write_text("new")
    assert [(target / name).read_text() for name in names] == ["new"] * 3
    assert all(list(state.values()) == ["new"] * 3 for state in seen if "meta.json" in state)


@pytest.mark.parametrize("name", ["en", "en_spacy"])  # threads, and processes
def test_sigterm_leaves_no_files_and_no_workers(tmp_path, name):
    arguments = command("parse", name, "-", "--jobs", "2", "-o", tmp_path / "out.conllu")
    with subprocess.Popen(arguments, stdin=subprocess.PIPE) as process:
        while not list(tmp_path.iterdir()):
            process.stdin.write(b"Dogs bark at night.\n\n" * 5000)
            time.sleep(0.05)
        workers = psutil.Process(process.pid).children(recursive=True)
        process.send_signal(signal.SIGTERM)
    assert process.returncode == 128 + signal.SIGTERM
    assert bool(workers) == (name == "en_spacy")
    assert not list(tmp_path.iterdir())
    alive = psutil.wait_procs(workers, timeout=20)[1]
    assert all(worker.status() == psutil.STATUS_ZOMBIE for worker in alive)
