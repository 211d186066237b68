"""What apps read from our Docs, and what they send."""

import pytest
import spacy
from helpers import DEV, arcs, assert_whole_sentences, pipeline, read
from hypothesis import given
from hypothesis import strategies as st
from spacy import displacy
from spacy.matcher import DependencyMatcher
from spacy.tokens import Doc, DocBin

from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.transitions.projectivize import crossing_arcs
from spacy_nivre.treebank.surface import surface_of

CHEF = "The chef put a cake on the table."
WORDS = st.sampled_from(
    ["The", "dog", "saw", "it", ".", "?", "and", "😀", "Привет", " ", "\n", "\t\t"]
)


def chunks(doclike):
    return [chunk.text for chunk in doclike.noun_chunks]


def test_the_tree_and_the_tools_that_read_it():
    nlp = spacy.blank("en")
    nlp.add_pipe("nivre_parser")  # the sample is too small to teach where "on the table" belongs
    doc = nlp(CHEF)
    put = doc[2]
    assert [token.text for token in put.lefts] == ["chef"]
    assert [token.text for token in put.rights] == ["cake", "table", "."]
    assert [token.text for token in doc[7].subtree] == ["on", "the", "table"]
    matcher = DependencyMatcher(nlp.vocab)
    verb = {"RIGHT_ID": "verb", "RIGHT_ATTRS": {"DEP": "ROOT"}}
    child = {"LEFT_ID": "verb", "REL_OP": ">", "RIGHT_ID": "child", "RIGHT_ATTRS": {"DEP": "obj"}}
    matcher.add("object", [[verb, child]])
    assert [tokens for _, tokens in matcher(doc)] == [[2, 4]]
    assert ">nsubj</textPath>" in displacy.render(doc, jupyter=False)
    (copy,) = DocBin().from_bytes(DocBin(docs=[doc]).to_bytes()).get_docs(spacy.blank("en").vocab)
    assert arcs(copy) == arcs(doc)


def test_noun_chunks_with_universal_labels(nlp):
    assert chunks(nlp(CHEF)) == ["The chef", "a cake", "the table"]
    assert chunks(nlp(CHEF)[3:]) == ["a cake", "the table"]
    words = "Ann Lee 's very old cat is a friend of mine".split()
    doc = Doc(
        nlp.vocab,
        words,
        pos="PROPN PROPN PART ADV ADJ NOUN AUX DET NOUN ADP PRON".split(),
        heads=[5, 0, 0, 4, 5, 8, 8, 8, 8, 10, 8],
        deps="nmod:poss flat case advmod amod nsubj cop det ROOT case nmod".split(),
    )
    assert chunks(doc) == ["Ann Lee 's very old cat", "a friend", "mine"]


def test_other_pipelines_keep_their_noun_chunks(nlp):
    assert spacy.blank("en").vocab.get_noun_chunks is nlp.Defaults.syntax_iterators["noun_chunks"]
    tags, labels = ["VERB", "ADP", "NOUN"], ["ROOT", "prep", "pobj"]
    doc = Doc(nlp.vocab, ["Sit", "on", "mats"], pos=tags, heads=[0, 0, 1], deps=labels)
    assert chunks(doc) == ["mats"]


def test_merge_noun_chunks_and_analyze_pipes():
    nlp = pipeline()
    nlp.add_pipe("merge_noun_chunks")
    assert [token.text for token in nlp(CHEF)] == [
        "The chef",
        "put",
        "a cake",
        "on",
        "the table",
        ".",
    ]
    assert nlp.analyze_pipes()["attrs"]["token.dep"]["assigns"] == ["nivre_parser"]


def test_crossing_arcs_neither_merge_nor_split_sentences():
    crossing = [sentence for sentence in read() if crossing_arcs(sentence.heads)]
    nlp = pipeline(sentences=crossing * 5, tagger="doc")
    gold = make_doc(nlp.vocab, crossing)
    assert arcs(nlp(make_doc(nlp.vocab, crossing))) == arcs(gold)
    assert_whole_sentences(gold)


@pytest.mark.parametrize(
    "text",
    ["", " ", "\n\n \t", "Hi", "👍🏽 🎉", "Tokyo 東京 Москва القاهرة", "See https://example.com/a?b=1 now",
     "THIS IS LOUD", "no marks at all it just goes on and on", "_", "a" * 10_000, "\0"],
)  # fmt: skip
def test_odd_text(nlp, text):
    doc = nlp(text)
    assert doc.text == text
    assert_whole_sentences(doc)


@given(tokens=st.lists(st.tuples(WORDS, st.sampled_from([None, None, True, False])), min_size=1))
def test_any_tokens_with_any_sentence_starts(nlp, tokens):
    words, starts = map(list, zip(*tokens))
    doc = nlp(Doc(nlp.vocab, words, sent_starts=starts.copy()))
    assert_whole_sentences(doc)
    for token, start in list(zip(doc, starts))[1:]:
        assert start is None or token.is_sent_start == start
    for sentence in doc.sents:
        assert all(token.is_space for token in sentence) or not any(
            t.head.is_space for t in sentence
        )
    first = arcs(doc)
    assert arcs(nlp(doc)) == first


@given(words=st.lists(WORDS, min_size=1))
def test_spaces_leave_other_arcs_alone(nlp, words):
    words = [word.replace("\n", "\t") for word in words]
    solid = [token for token in nlp(Doc(nlp.vocab, words)) if not token.is_space]
    plain = nlp(Doc(nlp.vocab, [token.text for token in solid]))
    assert [(solid.index(t.head), t.dep_, t.tag_) for t in solid] == [
        (t.head.i, t.dep_, t.tag_) for t in plain
    ]


def test_a_parse_does_not_depend_on_its_batch(nlp):
    texts = ["", *(f" {surface_of(sentence).text}\n" for sentence in read(DEV)), " ", CHEF * 30]
    alone = [arcs(nlp(text)) for text in texts]
    for batch_size in (2, 1000):
        assert list(map(arcs, nlp.pipe(texts, batch_size=batch_size))) == alone


@pytest.mark.parametrize("overwrite", [False, True])
def test_annotation_is_kept_unless_the_config_says_otherwise(overwrite):
    nlp = pipeline(tagger={"@misc": "spacy_nivre.OwnTags.v1", "overwrite": overwrite})
    doc = nlp.make_doc(CHEF)
    doc[1].tag_, doc[1].pos_, doc[1].lemma_ = "MINE", "X", "cook"
    doc[1].set_morph("Mine=Yes")
    doc.ents = [doc.char_span(4, 8, "JOB")]
    nlp(doc)
    expected = ("NN", "NOUN", "Number=Sing") if overwrite else ("MINE", "X", "Mine=Yes")
    assert (doc[1].tag_, doc[1].pos_, str(doc[1].morph)) == expected
    assert (doc[1].lemma_, doc[1].ent_type_, doc[0].tag_, doc[0].pos_) == (
        "cook",
        "JOB",
        "DT",
        "DET",
    )


def test_one_very_long_sentence(nlp):
    words = ["the", "dog", "and"] * 5000
    doc = nlp(Doc(nlp.vocab, words, sent_starts=[True] + [False] * (len(words) - 1)))
    assert [token.dep_ for token in doc].count("ROOT") == 1
