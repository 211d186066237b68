"""An encoder's model goes on learning."""

import io
import pickle
from collections import Counter
from dataclasses import replace

import pytest
import spacy
from helpers import DEV, TRAIN, arcs, examples, is_tree, las, pipeline, read, refusal, run, trees
from hypothesis import given
from hypothesis import strategies as st
from spacy.cli.train import train as spacy_train
from spacy.training import Example
from spacy.training.initialize import init_nlp
from spacy.training.loop import train as train_loop
from spacy.util import load_config

import spacy_nivre
from spacy_nivre import NivreError
from spacy_nivre.config.presets import config_path
from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.pipeline.learning import adapt
from spacy_nivre.training.encoder.completion import _filled
from spacy_nivre.treebank.sentence import Sentence

SMALL = {"@misc": "spacy_nivre.Encoder.v1", "width": 32, "inputs": 32, "hidden": 32, "epochs": 40}
TEXT = "The old dog chased a cat. She reads the book."


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("encoder")
    pipeline(guide=SMALL, features=None).to_disk(path)
    return path


@pytest.fixture(scope="module")
def corpora(tmp_path_factory):
    path = tmp_path_factory.mktemp("corpora")
    for source in (TRAIN, DEV):
        run("convert", source, path / f"{source.stem}.spacy")
    return {f"paths.{part}": str(path / f"sample-{part}.spacy") for part in ("train", "dev")}


def model_of(nlp):
    return nlp.get_pipe("nivre_parser").trained


def renamed(sentences, old, new):
    return [
        replace(each, labels=[new if x == old else x for x in each.labels], origin=None)
        for each in sentences
    ]


def test_the_command_learns_the_examples_and_keeps_the_rest(folder, tmp_path):
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    report = run("train", DEV, tmp_path, "--from", folder, "--dev", TRAIN).stdout
    assert "Dev before:" in report
    old, new = model_of(spacy.load(folder)), model_of(spacy.load(tmp_path))
    assert las(new, read(DEV)) > max(las(old, read(DEV)) + 5, 92)
    assert las(new, read()) > las(old, read()) - 2
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize(
    "config",
    [{}, {"labelling": "joint"}, {"direction": "right-to-left"}, {"tagger": "doc"}],
    ids=str,
)
def test_a_new_label_is_learnt_beyond_its_examples(config):
    nlp = pipeline(guide=SMALL, features=None, **config)
    parser = nlp.get_pipe("nivre_parser")
    parser.calibrate(examples(nlp, read(DEV)))
    adapt(parser, renamed(read()[:60], "det", "article"))
    assert "article" in parser.labels
    copy = spacy.blank("en").add_pipe("nivre_parser").from_bytes(parser.to_bytes()).trained
    unseen = read()[60:]
    assert las(copy, renamed(unseen, "det", "article")) > las(copy, unseen) + 3


def test_update_changes_one_pipeline_alone(folder):
    nlp, other = spacy.load(folder), spacy.blank("en")
    other.add_pipe("nivre_parser").use(model_of(nlp))
    before, batch = other.get_pipe("nivre_parser").to_bytes(), examples(nlp, read(DEV))
    optimizer = nlp.resume_training()
    losses = [nlp.update(batch, sgd=optimizer)["nivre_parser"] for _ in range(30)]
    assert losses[-1] < losses[0] / 2
    assert las(model_of(nlp), read(DEV)) > las(model_of(other), read(DEV)) + 5
    assert other.get_pipe("nivre_parser").to_bytes() == before
    assert arcs(pickle.loads(pickle.dumps(nlp))(TEXT)) == arcs(nlp(TEXT))


@pytest.mark.parametrize("gap", [None, "-"])
def test_partial_examples_teach_their_arcs_and_spare_the_others(folder, gap):
    nlp = spacy.load(folder)
    before = nlp(TEXT)
    heads, deps = [None if gap is None else n for n in range(12)], [gap] * 12
    for word, head, label in [(2, 3, "actor"), (3, 3, "ROOT"), (8, 8, "ROOT"), (10, 8, "theme")]:
        heads[word], deps[word] = head, label
    example = Example.from_dict(nlp.make_doc(TEXT), {"heads": heads, "deps": deps})
    for _ in range(100):
        nlp.update([example])
    expected = [token.dep_ for token in before]
    expected[2], expected[10] = "actor", "theme"
    assert [token.dep_ for token in nlp(TEXT)] == expected
    assert [token.head.i for token in nlp(TEXT)] == [token.head.i for token in before]


def test_a_file_may_lack_heads(folder, tmp_path):
    cells = [("She", "_", "_"), ("reads", "_", "_"), ("books", "2", "theme"), (".", "_", "_")]
    lines = [
        f"{n}\t{x}\t_\t_\t_\t_\t{head}\t{dep}\t_\t_\n" for n, (x, head, dep) in enumerate(cells, 1)
    ]
    report = run("train", "-", tmp_path, "--from", folder, stdin="".join(lines) + "\n").stdout
    assert "New labels: theme." in report
    deps = [token.dep_ for token in spacy.load(tmp_path)("She reads books.")]
    assert deps == ["nsubj", "ROOT", "theme", "punct"]


@given(st.data(), trees())
def test_known_arcs_and_guesses_always_make_a_tree(data, gold):
    guesses = data.draw(trees(max_words=len(gold)))
    guesses += [1] * (len(gold) - len(guesses))
    known = [head if data.draw(st.booleans()) else -1 for head in gold]
    heads = _filled(known, guesses)
    assert is_tree(heads)
    assert all(head == given for head, given in zip(heads, known) if given >= 0)


def test_add_label(folder):
    nlp = spacy.load(folder)
    parser, before = nlp.get_pipe("nivre_parser"), arcs(nlp(TEXT))
    assert [parser.add_label(label) for label in ("theme", "theme", "det")] == [1, 0, 0]
    assert "theme" in parser.labels
    assert arcs(nlp(TEXT)) == before


def test_spacy_train_from_nothing_stops_early(corpora, tmp_path, capsys):
    small = {f"components.nivre_parser.guide.{key}": SMALL[key] for key in list(SMALL)[1:]}
    steps = {"training.eval_frequency": 50, "training.patience": 100}
    spacy_train(config_path("encoder"), tmp_path, overrides=corpora | small | steps)
    table = [
        line.split() for line in capsys.readouterr().out.split("LOSS NIVRE")[1].split("\n")[2:]
    ]
    scores = [float(row[-1]) for row in table if row and row[0].isdigit()]
    assert len(scores) > 3
    assert max(scores) > scores[0] + 0.3
    assert las(model_of(spacy.load(tmp_path / "model-best")), read(DEV)) > 60


def test_spacy_train_updates_a_sourced_component(folder, corpora, tmp_path):
    config = load_config(config_path("encoder"))
    config["nlp"]["lang"], config["components"] = "en", {"nivre_parser": {"source": str(folder)}}
    config["training"] |= {"max_steps": 60, "eval_frequency": 20}
    config.to_disk(tmp_path / "config.cfg")
    overrides = dict.fromkeys(corpora, corpora["paths.dev"])
    spacy_train(tmp_path / "config.cfg", tmp_path, overrides=overrides)
    old, new = (model_of(spacy.load(path)) for path in (folder, tmp_path / "model-last"))
    assert las(new, read(DEV)) > las(old, read(DEV)) + 5


def test_what_cannot_be_done_is_said(folder, tmp_path):
    pipeline(guide="linear").to_disk(tmp_path / "svm")
    message = refusal("train", DEV, tmp_path / "out", "--from", tmp_path / "svm")
    assert "only a model of the config `encoder`" in message
    assert "spacy-nivre train OLD NEW" in message
    assert "takes no --guide" in refusal(
        "train", DEV, tmp_path / "out", "--from", folder, "--guide", "linear"
    )
    write_sentences(
        [Sentence(x.forms, *[["_"] * len(x)] * 4) for x in read(DEV)],
        tmp_path / "bare.conllu",
    )
    assert "nothing to learn" in refusal(
        "train", tmp_path / "bare.conllu", tmp_path / "out", "--from", folder
    )
    nlp = spacy.blank("xx")
    nlp.add_pipe("nivre_parser", config={"guide": "encoder"})
    with pytest.raises(NivreError, match="not trained"):
        nlp.update(examples(nlp))


def test_one_correction_changes_that_word_and_few_others():
    def labels():
        return Counter(x for each in parse_with(model_of(nlp), read()) for x in each.labels)

    nlp = spacy_nivre.load("en_lg")
    before, text = labels(), "She reads books."
    arc = {"heads": [None, None, 1, None], "deps": [None, None, "theme", None]}
    for _ in range(30):
        nlp.update([Example.from_dict(nlp.make_doc(text), arc)])
    assert nlp(text)[2].dep_ == "theme"
    assert labels()["theme"] <= 3
    assert labels()["obj"] > 0.93 * before["obj"]


@pytest.mark.parametrize(
    ("key", "attribute", "tag"), [("pos", "pos_", "PROPN"), ("tags", "tag_", "NNP")]
)
def test_tags_are_learnt_with_no_heads(folder, key, attribute, tag):
    nlp = spacy.load(folder)
    tags = [getattr(token, attribute) for token in nlp(TEXT)]
    assert tags[2] != tag
    tags[2], before = tag, las(model_of(nlp), read())
    for _ in range(30):
        nlp.update([Example.from_dict(nlp.make_doc(TEXT), {key: tags})])
    assert [getattr(token, attribute) for token in nlp(TEXT)] == tags
    assert las(model_of(nlp), read()) > before - 2


def test_a_model_that_cannot_learn_tags_says_so():
    nlp = spacy_nivre.load("en")
    with pytest.warns(UserWarning, match="does not learn"):
        nlp.update([Example.from_dict(nlp.make_doc("Hi"), {"pos": ["INTJ"]})])


def test_trees_of_another_scheme_are_refused(folder, tmp_path):
    message = refusal("train", DEV, tmp_path / "out", "--from", "en_spacy")
    assert "trees have the labels of Universal Dependencies" in message
    assert "model has spaCy's English labels" in message
    nlp = spacy.load(folder)
    spacys = Example(nlp.make_doc(TEXT), spacy_nivre.load("en_spacy")(TEXT))
    with pytest.raises(NivreError, match="trees have spaCy's.*model has the labels of Universal"):
        nlp.update([spacys])
    own = [replace(x, labels=[f"x{label}" for label in x.labels], origin=None) for x in read(DEV)]
    with pytest.raises(NivreError, match="trees have labels of their own"):
        nlp.update(examples(nlp, own))
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("accumulate", [1, 3])
def test_the_rate_falls_to_zero_at_the_last_step(corpora, tmp_path, accumulate):
    small = {f"components.nivre_parser.guide.{key}": SMALL[key] for key in list(SMALL)[1:]}
    steps = {"training.max_steps": 30, "training.accumulate_gradient": accumulate}
    nlp = init_nlp(load_config(config_path("encoder"), corpora | small | steps))
    train_loop(nlp, stdout=io.StringIO())
    training_run = nlp.get_pipe("nivre_parser").learning
    assert 0.85 < training_run._done / training_run.planned < 1.15

    # The config that it saves names the corpus, yet Python's `initialize` trains it whole.
    nlp.to_disk(tmp_path)
    (loaded := spacy.load(tmp_path)).initialize(lambda: examples(loaded))
    assert las(model_of(loaded), read(DEV)) > 60
