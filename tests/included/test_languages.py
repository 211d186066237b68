"""The included models of other languages than English."""

import pytest
import spacy
from helpers import examples, read, rows, run

import spacy_nivre
from spacy_nivre import included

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
    "fr": (
        "Les enfants sortent du jardin. Ils rient.",
        "Les/det enfants/nsubj sortent/root de/case le/det jardin/obl:arg ./punct",
        ("enfants", "enfant"),
        ["Les enfants", "jardin", "Ils"],
    ),
    "pt": (
        "As crianças brincam no jardim. Elas riem.",
        "As/det crianças/nsubj brincam/root em/case o/det jardim/obl ./punct",
        ("crianças", "criança"),
        ["As crianças", "jardim", "Elas"],
    ),
    "it": (
        "I bambini giocano nel giardino. Loro ridono.",
        "I/det bambini/nsubj giocano/root in/case il/det giardino/obl ./punct",
        ("bambini", "bambino"),
        ["I bambini", "giardino", "Loro"],
    ),
    "nl": (
        "De kinderen spelen in de tuin. Ze lachen.",
        "De/det kinderen/nsubj spelen/root in/case de/det tuin/obl ./punct",
        ("kinderen", "kind"),
        ["De kinderen", "de tuin", "Ze"],
    ),
    "ru": (
        "Маленькие дети играют в саду. Они смеются.",
        "Маленькие/amod дети/nsubj играют/root в/case саду/obl ./punct",
        ("дети", "ребенок"),
        ["Маленькие дети", "саду", "Они"],
    ),
    "sv": (
        "Barnen leker i trädgården. De skrattar.",
        "Barnen/nsubj leker/root i/case trädgården/obl ./punct",
        ("Barnen", "barn"),
        ["Barnen", "trädgården", "De"],
    ),
    "ja": (
        "子供が公園で遊んだ。彼は笑った。",
        "子供/nsubj が/case 公園/obl で/case 遊ん/root だ/aux 。/punct",
        ("遊ん", "遊ぶ"),
        ["子供", "公園", "彼"],
    ),
    "zh": (
        "他们学习历史。我喜欢音乐。",
        "他们/nsubj 学习/root 历史/obj 。/punct",
        ("他们", "他"),
        ["他们", "历史", "我", "音乐"],
    ),
    "pl": (
        "Dzieci bawią się w ogrodzie. Matka czyta książkę.",
        "Dzieci/nsubj bawią/root się/expl:pv w/case ogrodzie/obl ./punct",
        ("Dzieci", "dziecko"),
        ["Dzieci", "ogrodzie", "Matka", "książkę"],
    ),
    "tr": (
        "Çocuklar bahçede oynuyor. Onlar gülüyor.",
        "Çocuklar/nsubj bahçede/obl oynuyor/root ./punct",
        ("Çocuklar", "çocuk"),
        ["Çocuklar", "bahçede", "Onlar"],
    ),
    "fa": (
        "بچه‌ها در باغ بازی می‌کنند. آنها می‌خندند.",
        "بچه‌ها/nsubj در/case باغ/obl بازی/compound:lvc می‌کنند/root ./punct",
        ("بچه‌ها", "بچه"),
        ["بچه‌ها", "باغ", "بازی", "آنها"],
    ),
    "cs": (
        "Děti si hrají na zahradě. Matka čte knihu.",
        "Děti/nsubj si/expl:pv hrají/root na/case zahradě/obl ./punct",
        ("Děti", "dítě"),
        ["Děti", "zahradě", "Matka", "knihu"],
    ),
    "ar": (
        "يلعب الأطفال في الحديقة. هم يضحكون.",
        "يلعب/root الأطفال/nsubj في/case الحديقة/obl ./punct",
        ("الأطفال", "أَطفال"),
        ["الأطفال", "الحديقة", "هم"],
    ),
    "ro": (
        "Copiii se joacă în grădină. Ei râd.",
        "Copiii/nsubj se/expl:pv joacă/root în/case grădină/obl ./punct",
        ("Copiii", "copil"),
        ["Copiii", "grădină", "Ei"],
    ),
    "fi": (
        "Lapset leikkivät puutarhassa. He nauravat.",
        "Lapset/nsubj leikkivät/root puutarhassa/obl ./punct",
        ("Lapset", "lapsi"),
        ["Lapset", "puutarhassa", "He"],
    ),
    "da": (
        "Børnene leger i haven. De griner.",
        "Børnene/nsubj leger/root i/case haven/obl ./punct",
        ("Børnene", "barn"),
        ["Børnene", "haven", "De"],
    ),
    "nb": (
        "Barna leker i hagen. De ler.",
        "Barna/nsubj leker/root i/case hagen/obl ./punct",
        ("Barna", "barn"),
        ["Barna", "hagen", "De"],
    ),
    "el": (
        "Τα παιδιά διαβάζουν ένα βιβλίο. Η μητέρα γελάει.",
        "Τα/det παιδιά/nsubj διαβάζουν/root ένα/det βιβλίο/obj ./punct",
        ("παιδιά", "παιδί"),
        ["Τα παιδιά", "ένα βιβλίο", "Η μητέρα"],
    ),
    "ca": (
        "Els nens juguen a la platja. Ells riuen.",
        "Els/det nens/nsubj juguen/root a/case la/det platja/obl ./punct",
        ("nens", "nen"),
        ["Els nens", "la platja", "Ells"],
    ),
    "hr": (
        "Studenti sjede u vrtu. Majka čita knjigu.",
        "Studenti/nsubj sjede/root u/case vrtu/obl ./punct",
        ("Studenti", "student"),
        ["Studenti", "vrtu", "Majka", "knjigu"],
    ),
    "sr": (
        "Студенти седе у башти. Majka čita knjigu.",
        "Студенти/nsubj седе/root у/case башти/obl ./punct",
        ("Студенти", "студент"),
        ["Студенти", "башти", "Majka", "knjigu"],
    ),
    "sk": (
        "Deti sa hrajú v záhrade. Matka číta knihu.",
        "Deti/nsubj sa/expl:pv hrajú/root v/case záhrade/obl ./punct",
        ("Deti", "dieťa"),
        ["Deti", "záhrade", "Matka", "knihu"],
    ),
    "sl": (
        "Otroci se igrajo na vrtu. Oni se smejijo.",
        "Otroci/nsubj se/expl igrajo/root na/case vrtu/obl ./punct",
        ("Otroci", "otrok"),
        ["Otroci", "vrtu", "Oni"],
    ),
    "lt": (
        "Vaikai žaidžia sode. Jie juokiasi.",
        "Vaikai/nsubj žaidžia/root sode/obl ./punct",
        ("Vaikai", "vaikas"),
        ["Vaikai", "sode", "Jie"],
    ),
    "lv": (
        "Bērni spēlējas dārzā. Viņi smejas.",
        "Bērni/nsubj spēlējas/root dārzā/obl ./punct",
        ("Bērni", "bērns"),
        ["Bērni", "dārzā", "Viņi"],
    ),
    "is": (
        "Börnin leika sér í garðinum. Þau hlæja.",
        "Börnin/nsubj leika/root sér/obj í/case garðinum/obl ./punct",
        ("Börnin", "barn"),
        ["Börnin", "sér", "garðinum", "Þau"],
    ),
    "hi": (
        "राम ने तीन किताबें लिखीं। वे हँस रहे हैं।",
        "राम/nsubj ने/case तीन/nummod किताबें/obj लिखीं/root ।/punct",
        ("किताबें", "किताब"),
        ["राम", "तीन किताबें", "वे"],
    ),
    "he": (
        "הילדים משחקים בגינה. הם צוחקים.",
        "ה/det ילדים/nsubj משחקים/root ב/case גינה/obl ./punct",
        ("ילדים", "ילד"),
        ["הילדים", "גינה", "הם"],
    ),
    "id": (
        "Anak-anak bermain di kebun. Mereka tertawa.",
        "Anak-anak/nsubj bermain/root di/case kebun/obl ./punct",
        ("Anak-anak", "anak"),
        ["Anak-anak", "kebun", "Mereka"],
    ),
    "ko": (
        "아이들이 정원에서 놀고 있다. 그들은 웃는다.",
        "아이들이/nsubj 정원에서/advmod 놀고/root 있다/flat ./punct",
        ("아이들이", "아이+들+이"),
        ["아이들이", "그들은"],
    ),
    "vi": (
        "Trẻ em chơi trong vườn. Chúng cười.",
        "Trẻ em/nsubj chơi/root trong/case vườn/obl ./punct",
        ("vườn", "vườn"),
        ["Trẻ em", "vườn", "Chúng"],
    ),
    "uk": (
        "Діти граються в саду. Вони сміються.",
        "Діти/nsubj граються/root в/case саду/obl ./punct",
        ("Діти", "дитина"),
        ["Діти", "саду", "Вони"],
    ),
}
NO_NUMBER = ("ja", "ko", "vi")
every_language = pytest.mark.parametrize("lang", CASES)


def blank(lang):
    """spaCy's own tokenizers for Japanese, Korean and Vietnamese need further packages."""
    if lang in ("ko", "vi"):
        plain = {"@tokenizers": "spacy.Tokenizer.v1"} if lang == "ko" else {"use_pyvi": False}
        return spacy.blank(lang, config={"nlp": {"tokenizer": plain}})
    if lang != "ja":
        return spacy.blank(lang)
    nlp = spacy_nivre.load(lang)
    nlp.remove_pipe("nivre_parser")
    return nlp


def test_each_has_a_case_here():
    assert {included.manifest(name).language for name in included.names()} == {"en", "xx", *CASES}


@every_language
def test_the_command_gives_words_and_trees(lang):
    text, arcs, _, _ = CASES[lang]
    first, _ = run("parse", lang, "-", stdin=text).stdout.strip().split("\n\n")
    assert " ".join(f"{x[1]}/{x[7]}" for x in rows(first) if x[0].isdigit()) == arcs


@every_language
def test_a_doc_has_lemmas_morphology_and_chunks(lang):
    text, _, (form, lemma), chunks = CASES[lang]
    behind_spacys = blank(lang)
    behind_spacys.add_pipe("nivre_parser", config={"model": lang})
    for doc in (spacy_nivre.load(lang)(text), behind_spacys(text)):
        (token,) = (token for token in doc if token.text == form)
        assert token.lemma_ == lemma
        assert token.morph.get("Number") == ["Plur"] * (lang not in NO_NUMBER)
        assert [chunk.text for chunk in doc.noun_chunks] == chunks


@every_language
def test_it_is_small_and_names_its_model_labelled_trees(lang):
    assert sum(path.stat().st_size for path in included.folder(lang).iterdir()) < 4e6
    assert any("model-labelled" in source["use"] for source in included.manifest(lang).sources)


@every_language
def test_a_component_with_no_config_parses_with_it(lang):
    bare, named, text = blank(lang), blank(lang), CASES[lang][0]
    bare.add_pipe("nivre_parser")
    named.add_pipe("nivre_parser", config={"model": lang})
    assert bare(text).to_json() == named(text).to_json()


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


@pytest.mark.parametrize("quotes", ["“”", '""', "«»", "„”"])
@pytest.mark.parametrize(
    ("lang", "first", "second"),
    [
        ("it", "Il ministro non ha risposto.", "{}Una decisione infelice{}, ha detto."),
        ("nl", "De minister gaf geen antwoord.", "{}Het breekt je hart{}, zei ze."),
    ],
)
def test_a_quotation_after_a_full_stop_starts_a_sentence(lang, first, second, quotes):
    sentences = [first, second.format(*quotes)]
    assert [each.text for each in spacy_nivre.load(lang)(" ".join(sentences)).sents] == sentences


def test_a_blank_chinese_pipeline_gets_words_and_keeps_them_when_saved(tmp_path):
    nlp = spacy.blank("zh")
    nlp.add_pipe("nivre_parser", config={"model": "zh"})
    nlp.to_disk(tmp_path)
    for each in (nlp, spacy.load(tmp_path)):
        assert [token.text for token in each("我喜欢音乐。")] == ["我", "喜欢", "音乐", "。"]


@pytest.mark.parametrize(
    ("lang", "text", "words"),
    [
        ("pt", "Ele disse-lhe a verdade.", "Ele disse lhe a verdade ."),
        ("es", "Vino para ayudarles.", "Vino para ayudar les ."),
        ("es", "Compré dos cuadernos.", "Compré dos cuadernos ."),
    ],
)
def test_a_pronoun_is_split_from_its_verb_and_from_no_noun(lang, text, words):
    parsed = rows(run("parse", lang, "-", stdin=text).stdout)
    assert [cells[1] for cells in parsed if cells[0].isdigit()] == words.split()


@pytest.mark.parametrize(
    ("lang", "text"),
    [
        ("zh", "他说：“这是一个错误。”‖上海的房价上涨了。"),
        ("zh", "他没有回答。‖“这是一个错误，”她说。"),
        ("ja", "「何も諦めていない。」‖大統領は東京を訪れた。"),
        ("ja", "「何も諦めていない。」と彼は言った。"),
        ("ja", "「もう終わりだ。」などと述べた。"),
        ("ja", "「何も諦めていない。」‖しかし、彼は去った。"),
    ],
)
def test_a_quotation_ends_a_sentence_in_a_script_with_no_spaces(lang, text):
    doc = spacy_nivre.load(lang)(text.replace("‖", ""))
    assert [each.text for each in doc.sents] == text.split("‖")


@pytest.mark.parametrize(("lang", "word"), [("da", "bl.a."), ("nb", "f.eks."), ("sv", "t.ex.")])
def test_an_abbreviation_with_a_full_stop_inside_is_no_file_name(lang, word):
    tokens = spacy_nivre.load(lang).make_doc(f"Se {word} data.csv.")
    assert [token.text for token in tokens] == ["Se", word, "data.csv", "."]


def test_a_blank_hebrew_pipeline_gets_words_unless_it_has_other_components(tmp_path):
    for others, words in (([], ["ב", "גינה"]), (["sentencizer"], ["בגינה"])):
        nlp = spacy.blank("he")
        for name in [*others, "nivre_parser"]:
            nlp.add_pipe(name)
        nlp.to_disk(tmp_path / str(len(others)))
        for each in (nlp, spacy.load(tmp_path / str(len(others)))):
            assert [token.text for token in each("בגינה")] == words


def test_a_hebrew_pipeline_of_your_own_keeps_spacys_tokenizer(tmp_path):
    nlp = spacy.blank("he")
    nlp.add_pipe("nivre_parser", config={"jobs": 1})
    nlp.initialize(lambda: examples(nlp, read()[:5]))
    nlp.to_disk(tmp_path)
    for each in (nlp, spacy.load(tmp_path)):
        assert [token.text for token in each("בגינה")] == ["בגינה"]
