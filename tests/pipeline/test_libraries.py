"""As docs/apps.md says: which models serve other libraries. `.ci/run` installs them."""

import pytest

import spacy_nivre

every_model = pytest.mark.parametrize("name", ["en", "en_lg", "en_spacy"])


@every_model
def test_textacy_needs_spacys_labels(name):
    extract = pytest.importorskip("textacy.extract")
    doc = spacy_nivre.load(name)("The chef baked a cake. The bridge was built by the Romans.")
    objects = [each.object[0].text for each in extract.subject_verb_object_triples(doc)]
    assert objects == (["cake", "Romans"] if name == "en_spacy" else [])


@every_model
def test_negspacy_needs_only_sentences(name):
    pytest.importorskip("negspacy.negation")
    nlp = spacy_nivre.load(name)
    patterns = [{"label": "SIGN", "pattern": word} for word in ("fever", "cough")]
    nlp.add_pipe("entity_ruler").add_patterns(patterns)
    nlp.add_pipe("negex")
    assert [each._.negex for each in nlp("She has no fever. She has a cough.").ents] == [
        True,
        False,
    ]


@every_model
def test_pytextrank_needs_only_chunks_and_lemmas(name):
    pytest.importorskip("pytextrank")
    nlp = spacy_nivre.load(name)
    nlp.add_pipe("textrank")
    doc = nlp("Linear constraints limit the natural numbers. We study linear constraints.")
    assert {"linear constraints", "the natural numbers"} < {each.text for each in doc._.phrases}
