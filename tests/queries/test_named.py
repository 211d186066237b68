"""`triples` and `noun-phrases`, in every included language and every scheme of labels."""

import json

import pytest
from helpers import run

ENGLISH = ["en", "en_lg", "en_spacy"]
# A negated clause; its subject and its object's phrase.
NEGATED = {
    "de": ("Der Mann kauft das rote Auto nicht.", "Mann", "das rote Auto"),
    "es": ("El hombre no compra el coche rojo.", "hombre", "el coche rojo"),
    "fr": ("Le garçon ne mange pas la pomme rouge.", "garçon", "la pomme rouge"),
    "pt": ("O homem não compra o carro vermelho.", "homem", "o carro vermelho"),
    "it": ("Il ragazzo non compra la macchina rossa.", "ragazzo", "la macchina rossa"),
    "nl": ("De man koopt de rode auto niet.", "man", "de rode auto"),
    "ru": ("Мальчик не купил красную машину.", "Мальчик", "красную машину"),
    "sv": ("Mannen köper inte den röda bilen.", "Mannen", "den röda bilen"),
    "ja": ("彼は赤い車を買わない。", "彼", "赤い車"),
    "zh": ("他们不喜欢古典音乐。", "他们", "古典音乐"),
}


@pytest.fixture
def find(tmp_path):
    def find(pattern, model, text, *names):
        run("find", pattern, "-", "--model", model, "-o", out := tmp_path / "a.jsonl", stdin=text)
        rows = map(json.loads, out.read_text("utf-8").splitlines())
        return [tuple(map(row.__getitem__, names)) for row in rows]

    return find


def triples_of(find, model, text):
    found = find("triples", model, text, "subject", "verb", "object", "negated", "passive")
    return [" ".join(x[:3]) + " negated" * x[3] + " passive" * x[4] for x in found]


@pytest.mark.parametrize("model", ENGLISH)
@pytest.mark.parametrize(
    ("text", "triples"),
    [
        ("Anna and Tom did not eat the cake.", ["Anna eat cake negated", "Tom eat cake negated"]),
        ("She bought apples and pears.", ["She bought apples", "She bought pears"]),
        ("The cake was eaten by the dog.", ["dog eaten cake passive"]),
        ("The window was never opened.", [" opened window negated passive"]),
        ("He opened the door but did not close the window.", ["He opened door", "He close window negated"]),
        ("Nobody has seen the keys.", ["Nobody seen keys negated"]),
        ("Dogs bark.", []),
    ],
)  # fmt: skip
def test_english_triples(find, model, text, triples):
    assert triples_of(find, model, text) == triples


@pytest.mark.parametrize(
    ("text", "triples"),
    [
        ("Der Mann hat das Auto nicht gekauft.", ["Mann gekauft Auto negated"]),
        ("Die Brücke wurde von den Römern gebaut.", ["Römern gebaut Brücke passive"]),
        ("Sie kauft Äpfel und Birnen.", ["Sie kauft Äpfel", "Sie kauft Birnen"]),
        ("Er hat kein Geld.", ["Er hat Geld negated"]),
    ],
)
def test_triples_in_spacys_german_labels(find, text, triples):
    assert triples_of(find, "de_spacy", text) == triples


@pytest.mark.parametrize("model", ENGLISH)
def test_a_noun_phrase_is_whole(find, model):
    text = "She is a friend of my sister, and she works in New York."
    found = find("noun-phrases", model, text, "phrase", "start", "end")
    assert [x[0] for x in found] == ["She", "a friend of my sister", "my sister", "she", "New York"]
    assert all(text[start:end] == phrase for phrase, start, end in found)


@pytest.mark.parametrize("lang", NEGATED)
def test_every_language(find, lang):
    text, subject, phrase = NEGATED[lang]
    found = find("triples", lang, text, "subject", "object_phrase", "negated")
    assert found == [(subject, phrase, True)]
    assert (phrase,) in find("noun-phrases", lang, text, "phrase")
