"""Letters, joiners and full stops of other scripts than the Latin one."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from helpers import rows, run
from hypothesis import given
from hypothesis import strategies as st

import spacy_nivre
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.encoding.inputs import ngrams_of
from spacy_nivre.encoding.table import DEFAULT_TABLE, vector_table
from spacy_nivre.features.language import Feature
from spacy_nivre.features.lexicon import FIRST_VALUE, Lexicon, Words, build_lexicon
from spacy_nivre.features.normal_forms import Respeller, lowered, normal_form, spelling
from spacy_nivre.model import storage
from spacy_nivre.morphology.expander import _cased_as
from spacy_nivre.morphology.typed_letters import with_typed_letters
from spacy_nivre.segmentation import layout
from spacy_nivre.segmentation.addresses import addresses
from spacy_nivre.training.stage_order import train_model
from spacy_nivre.treebank.sentence import Sentence

ZWNJ, ZWJ = "\u200c", "\u200d"
# Some words of each script, and its full stop.
UNSPACED = {
    "Khmer": ("ខ្ញុំ ទៅ សាលា គាត់ អាន សៀវភៅ", "។"),
    "Burmese": ("သူ ကျောင်း သွား စာအုပ် ဖတ် သည်", "။"),
    "Tibetan": ("ང་ སློབ་གྲྭ་ ལ་ འགྲོ་ དེབ་ ཀློག", "།"),
    "Javanese": ("ꦲꦏꦸ ꦩꦕ ꦧꦸꦏꦸ ꦭꦸꦔ ꦥꦱꦂ", "꧉"),
}
every_unspaced = pytest.mark.parametrize(("words", "stop"), UNSPACED.values(), ids=UNSPACED)


@cache
def lemmatizing_model():
    """It knows that `le` is an ending, and that a name keeps its case and a noun does not."""
    names = "Kemal Ahmet Berlin İzmir Mehmet Selim Yemen Nepal İsmet Filiz".split()
    nouns = "kalem defter ekmek ipek bilet çiçek resim şeker".split()
    pairs = [(x, x, "PROPN") for x in names] + [(x, x, "NOUN") for x in nouns]
    pairs += [(x.title().replace("I", "İ"), x, "NOUN") for x in nouns]
    pairs += [(x.title(), x, "NOUN") for x in "ışık ırmak ıslak ılgın ırk".split()]
    sentences = [
        Sentence(["o", form + end], ["o", lemma], ["PRON", tag], ["_"] * 2, ["_"] * 2)
        for form, lemma, tag in pairs
        for end in (("la",) if lemma[0] == "ı" else ("", "le"))
    ]
    trees = [replace(each, heads=[2, 0], labels=["det", "root"]) for each in sentences]
    return train_model(trees, make_settings({"tagger": "own", "features": "fast"}))


def lemma_of(form, tag="NOUN"):
    model = lemmatizing_model()
    known = model.analyse(Words.of_forms(["o", "Kemal" if tag == "PROPN" else "kalem"]))
    feature_table, forms = model.lexicon.read(Words.of_forms(["o", form]))
    feature_table[:, model.lexicon.tag_column] = known.feature_table[:, model.lexicon.tag_column]
    (lemmas,) = model.lemmatizer.run(
        model.lexicon, forms, feature_table, known.offsets, known.full_tags
    )
    return lemmas[1]


@pytest.mark.parametrize(
    "word",
    ["น้ำคำ", "ຄຳໝາ", "արև", "nº", "m²", "µm", "ㅋㅋ", "coŀlegi", "ĳs", "\u095bरा", "ག\u0f73", "ٵل",
     f"می{ZWNJ}روم", f"ශ්{ZWJ}රී", f"അവന്{ZWJ}"],
)  # fmt: skip
def test_a_new_words_lemma_keeps_its_letters(word):
    assert lemma_of(word) == word


def test_the_letters_are_kept_where_a_rule_changes_the_word():
    assert lemma_of("nºmle") == "nºm"
    assert with_typed_letters("արեւ", "արեւի", "արևի") == "արև"
    assert with_typed_letters("ijs", "IJsjes", "Ĳsjes") == "ĳs"
    assert with_typed_letters("oso", "osos", "osºs") == "osº"


@pytest.mark.parametrize(
    ("form", "lemma"), [("ﬁlm", "film"), ("ｆｉｌｍ", "film"), ("e\u0301t", "ét")]
)
def test_a_typesetters_shapes_become_plain(form, lemma):
    assert lemma_of(form) == lemma


@given(st.text("aIİßำﷺ½ ́\u0f73\u0f71ǅĲ" + ZWNJ, max_size=8))
def test_typed_letters_are_the_same_in_normal_form(form):
    word = spelling(form)
    assert normal_form(with_typed_letters(word, word, form)) == normal_form(word)


@pytest.mark.parametrize(
    ("form", "tag", "lemma"),
    [("İsraille", "PROPN", "İsrail"), ("Kİlisle", "PROPN", "Kİlis"), ("İncirle", "NOUN", "incir")],
)
def test_a_dotted_capital_stays_one_letter(form, tag, lemma):
    assert lemma_of(form, tag) == lemma


def test_only_a_capital_with_no_dot_becomes_a_dotless_letter():
    assert [lemma_of(form) for form in ("Ilgazla", "İlgazla", "ilgazla")] == [
        "ılgaz",
        *["ilgaz"] * 2,
    ]


def test_an_included_model_keeps_those_letters_too():
    doc = spacy_nivre.load("en")("They flew from İzmir to น้ำคำ with İmams.")
    assert [doc[3].lemma_, doc[5].lemma_] == ["İzmir", "น้ำคำ"]
    assert lowered(doc[7].lemma_).startswith("imam")


def test_no_letter_is_longer_in_lower_case():
    letters = "".join(map(chr, range(0x20000)))
    assert len(lowered(letters)) == len(letters)


@pytest.mark.parametrize(
    ("token", "parts", "words"),
    [
        ("İyiydi", "iyi ydi", "İyi ydi"),
        ("İyiydi", "i\u0307yi idi", "İyi idi"),
        ("İYİYDİ", "iyi idi", "İYİ İDİ"),
        ("արևն", "արեւ ն", "արև ն"),
        (f"کتاب{ZWNJ}هایش", "کتابهای ش", f"کتاب{ZWNJ}های ش"),
    ],
)
def test_the_words_of_a_multiword_token_keep_its_letters(token, parts, words):
    assert _cased_as(token, parts.split()) == words.split()


def lexicon_of(*forms):
    lexicon = build_lexicon(Words.of_forms(list(forms)), [Feature("LOWER")], ())
    return storage.loads(storage.dumps(lexicon), check=bool)


def test_a_dotted_capital_has_the_features_of_its_small_letter():
    lexicon = lexicon_of("iki")
    assert lexicon.encode(Words.of_forms(["İki", "İKİ"])).ravel().tolist() == [FIRST_VALUE] * 2


@pytest.mark.parametrize("word", [f"می{ZWNJ}روم", f"ఫోన్{ZWNJ}లో", f"ශ්{ZWJ}රී", f"PDF{ZWNJ}ها"])
def test_subwords_part_at_a_joiner(word):
    table, lexicon = vector_table(DEFAULT_TABLE), lexicon_of("a")
    parted = word.replace(ZWNJ, " ").replace(ZWJ, " ")
    found = table.vectors(ngrams_of([word], lexicon.sources["form"].respell)[0])
    assert np.array_equal(found, table.vectors([parted]))
    assert not np.array_equal(found, table.vectors([normal_form(word)]))


def test_a_model_that_was_trained_without_joiners_reads_none():
    fields = {key: x for key, x in lexicon_of("a").fields.items() if key != "spelt"}
    assert Lexicon(**fields).sources["form"].respell(f"می{ZWNJ}روم") == "میروم"


def test_a_known_word_is_found_with_or_without_its_joiner():
    goes, books = f"می{ZWNJ}روم", f"کتاب{ZWNJ}ها"
    lexicon = lexicon_of(goes, goes, "میروم", "کتابها")
    assert list(lexicon.sources["form"].strings) == [goes, "کتابها"]
    typed = ["میروم", goes.replace(ZWNJ, ZWNJ * 2), books]
    assert (lexicon.encode(Words.of_forms(typed)).ravel() - FIRST_VALUE).tolist() == [0, 0, 1]


@every_unspaced
def test_wrapped_lines_join_with_no_space(words, stop):
    text = (words.replace(" ", "") * 9)[:70] + stop
    lines = f"{text[:30]}\n{text[30:60]}\n{text[60:]}"
    assert [gap for _, gap in layout.line_gaps(lines)] == [layout.BLOCK, layout.GLUED, layout.GLUED]
    assert normal_form(lines) == text


@every_unspaced
def test_an_address_ends_where_the_script_starts(words, stop):
    word = words.split()[0][0]
    for address, after in (("report.pdf", word), ("https://a.org/b", stop + word)):
        text = word + address + after
        assert max((text[start:end] for start, end in addresses(text)), key=len) == address


@every_unspaced
def test_a_full_stop_stands_for_an_unknown_one(words, stop):
    assert Respeller(["dog", "-", "."])(stop) == "."
    assert Respeller([*words.split(), "-", stop])(".") == stop


@every_unspaced
def test_a_trained_model_ends_a_quotation_at_the_full_stop(words, stop, write, tmp_path):
    words, text = words.split(), ""
    for number in range(60):
        forms = [*(words[(number + step) % len(words)] for step in range(2 + number % 3)), stop]
        for place, form in enumerate(forms, 1):
            arc = "0\troot" if place == 1 else "1\tdep"
            text += f"{place}\t{form}\t{form}\tX\t_\t_\t{arc}\t_\tSpaceAfter=No\n"
        text += "\n"
    run("train", write(text), tmp_path / "model", "--lang", "xx", "--config", "fast", "--jobs", 1)
    first, second = f"“{words[0]}{words[1]}{stop}”", f"{words[2]}{words[3]}{stop}"
    parsed = run("parse", tmp_path / "model", "-", stdin=first + second).stdout
    found = ["".join(cells[1] for cells in rows(each)) for each in parsed.strip().split("\n\n")]
    assert found == [first, second]
