"""The included English model: when it serves, and when it gives way."""

import pickle

import pytest
import spacy
from helpers import DEV, arcs, examples, read, refusal, rows, run, treebanks
from spacy.tokens import Doc
from spacy.training import Example

from spacy_nivre import NivreError, evaluate, included

CHEF = "The chef put a cake on the table."
DEPS = "det nsubj ROOT det obj case det obl punct".split()


def blank(lang="en", **config):
    nlp = spacy.blank(lang)
    nlp.add_pipe("nivre_parser", config=config)
    return nlp


def assert_parsed(doc):
    assert [token.dep_ for token in doc] == DEPS
    assert [chunk.text for chunk in doc.noun_chunks] == ["The chef", "a cake", "the table"]
    assert (doc[4].pos_, doc[4].tag_, doc[4].morph.get("Number")) == ("NOUN", "NN", ["Sing"])


@pytest.mark.parametrize("name", ["en", "en_lg"])
def test_a_plural_is_no_possessive_without_its_apostrophe(name):
    parsed = run("parse", name, "-", stdin="Cats sleep. Mothers work.").stdout
    assert [cells[1] for cells in rows(parsed)] == "Cats sleep . Mothers work .".split()


def test_it_parses_at_once():
    nlp = blank()
    labels = nlp.get_pipe("nivre_parser").labels
    assert_parsed(nlp(CHEF))
    assert labels == nlp.get_pipe("nivre_parser").labels


@pytest.mark.parametrize("name", included.names())
def test_a_model_stays_under_20_megabytes(name):
    assert 1e6 < sum(path.stat().st_size for path in included.folder(name).iterdir()) < 20e6


def test_first_use_in_a_worker_a_pickle_or_a_memory_zone():
    assert_parsed(next(blank().pipe([CHEF], n_process=2)))
    assert_parsed(pickle.loads(pickle.dumps(blank()))(CHEF))
    nlp = blank()
    for _ in range(2):
        with nlp.memory_zone():
            assert_parsed(nlp(CHEF))
    assert_parsed(nlp(CHEF))


def test_it_has_confidences():
    assert all(0.5 < token._.arc_confidence < 1 for token in blank(confidence=True)("Dogs bark."))


def test_it_survives_a_bare_initialize_and_is_saved_whole(tmp_path):
    nlp = blank()
    nlp.initialize()
    nlp.to_disk(tmp_path)
    assert (tmp_path / "nivre_parser" / "model.nivre").stat().st_size > 1e6
    assert_parsed(spacy.load(tmp_path)(CHEF))


def test_training_and_loading_replace_it(tmp_path):
    used, fresh = blank(), blank(seed=0)
    used(CHEF)
    for nlp in (used, fresh):
        nlp.initialize(lambda nlp=nlp: examples(nlp, read()[:20]))
    assert used.get_pipe("nivre_parser").to_bytes() == fresh.get_pipe("nivre_parser").to_bytes()
    used.to_disk(tmp_path)
    included.model.cache_clear()
    loaded = spacy.load(tmp_path)
    assert arcs(loaded(CHEF)) == arcs(fresh(CHEF))
    assert loaded.pipe_labels == fresh.pipe_labels != blank().pipe_labels
    assert included.model.cache_info().currsize == 0


@pytest.mark.parametrize(
    ("lang", "config"),
    [("hu", {}), ("en", {"system": "yamada"}), ("en", {"tagger": "doc"}), ("en", {"seed": 1})],
)
def test_another_language_or_any_setting_needs_training(lang, config):
    with pytest.raises(NivreError, match="spacy-nivre train.*included model"):
        blank(lang, **config)(CHEF)


def test_the_commands_take_en(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "en").mkdir()  # a folder of data, say
    lines = run("parse", "en", write(CHEF, "chef.txt")).stdout.splitlines()
    found = [line.split("\t")[7] for line in lines if line[:1].isdigit()]
    assert found == [dep.lower() for dep in DEPS]
    assert "GUESS LEFT 0 = NOUN/NN/Number=Sing" in run("explain", "en", CHEF, "--top", 99).stdout
    assert "spacy-nivre train TREEBANK OUT_DIR --from xx --lang hu" in refusal("parse", "hu", DEV)


def test_its_accuracy(tmp_path):
    gold = treebanks() / "UD_English-EWT" / "en_ewt-ud-test.conllu"
    run("parse", "en", gold, "-o", tmp_path / "parsed.conllu")
    assert evaluate(gold, tmp_path / "parsed.conllu")["las"] == pytest.approx(87.22, abs=0.01)


def test_it_stays_while_another_component_is_initialized():
    nlp = blank()
    nlp.add_pipe("ner")
    example = Example.from_dict(nlp.make_doc("Ann ran"), {"entities": [(0, 3, "PERSON")]})
    nlp.initialize(lambda: [example])
    assert [token.dep_ for token in nlp(CHEF)] == DEPS


def test_explain_asks_for_a_doc():
    with pytest.raises(NivreError, match="takes a Doc"):
        blank().get_pipe("nivre_parser").explain(CHEF)


def test_a_chunk_never_starts_with_a_comma():
    deps = ["punct", "nmod:poss", "case", "ROOT"]
    doc = Doc(blank().vocab, [",", "Ann", "'s", "dog"], heads=[1, 3, 1, 3], deps=deps,
              pos=["PUNCT", "PROPN", "PART", "NOUN"])  # fmt: skip
    assert [chunk.start for chunk in doc.noun_chunks] == [1]
