"""What a user asks for is done, or refused with the reason."""

import shutil
import subprocess
import sys
import warnings

import pytest
import spacy
from helpers import DEV, ROOT, TRAIN, command, examples, read, refusal, run
from spacy.tokens import Doc
from spacy.training import Example

from spacy_nivre import NivreError
from spacy_nivre.decoding.decoders import Beam
from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.tasks.train.building import new_pipeline

TEXT = "She gave the dog a bone. It ate the bone in the garden."


def english(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("nivre_parser", config=config)
    return nlp


def test_naming_a_presets_own_block_keeps_its_settings():
    named = new_pipeline("accurate", options={"tagger": "own"})
    assert named.get_pipe("nivre_parser").settings.tagger.passes == 2


def test_train_keeps_the_configs_jobs(tmp_path):
    run("train", DEV, tmp_path, "--config", "fast", "--components.nivre_parser.jobs", 1)
    assert spacy.load(tmp_path).get_pipe("nivre_parser").jobs == 1


def test_a_decoder_acts_on_a_loaded_model(model):
    nlp = spacy.load(model, config={"components.nivre_parser.decoder": "beam"})
    assert isinstance(nlp.get_pipe("nivre_parser").trained.parser.decoder, Beam)
    assert nlp(TEXT).has_annotation("DEP")


def test_another_block_warns_on_a_loaded_model(model):
    with pytest.warns(UserWarning, match="system"):
        spacy.load(model, config={"components.nivre_parser.system": "yamada"})


def test_update_and_add_label_point_to_initialize(nlp):
    with pytest.warns(UserWarning, match="initialize"):
        nlp.update(examples(nlp)[:1])
    with pytest.raises(NivreError, match="initialize"):
        nlp.get_pipe("nivre_parser").add_label("x")


@pytest.mark.parametrize(
    "config",
    [
        {"seed": 0},
        {"system": "arc-eager"},
        {"tagger": {"@misc": "spacy_nivre.OwnTags.v1", "overwrite": True}},
    ],
)
def test_the_included_model_serves_default_settings(config):
    assert english(**config)(TEXT)[0].dep_ == "nsubj"


def test_a_saved_english_pipeline_trains_its_entities(tmp_path):
    english().to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    nlp.add_pipe("ner")
    example = Example.from_dict(nlp.make_doc("Ann left"), {"entities": [(0, 3, "PERSON")]})
    nlp.initialize(lambda: [example])
    assert nlp(TEXT)[0].dep_ == "nsubj"


def test_an_untrained_disabled_component_is_not_run():
    nlp = spacy.blank("en")
    nlp.add_pipe("ner")
    parser = nlp.add_pipe("nivre_parser", config={"tagger": "doc", "features": "fast"})
    with nlp.select_pipes(enable="nivre_parser"):
        nlp.initialize(lambda: examples(nlp))
    assert "nsubj" in parser.labels


def test_calibration_uses_the_tags_from_upstream():
    nlp = spacy.blank("en")
    parser = nlp.add_pipe("nivre_parser", config={"tagger": "doc", "features": "fast"})
    nlp.initialize(lambda: examples(nlp))

    def mean_confidence():
        parser.calibrate(examples(nlp, read(DEV)))
        parser.confidence = True
        doc = parser(make_doc(nlp.vocab, read(DEV)))
        return sum(token._.arc_confidence for token in doc) / len(doc)

    with_gold_tags = mean_confidence()
    nlp.add_pipe("attribute_ruler", first=True).add([[{}]], {"POS": "NOUN", "TAG": "NN"})
    assert mean_confidence() < with_gold_tags - 0.1


def test_analyze_pipes_knows_of_the_tags():
    nlp = english()
    nlp.add_pipe("merge_noun_chunks")
    assert nlp.analyze_pipes()["problems"]["merge_noun_chunks"] == []


def test_confidences_move_with_the_text(nlp):
    def confidences(tokens):
        return [token._.arc_confidence for token in tokens]

    doc = english(confidence=True)(TEXT)
    last, whole = list(doc.sents)[-1], confidences(doc)
    assert confidences(last.as_doc(copy_user_data=True)) == confidences(last)
    assert confidences(Doc.from_docs([doc, doc])) == whole * 2
    assert None not in whole and set(confidences(nlp(doc))) == {None}


def test_the_first_of_k_best_is_the_parse():
    nlp = english()
    for sentence in read(DEV):
        doc = nlp(make_doc(nlp.vocab, [sentence], annotated=False))
        firsts = [trees[0] for trees in nlp.get_pipe("nivre_parser").k_best(doc, 3)]
        assert [head for tree in firsts for head in tree.heads] == [t.head.i for t in doc]


@pytest.mark.parametrize(
    "name", ["vocab/key2row", "vocab/lookups.bin", "vocab/strings.json", "tokenizer"]
)
def test_a_damaged_file_is_named(name, model, tmp_path):
    shutil.copytree(model, tmp_path / "copy")
    (tmp_path / "copy" / name).write_bytes(b"\xc1 damaged")
    assert name in refusal("parse", tmp_path / "copy", DEV)


def test_explain_on_a_narrow_output(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    assert b"Erd" in subprocess.check_output(command("explain", "en", "Erdős wrote."))


def test_code_that_registers_an_extension_runs_in_workers(write):
    code = write("from spacy.tokens import Doc\nDoc.set_extension('mine', default=0)\n", "f.py")
    output = subprocess.check_output(command("parse", "en", DEV, "--code", code, "--jobs", 2))
    assert output.decode() == run("parse", "en", DEV).stdout


def test_spacys_own_commands_take_our_configs(tmp_path):
    from spacy.cli.debug_config import debug_config
    from spacy.cli.train import train

    run("convert", TRAIN, tmp_path / "train.spacy")
    paths = dict.fromkeys(["paths.train", "paths.dev"], str(tmp_path / "train.spacy"))
    for config in (ROOT / "configs").rglob("*.cfg"):
        debug_config(config, overrides=paths)
    fast, options = ROOT / "configs" / "fast.cfg", [f"--{k}={v}" for k, v in paths.items()]
    checked = subprocess.run(
        [sys.executable, "-m", "spacy", "debug", "data", fast, *options],
        capture_output=True,
        text=True,
    )
    assert "Pipeline can be initialized" in checked.stdout and "Traceback" not in checked.stderr
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*does not learn")
        train(fast, tmp_path / "out", overrides=paths)
    assert spacy.load(tmp_path / "out" / "model-last")(TEXT).has_annotation("DEP")
