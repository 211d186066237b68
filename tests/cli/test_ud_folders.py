"""A folder of Universal Dependencies as the training data."""

import shlex
import shutil

import pytest
import spacy
from helpers import DEV, TRAIN, read, refusal, run

FAST = ("--config", "fast", "--jobs", 1)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Its test file cannot be read, so a command that succeeds has left it alone."""
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "UD_It's mine"
    (folder / "not-to-release").mkdir(parents=True)
    shutil.copy(TRAIN, folder / "it_mine-ud-train.conllu")
    shutil.copy(DEV, folder / "it_mine-ud-dev.conllu")
    for name in ("it_mine-ud-test.conllu", "not-to-release/it_old-ud-train.conllu"):
        (folder / name).write_bytes(b"1\t\0\n")
    (folder / "it_mine-ud-train.txt").write_text("The text of the training set.")
    return folder


def follow_advice(printed):
    """Runs the commands that `train` ends with, and gives what the last one prints."""
    lines = printed.partition("Next,")[2].splitlines()[1:]
    results = [run(*shlex.split(line)[1:]) for line in lines]
    return results[-1].stdout


def test_the_names_give_the_split_the_language_and_the_next_commands(folder):
    result = run("train", folder, "my parser", *FAST)
    for said in ("on it_mine-ud-train.conllu", "on it_mine-ud-dev.conllu", "language is it"):
        assert said in result.stderr
    assert f"Trained on {len(read())} sentences" in result.stdout
    assert "Dev: UAS" in result.stdout
    assert spacy.load("my parser").lang == "it"
    shutil.copy(DEV, folder / "it_mine-ud-test.conllu")
    assert "from its raw text:" in result.stdout
    assert "LAS" in follow_advice(result.stdout)
    assert (folder.parent / "test-text.txt").read_text("utf-8").count("\t") == 0


def test_a_parser_that_needs_tags_is_sent_to_the_test_file_itself(folder):
    printed = run("train", folder, "out", *FAST, "--tags", "doc").stdout
    shutil.copy(DEV, folder / "it_mine-ud-test.conllu")
    assert "from its gold words and gold tags:" in printed
    assert "LAS" in follow_advice(printed)


def test_options_overrule_the_names(folder):
    shutil.copy(DEV, folder / "extra.conllu")
    result = run("train", folder, "out", *FAST, "--lang", "de", "--dev", folder)
    assert "Left out of" in result.stderr
    assert "extra.conllu" in result.stderr
    assert spacy.load("out").lang == "de"


def test_with_no_dev_file_it_scores_on_a_tenth_and_still_learns_from_all(folder):
    (folder / "it_mine-ud-dev.conllu").rename(folder / "it_mine-ud-train-b.conllu")
    printed = run("train", folder, "out", *FAST).stdout
    assert f"Trained on {len(read()) + len(read(DEV))} sentences" in printed
    assert "Held-out tenth: UAS" in printed
    assert "has no dev file" in refusal("train", TRAIN, "out", "--dev", folder)


def test_a_folder_of_training_files_alone_is_read_whole(tmp_path):
    (folder := tmp_path / "data").mkdir()
    shutil.copy(TRAIN, folder / "it_mine-ud-train.conllu")
    shutil.copy(DEV, folder / "more.conllu")
    printed = run("train", folder, tmp_path / "out", *FAST).stdout
    assert f"Trained on {len(read()) + len(read(DEV))} sentences" in printed


def test_with_no_train_file(folder):
    (folder / "it_mine-ud-train.conllu").unlink()
    assert f"Trained on {len(read(DEV))} sentences" in run("train", folder, "out", *FAST).stdout
    (folder / "it_mine-ud-dev.conllu").unlink()
    assert "only a test file" in refusal("train", folder, "out")


@pytest.mark.parametrize(
    "words", [["matrix", "--size", 1], ["search", "--generations", 0, "--plain"], ["curve"]]
)
def test_no_study_reads_the_test_file(folder, words):
    result = run(words[0], folder, "out", *words[1:], *FAST, "--tags", "doc")
    assert "Not reading it_mine-ud-test.conllu" in result.stderr
