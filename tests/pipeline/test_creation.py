"""Which model `add_pipe("nivre_parser")` gives with no config."""

import pickle
import warnings

import pytest
import spacy
from helpers import examples, read

from spacy_nivre import NivreError, included

CHEF = "The chef put a cake on the table."
CHINESE = "我们喜欢学习中文。"
LANGUAGES = sorted({included.manifest(name).language for name in included.names()})


def scored(lang, labels):
    """As a stock pipeline is, once its parser is removed."""
    nlp = spacy.blank(lang)
    nlp.meta["performance"] = {"dep_las_per_type": dict.fromkeys(labels.split(), 0)}
    return nlp


def words(doc):
    return [(token.text, token.head.i, token.dep_, token.pos_, token.lemma_) for token in doc]


@pytest.mark.parametrize("lang", LANGUAGES)
def test_a_blank_pipeline_gets_the_model_of_its_language(lang):
    # spaCy's own tokenizer for Japanese needs a further package.
    nlp = spacy.blank(lang, config={"nlp": {"tokenizer": {"@tokenizers": "spacy.Tokenizer.v1"}}})
    parser = nlp.add_pipe("nivre_parser")
    assert nlp("1 2").has_annotation("DEP")
    assert parser.trained is included.model(lang)


def test_a_pipeline_with_universal_labels_gets_it_too():
    nlp = scored("fr", "nsubj obj obl:arg obl:mod case det expl:comp")
    nlp.add_pipe("nivre_parser")
    assert [token.dep_ for token in nlp("Les enfants jouent.")] == ["det", "nsubj", "ROOT", "punct"]


@pytest.mark.parametrize("size", ["sm", "md", "lg"])
@pytest.mark.parametrize("way", ["replace", "exclude", "beside"])
def test_a_stock_english_pipeline_keeps_its_labels(size, way):
    stock = pytest.importorskip(f"en_core_web_{size}")
    nlp = stock.load(exclude=["parser"] if way == "exclude" else [])
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        nlp.replace_pipe("parser", "nivre_parser") if way == "replace" else nlp.add_pipe(
            "nivre_parser"
        )
        assert [token.dep_ for token in nlp(CHEF)[4:8]] == ["dobj", "prep", "det", "pobj"]
    assert nlp.add_pipe("nivre_parser", name="second").trained is included.model("en_spacy")


@pytest.mark.parametrize(("model", "label"), [(None, "dobj"), ("en", "obj")])
def test_a_saved_stock_pipeline_keeps_its_model(tmp_path, model, label):
    nlp = pytest.importorskip("en_core_web_sm").load()
    nlp.replace_pipe("parser", "nivre_parser", config={"model": model})
    nlp.to_disk(tmp_path)
    # An earlier release saved `en` with no model in the config.
    loaded = spacy.load(tmp_path, config={"components.parser.model": None})
    assert loaded(CHEF)[4].dep_ == label
    assert loaded(CHEF).to_json() == nlp(CHEF).to_json()


def test_other_labels_are_an_error_until_universal_ones_are_accepted():
    nlp = scored("de", "su obj1 hd mod punct")
    nlp.add_pipe("nivre_parser")
    for each in (nlp, pickle.loads(pickle.dumps(nlp))):
        with pytest.raises(NivreError, match=r'\(su, obj1, hd\).*config={"model": "de"}'):
            each("Der Hund schläft.")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        nlp.replace_pipe("nivre_parser", "nivre_parser", config={"model": "de"})
        assert nlp("Der Hund schläft.")[1].dep_ == "nsubj"


@pytest.mark.parametrize("lang", ["de", "zh"])
def test_training_starts_from_nothing_and_is_kept(tmp_path, lang):
    nlp, plain = spacy.blank(lang), spacy.blank(lang)
    parser = nlp.add_pipe("nivre_parser", config={"jobs": 1})
    nlp.initialize(lambda: examples(nlp, read()[:30]))
    assert set(parser.labels) <= {"ROOT", "dep", *(x for each in read()[:30] for x in each.labels)}
    assert [token.text for token in nlp(CHINESE)] == [token.text for token in plain(CHINESE)]
    nlp.to_disk(tmp_path)
    again = spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())
    for each in (spacy.load(tmp_path), again):
        assert words(each(CHINESE + CHEF)) == words(nlp(CHINESE + CHEF))


def test_chinese_gets_words_and_keeps_them(tmp_path):
    nlp = spacy.blank("zh")
    nlp.add_pipe("nivre_parser")
    nlp.initialize()
    nlp.to_disk(tmp_path)
    for each in (nlp, spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp))):
        assert [token.text for token in each(CHINESE)][:3] == ["我们", "喜欢", "学习"]
