import json
import os
import re
import subprocess
import sys

import pytest
import spacy
from helpers import DEV, TRAIN, command, refusal, run
from udtools import Validator


def test_train_reports_its_data_and_the_dev_score_that_evaluate_gives(tmp_path):
    result = run("train", TRAIN, tmp_path / "model", "--dev", DEV, "--config", "fast")
    assert "using 180 of 180 sentences" in result.stderr
    run("parse", tmp_path / "model", DEV, "-o", tmp_path / "dev.conllu")
    scores = json.loads(run("evaluate", DEV, tmp_path / "dev.conllu", "--json").stdout)
    assert f"UAS {scores['uas']:.2f}  LAS {scores['las']:.2f}" in result.stdout
    assert spacy.load(tmp_path / "model").lang == "xx"


def test_the_text_of_a_treebank_gives_the_raw_text_score_of_train(tmp_path):
    model, text, parsed = (tmp_path / name for name in ("model", "dev.txt.gz", "dev.conllu"))
    result = run("train", TRAIN, model, "--dev", DEV, "--config", "fast")
    run("convert", DEV, text, "--to", "text")
    run("parse", model, text, "-o", parsed)
    scores = json.loads(run("evaluate", DEV, parsed, "--json").stdout)
    assert f"UAS {scores['uas']:.2f}  LAS {scores['las']:.2f} from raw text" in result.stdout


def test_text_keeps_spaces_and_paragraphs_and_never_replaces_its_treebank(write):
    sentence = "1\t{}\t_\t_\t_\t_\t0\troot\t_\tSpaceAfter=No\n2\t!\t_\t_\t_\t_\t1\tpunct\t_\t_\n\n"
    path = write(f"{sentence}{sentence}# newpar\n{sentence}".format("Go", "Run", "Stop"))
    assert run("convert", path, "-", "--to", "text").stdout == "Go! Run!\n\nStop!\n"
    assert "would replace this input" in refusal("convert", path, path, "--to", "text")


def test_a_score_from_gold_tags_says_so(tmp_path):
    result = run("train", DEV, tmp_path, "--dev", DEV, "--config", "fast", "--tags", "doc")
    assert "from gold words and gold tags" in result.stdout


def test_options_and_overrides_reach_the_saved_config(tmp_path):
    cost = "--components.nivre_parser.guide.cost"
    run(
        "train", DEV, tmp_path, "--guide", "linear", cost, 0.25, "--system.seed=7", "--tags", "none"
    )
    settings = spacy.load(tmp_path).get_pipe("nivre_parser").settings
    assert (settings.guide.cost, settings.seed, settings.tagger.name) == (0.25, 7, "none")


def test_a_language_that_spacy_lacks(tmp_path):
    assert "no language 'wo'" in run("train", DEV, tmp_path, "--lang", "wo").stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--guide", "liner"], "Did you mean 'linear'"),
        (["--config", "fats"], "Did you mean 'fast'"),
        (["--tags", "gold"], "own, doc, none"),
        (["--features", "missing.xml"], "missing.xml"),
        (["--dev", "missing.conllu"], "missing.conllu: cannot be opened"),
        (["--guide", "rules", "--components.nivre_parser.guide.path", os.devnull], "no rules"),
        (["--jobs", "0"], "jobs must be"),
        (["--epochs", "3"], "no option --epochs"),
        (["--components.nivre_parser.guide.epochs", "0"], "epochs must be at least 1"),
        (["--components.nivre_parser.guide.epochs", "many"], "epochs"),
        (["--system.seed", "many"], "seed"),
        (["--components.nivre_parser.guide.epoch", "3"], "epoch"),
        (["--components.nivre.seed", "3"], "nivre_parser"),
    ],
)
def test_bad_options_get_one_message_and_no_output(options, message, tmp_path):
    assert message in refusal("train", DEV, tmp_path / "model", *options)
    assert not list(tmp_path.iterdir())


def test_training_into_a_folder_keeps_other_files(tmp_path, write):
    notes = write("mine", "notes.txt")
    for _ in range(2):
        run("train", DEV, tmp_path, "--config", "fast")
    assert notes.read_text() == "mine"
    assert spacy.load(tmp_path).pipe_names == ["nivre_parser"]


def test_raw_text_becomes_valid_conllu(write):
    model = "en"
    text = "She gave the dog\na bone.  It wasn't\thungry.\n\nA heading\n"
    output = run("parse", model, write(text, "a.txt")).stdout
    assert re.findall("# text = (.*)", output) == [
        "She gave the dog a bone.",
        "It wasn't hungry.",
        "A heading",
    ]
    assert output.count("\t0\troot\t") == 3
    assert Validator(lang="ud", level=2, output=None).validate_files([str(write(output))]).passed()
    assert run("parse", model, "-", stdin=text).stdout == re.sub("newdoc id.*", "newdoc", output)


def test_a_treebank_on_standard_input(model):
    assert (
        run("parse", model, "-", stdin=DEV.read_bytes()).stdout == run("parse", model, DEV).stdout
    )


def test_a_missing_model(tmp_path):
    assert "cannot be opened as a spaCy pipeline" in refusal("parse", tmp_path / "none", DEV)


def test_it_is_a_spacy_command_too():
    command = [sys.executable, "-m", "spacy", "nivre", "evaluate", DEV, DEV, "--json"]
    assert json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["las"] == 100


def test_a_language_gets_its_own_tokenizer_if_that_is_installed(tmp_path, monkeypatch):
    run("train", DEV, tmp_path / "zh", "--lang", "zh", "--config", "fast", "--tokenizer", "spacy")
    assert len(spacy.load(tmp_path / "zh")("我喜欢猫。")) == 5
    monkeypatch.setitem(sys.modules, "pyvi", None)
    result = run(
        "train", DEV, tmp_path / "vi", "--lang", "vi", "--config", "fast", "--tokenizer", "spacy"
    )
    assert "at spaces and punctuation only" in result.stderr
    assert len(spacy.load(tmp_path / "vi")("Tôi thích mèo.")) == 4


def test_a_slip_never_replaces_a_treebank(write):
    files = [write(DEV.read_bytes(), f"{name}.conllu") for name in "abc"]
    assert "one more input" in refusal("convert", *files)
    assert "then the file to write" in refusal("convert", files[0])
    assert "being scored" in refusal("evaluate", *files[:2], "--report", files[0])
    assert "-o names the output" in refusal("parse", "en", files[0], "parsed.conllu")
    assert all(file.read_bytes() == DEV.read_bytes() for file in files)


def test_a_suffix_that_names_another_format_gets_a_hint(tmp_path):
    assert "--to conllx" in run("convert", DEV, tmp_path / "dev.conllx").stderr


@pytest.mark.parametrize("options", [[], ["-o", "-"], ["--jobs", "1"]])
def test_a_real_process_parses_and_fails_as_the_command_does(options):
    def process(*words):
        line = command("parse", *words, *options)
        return subprocess.run(line, input="Hunde bellen.", capture_output=True, text=True)

    assert process("de", "-").stdout == run("parse", "de", "-", stdin="Hunde bellen.").stdout
    failed = process("de", "missing.txt")
    assert (failed.returncode, failed.stderr) == (1, refusal("parse", "de", "missing.txt"))
