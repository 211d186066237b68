"""Tokens of the kinds that a treebank has a few of, from raw text and a dictionary."""

from random import Random

from spacy_nivre.formats.word_list import Inflection
from spacy_nivre.training.augmentation.marked_words import (
    pronouns_after_hyphens,
    words_against_marks,
)
from spacy_nivre.training.augmentation.rare_tokens import RareTokens
from spacy_nivre.training.inflection.dictionary import Dictionary
from spacy_nivre.training.lexical_resources import CorpusStatistics, LexicalResources
from spacy_nivre.treebank.sentence import Sentence

STEMS = "am bes cant dej ech form gan habl llam llev mir not pag quit rob tom".split()


def sentence(*words, token=None, label="obj"):
    """Each word is form/lemma/tag, and hangs on the first. `token` joins them all."""
    forms, lemmas, tags = zip(*(word.split("/") for word in words))
    feats, size = ["PronType=Prs" if tag == "PRON" else "_" for tag in tags], len(forms)
    tree = ([0] + [1] * (size - 1), ["root"] + [label] * (size - 1))
    multiword = token and {0: (token, size)}
    return Sentence(forms, lemmas, tags, ["_"] * size, feats, *tree, multiword=multiword)


def cases(gold, text, entries):
    dictionary = Dictionary(Inflection(*entry.split()) for entry in entries)
    known = LexicalResources(statistics=CorpusStatistics.of([text]), dictionary=dictionary)
    return dict(RareTokens(gold, [], known).multiword_tokens(0))


def test_a_command_takes_any_weak_pronoun_and_an_accent():
    gold = [sentence(f"{x}ando/{x}ar/VERB", "los/él/PRON", token=f"{x}ándolos") for x in STEMS]
    gold += [sentence("será/ser/VERB", "nos/yo/PRON", "te/tú/PRON", label="obl:arg")] * 3
    entries = ["llamar llama", "tomar toma", "tomate tomate"]
    found = cases(gold, "llámanos y come un tomate", entries)
    assert found["llámanos"] == ("llama", "nos")
    assert found["tomate"] == ("tomate",)


def test_an_ending_of_two_prepositions_is_tried_on_the_others():
    gold = [sentence(f"{x}/{x}/ADP", "dem/der/DET", token=f"{x}m") for x in ("zu", "bei")]
    gold.append(sentence("Tisch/Tisch/NOUN", "unter/unter/ADP", "per/per/ADP", label="case"))
    assert cases(gold, "Darm", ["unterm unterm", "Perm Perm"]) == {
        "unterm": ("unter", "dem"),
        "darm": ("darm",),
    }


def test_a_clitic_stands_inside_the_other_forms_of_its_tense():
    entries = [f"{x}ar {x}ar{end} V;FUT;{n};SG" for x in STEMS for n, end in ((1, "ei"), (3, "á"))]
    gold = [sentence("amará/amar/VERB", "se/se/PRON", token="amar-se-á")]
    assert cases(gold, "", entries)["amar-se-ei"] == ("amarei", "se")


def test_any_pronoun_is_parted_at_a_hyphen_if_the_treebank_parts_one():
    gold = [sentence(f"{x}/{x}/VERB", "moi/moi/PRON") for x in ("dis", "donne", "aide")]
    text = LexicalResources(paragraphs=["Dis-moi, donne-moi, aide-moi un porte-clés."])
    assert not list(pronouns_after_hyphens(gold, text, Random(0)))
    gold.append(sentence("dit/dire/VERB", "-il/il/PRON"))
    found = {tuple(row) for row in pronouns_after_hyphens(gold, text, Random(0))}
    assert found == {("Dis", "-moi"), ("donne", "-moi"), ("aide", "-moi")}


def test_a_word_that_only_ends_like_a_clitic_stays_whole():
    gold = [sentence(f"{x}ar/{x}ar/VERB", "los/él/PRON", token=f"{x}arlos") for x in STEMS]
    entries = [Inflection("pagar", f"pag{x}") for x in "o as a amos an é ó ué ues ue ar".split()]
    entries += [Inflection("mirlo", "mirlos"), Inflection("pagarlos", "pagarlos")]
    text = CorpusStatistics.of(["con Carlos hay que pagarlos"])
    rare = RareTokens(gold, [], LexicalResources(statistics=text, dictionary=Dictionary(entries)))
    assert {"mirlos", "carlos", "pagarlos"}.intersection(rare.whole_words) == {"mirlos", "carlos"}


def test_a_mark_that_the_treebank_has_inside_words_is_not_cut_off():
    forms = ["north–south", "east–west", "left–right", "road"]
    gold = [Sentence(forms, *[["_"] * len(forms)] * 4)]
    tokens = {token for case in words_against_marks(gold, Random(0)) for token in case}
    assert tokens == {"road", "Road", "--", "—", "(", ")", "[", "]"}
