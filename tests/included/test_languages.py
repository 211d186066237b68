"""The included models of other languages than English."""

import pytest
import spacy
from helpers import rows, run

import spacy_nivre
from spacy_nivre import NivreError, included

# A text, the words and labels of its first sentence, one word's lemma, and its noun chunks.
CASES = {
    "de": (
        "Die Kinder spielen im Garten. Sie lachen.",
        "Die/det Kinder/nsubj spielen/root in/case dem/det Garten/obl ./punct",
        ("Kinder", "Kind"),
        ["Die Kinder", "Garten", "Sie"],
    ),
    "es": (
        "Los niños salen del jardín. Ellos ríen.",
        "Los/det niños/nsubj salen/root de/case el/det jardín/obl ./punct",
        ("niños", "niño"),
        ["Los niños", "jardín", "Ellos"],
    ),
}
every_language = pytest.mark.parametrize("lang", CASES)


def test_each_has_a_case_here():
    assert [name for name in included.names() if not name.startswith("en")] == sorted(CASES)


@every_language
def test_the_command_gives_words_and_trees(lang):
    text, arcs, _, _ = CASES[lang]
    first, _ = run("parse", lang, "-", stdin=text).stdout.strip().split("\n\n")
    assert " ".join(f"{x[1]}/{x[7]}" for x in rows(first) if x[0].isdigit()) == arcs


@every_language
def test_a_doc_has_lemmas_morphology_and_chunks(lang):
    text, _, (form, lemma), chunks = CASES[lang]
    behind_spacys = spacy.blank(lang)
    behind_spacys.add_pipe("nivre_parser", config={"model": lang})
    for doc in (spacy_nivre.load(lang)(text), behind_spacys(text)):
        (token,) = (token for token in doc if token.text == form)
        assert (token.lemma_, token.morph.get("Number")) == (lemma, ["Plur"])
        assert [chunk.text for chunk in doc.noun_chunks] == chunks


@every_language
def test_it_is_small_and_names_its_model_labelled_trees(lang):
    assert sum(path.stat().st_size for path in included.folder(lang).iterdir()) < 4e6
    assert any("model-labelled" in source["use"] for source in included.manifest(lang).sources)


@every_language
def test_a_component_with_no_model_names_it(lang):
    nlp = spacy.blank(lang)
    nlp.add_pipe("nivre_parser")
    with pytest.raises(NivreError, match=rf"not trained.*included model \({lang}\)"):
        nlp("Text")


def test_a_stock_pipeline_with_other_labels_is_warned_of(tmp_path):
    stock = spacy.blank("de")
    stock.meta["performance"] = {"dep_las_per_type": {"sb": {}, "nk": {}, "punct": {}}}
    stock.to_disk(tmp_path)
    with pytest.warns(UserWarning, match=r"Universal Dependencies.*\(sb, nk\)") as caught:
        spacy.load(tmp_path).add_pipe("nivre_parser", config={"model": "de"})
    assert len(caught) == 1


@pytest.mark.parametrize("space", [" ", "\xa0", "\u202f"])
@pytest.mark.parametrize(
    "text",
    [
        "« L’eau est rare. » ‖Des habitants sont partis.",
        "« Viendra-t-elle ? » ‖Le train est en retard.",
        "Il a dit : « Nous partons. » ‖« Les autres restent. »",
        "« Où vas-tu ? » demanda Marie.",
    ],
)
def test_a_quotation_mark_that_is_set_apart_stays_with_its_sentence(text, space):
    text = text.replace(" »", f"{space}»").replace("« ", f"«{space}")
    doc = spacy_nivre.load("fr")(text.replace("‖", ""))
    assert [each.text_with_ws for each in doc.sents] == text.split("‖")
