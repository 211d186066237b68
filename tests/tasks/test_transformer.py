"""The config and the teacher `transformer`, on a tiny one with random weights."""

import sys

import numpy as np
import pytest
import spacy
from helpers import DEV, TRAIN, las, read, refusal, run

from spacy_nivre import NivreError
from spacy_nivre.encoding import transformer
from spacy_nivre.tasks import distillation
from spacy_nivre.treebank.surface import surface_of

QUICK = ["--components.nivre_parser.guide.epochs", 15, "--lang", "en"]


@pytest.fixture(scope="module")
def tiny(tmp_path_factory):
    torch, transformers = pytest.importorskip("torch"), pytest.importorskip("transformers")
    folder = tmp_path_factory.mktemp("tiny")
    letters = sorted({letter for each in read() for letter in "".join(each.forms).lower()})
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *letters, *(f"##{x}" for x in letters)]
    (folder / "vocab.txt").write_text("\n".join(pieces), "utf-8")
    sizes = dict(hidden_size=32, num_attention_heads=2, intermediate_size=32, num_hidden_layers=3)
    torch.manual_seed(0)
    config = transformers.BertConfig(vocab_size=len(pieces), max_position_embeddings=64, **sizes)
    transformers.BertModel(config).save_pretrained(folder)
    return folder


@pytest.fixture
def text(write):
    return write("\n\n".join(surface_of(each).text for each in read()[60:]), "raw.txt")


def test_a_words_vector_depends_on_its_own_sentence_alone(tiny):
    words = ["the", "dog", "", "the", "cat", *["sleeps"] * 40]
    together = transformer.read_words(str(tiny), words, np.array([0, 3, 5, 45]))
    alone = transformer.read_words(str(tiny), words[3:5], np.array([0, 2]))
    assert np.allclose(together[3:5], alone, atol=0.01)
    assert not np.array_equal(together[0], together[3])
    assert np.isfinite(together).all()


def test_products_in_16_bits_give_the_vectors_of_floats(tiny, monkeypatch):
    words, offsets, found = ["the", "dog", "sleeps"] * 30, np.arange(0, 91, 9), []
    for family in (transformer._BERT_FAMILY, ()):
        monkeypatch.setattr(transformer, "_BERT_FAMILY", family)
        transformer._opened.cache_clear()
        found.append(transformer.read_words(str(tiny), words, offsets))
    transformer._opened.cache_clear()
    assert np.allclose(*found, atol=0.01)


def test_the_config_gives_an_ordinary_pipeline(tiny, tmp_path):
    run("train", TRAIN, tmp_path / "a", "--config", "transformer", "--transformer", tiny, *QUICK)
    nlp = spacy.load(tmp_path / "a")
    assert las(nlp.get_pipe("nivre_parser").trained, read(DEV)) > 50
    assert [token.lemma_ for token in nlp("The dogs bark.")][:2] == ["the", "dog"]
    assert "nsubj" in run("parse", tmp_path / "a", "-", stdin="The dog barks.").stdout
    run("train", DEV, tmp_path / "b", "--from", tmp_path / "a")
    assert las(spacy.load(tmp_path / "b").get_pipe("nivre_parser").trained, read(DEV)) > 90


def test_one_command_trains_the_teacher_and_its_student(tiny, text, tmp_path, monkeypatch):
    monkeypatch.setattr(distillation, "_CHARACTERS_A_PART", 1000)
    options = ["--teacher", "transformer", "--transformer", tiny, "--raw", text, *QUICK]
    assert "of a teacher's" in run("train", DEV, tmp_path / "out", *options).stdout
    first = (tmp_path / "out" / "nivre_parser" / "model.nivre").read_bytes()
    guide = spacy.load(tmp_path / "out").get_pipe("nivre_parser").settings.guide
    assert (guide.name, guide.transformer) == ("encoder", None)
    parts = sorted((tmp_path / "out-trees").glob("*.conllu"))
    for part in parts[:2]:
        part.unlink()
    monkeypatch.setattr(distillation, "_WORDS_FOR_WORKERS", 0)
    again = run("train", DEV, tmp_path / "out", *options, "--jobs", 2).stderr
    assert "Using the teacher in" in again
    assert f"for {len(parts) - 2} of the {len(parts)} parts" in again
    assert (tmp_path / "out" / "nivre_parser" / "model.nivre").read_bytes() == first


def test_a_transformer_that_is_gone_is_named(tiny, tmp_path):
    copy = tmp_path / "moved"
    copy.mkdir()
    for path in tiny.iterdir():
        (copy / path.name).write_bytes(path.read_bytes())
    run("train", DEV, tmp_path / "a", "--config", "transformer", "--transformer", copy, *QUICK)
    (copy / "config.json").unlink()
    transformer._opened.cache_clear()
    with pytest.raises(NivreError, match="the transformer .*moved.* cannot be loaded"):
        spacy.load(tmp_path / "a")


@pytest.mark.parametrize("option", ["--config", "--teacher"])
def test_without_the_extra_it_says_what_to_install(option, text, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    message = refusal("train", DEV, tmp_path / "out", option, "transformer", "--raw", text)
    assert "pip install 'spacy-nivre[transformer]'" in message


def test_options_that_do_not_go_together(tmp_path):
    assert "needs --raw" in refusal("train", DEV, tmp_path, "--teacher", "transformer")
    assert "--transformer goes with" in refusal("train", DEV, tmp_path, "--transformer", "x")
