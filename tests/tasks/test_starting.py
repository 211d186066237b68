"""`train --from` with another language's model."""

from dataclasses import replace

import pytest
import spacy
from helpers import DEV, las, read, refusal, rows, run

from spacy_nivre import included
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.model.analyser import Analyser
from spacy_nivre.training.stage_order import begin_training

GUIDE = "--components.nivre_parser.guide."


def train(folder, sentences, *options):
    write_sentences(sentences, path := folder.with_suffix(".conllu"))
    return run("train", path, folder, "--jobs", 1, *options)


def model_in(folder):
    return spacy.load(folder).get_pipe("nivre_parser").trained


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    folder = tmp_path_factory.mktemp("started") / "model"
    train(folder, read()[:12], "--from", "nl", "--lang", "en")
    return folder


def test_a_start_beats_none(started, tmp_path):
    train(tmp_path / "plain", read()[:12], "--config", "encoder", "--lang", "en")
    assert las(model_in(started), read(DEV)) > las(model_in(tmp_path / "plain"), read(DEV)) + 5


def test_it_has_the_new_languages_tokens_tags_and_lemmas(started):
    nlp, own = spacy.load(started), read()[:12]
    assert nlp.lang == "en"
    right = [word for each in own for word in zip(each.forms, each.lemmas, each.xpos)]
    found = {(x.text, x.lemma_, x.tag_) for each in own for x in nlp(" ".join(each.forms))}
    assert sum(word in found for word in right) > 0.9 * len(right)
    assert {tag for _, _, tag in found} <= {"", *(tag for _, _, tag in right)}


def test_it_keeps_the_terms_of_its_start_through_later_training(started, tmp_path):
    train(tmp_path / "updated", read()[12:14], "--from", started)
    train(tmp_path / "third", read()[:1], "--from", tmp_path / "updated", "--lang", "af")
    for folder in (started, tmp_path / "updated", tmp_path / "third"):
        assert "spacy-nivre's model nl" in spacy.load(folder).meta["license"]


def test_before_any_step_it_parses_as_its_start_does():
    """Though its labels, tags and words have other numbers."""
    start, texts = included.model("nl"), ["De oude man leest een boek in de tuin .", "Wie lacht ?"]
    bare = [replace(read()[0], forms=x.split(), origin=None) for x in texts]
    settings = make_settings({"guide": "encoder", "decoder": "greedy"})
    new = begin_training(read()[:1], settings, start=start).learner.frozen()
    found = []
    for analyser in map(Analyser, (start, new)):
        heads, labels = analyser.arcs(analysis := analyser.sentences(bare))
        found.append([heads.tolist(), list(labels), list(analyser.columns(analysis)["upos"])])
    assert found[0] == found[1]


def test_the_loop_works_from_one_sentence(write, tmp_path):
    train(tmp_path / "first", read()[:1], "--from", "nl", "--lang", "en")
    text = write(
        "The dog sleeps. Birds sing in the old garden. We left. Who knows the way?", "a.txt"
    )
    assert run("parse", tmp_path / "first", text).stdout.count("# text") == 4
    doubtful = run("parse", tmp_path / "first", text, "--least-sure", 2).stdout
    assert doubtful.count("# text") == 2
    assert "Confidence" not in doubtful
    train(tmp_path / "second", read(write(doubtful, "b.conllu")), "--from", tmp_path / "first")


def test_with_no_dev_set_the_least_sure_sentences_have_more_errors(started):
    gold = {tuple(each.forms): each for each in read(DEV)}
    chosen = run("parse", started, DEV, "--least-sure", len(gold) // 4).stdout.strip()
    forms = [tuple(x[1] for x in rows(each) if x[0].isdigit()) for each in chosen.split("\n\n")]
    model = model_in(started)
    assert las(model, [gold[x] for x in forms]) < las(model, read(DEV)) - 5


def test_labels_of_another_scheme_are_all_that_it_gives(tmp_path):
    own = [
        replace(x, labels=[f"my-{label}" for label in x.labels], origin=None) for x in read()[:3]
    ]
    train(tmp_path / "out", own, "--from", "nl", "--lang", "en")
    assert all(
        x.startswith("my-") for x in set(model_in(tmp_path / "out").parser.arc_labels) - {"ROOT"}
    )


@pytest.mark.parametrize("source", ["en", "en_spacy", "zh"])
def test_any_included_model_is_a_start(source, tmp_path):
    train(tmp_path / "out", read()[:2], "--from", source, "--lang", "af", f"{GUIDE}epochs", 2)
    assert model_in(tmp_path / "out").started_from == {"en": "en_lg"}.get(source, source)


def test_another_system_keeps_the_encoder_alone(tmp_path):
    options = ("--from", "nl", "--lang", "en", "--system", "arc-standard", f"{GUIDE}epochs", 2)
    train(tmp_path / "out", read()[:2], *options)
    assert model_in(tmp_path / "out").parser.system.name == "arc-standard"


def test_its_own_language_is_an_update(tmp_path):
    result = train(tmp_path / "out", read()[:1], "--from", "en_lg", "--lang", "en")
    assert result.stdout.startswith("Updated en_lg")


@pytest.mark.parametrize("option", [("--config", "fast"), ("--tags", "doc"), (f"{GUIDE}width", 32)])
def test_its_layers_cannot_be_changed(option, tmp_path):
    message = refusal("train", DEV, tmp_path / "out", "--from", "nl", "--lang", "en", *option)
    assert f"takes no {option[0]}" in message


def test_a_model_with_no_encoder_is_refused(tmp_path):
    train(tmp_path / "svm", read()[:5], "--config", "fast", "--lang", "en")
    message = refusal("train", DEV, tmp_path / "out", "--from", tmp_path / "svm", "--lang", "af")
    assert "Try --from xx" in message
