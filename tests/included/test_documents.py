"""What real documents have, and treebanks hardly do. `‖` parts the right sentences."""

from functools import cache

import pytest
from spacy.matcher import PhraseMatcher

import spacy_nivre

SENTENCES = {
    "file names": [
        "The bug is in setup.py near the top.",
        "Nobody opened the sales.csv attachment.",
        "The script reads config/app.yaml first. ‖ Then it starts.",
        "Unpack backup.tar.gz into a new folder.",
        "She saved it as résumé.odt last night.",
    ],
    "bare addresses": [
        "Our blog moved to example.io last spring.",
        "Book a room through example.co.uk before Friday.",
        "Tickets are sold at example.museum/shop until June.",
        "We moved to example.de. ‖ The old site is gone.",
        "Look at docs.example.dev when you can.",
    ],
    "before a number": [
        "Both curves appear in Fig. 7 at the same scale.",
        "Tanaka et al. (1998) used a larger sample.",
        "The recipes fill pp. 30-52 of the book.",
        "It follows from Eq. 12 that the sum is zero.",
        "The proof is in Lem. 3 of the appendix.",
    ],
    "before lower case": [
        "She left the Dept. of Energy in March.",
        "Each sack holds 50 lbs. of flour.",
        "She teaches at the Univ. of Leeds.",
        "Add 2 tbsp. of oil to the pan.",
        "The Conf. on Trade met in Geneva.",
    ],
    "titles": [
        "The prize went to Prof. Achterberg this year.",
        "A driver stopped for Sgt. Villanueva at dawn.",
        "The case went to Insp. Brown on Monday.",
        "We met Spc. Okafor at the gate.",
        "A letter from J. R. Hartley arrived.",
    ],
    "citations": [
        "Her brief cites Ortega v. Pellman on that point.",
        "Free speech comes under Art. 10 of the convention.",
        "This was settled in Brown v. Board of Education.",
        "The claim falls under 42 U.S.C. § 1983 and fails.",
        "The rule is in Sched. 2 of the act.",
    ],
    "ends after an abbreviation": [
        "We sold the plant to Brightway Inc. ‖ The price was low.",
        "We bought pens, paper, etc. ‖ They were cheap.",
        "The shop shuts at 5 p.m. ‖ It opens again at nine.",
        "He moved to the U.S. ‖ His sister stayed.",
        "She studies art. ‖ Maria does too.",
    ],
    "footnotes": [
        "The tower fell in 1761.[9] ‖ It was never rebuilt.",
        "She wrote four novels.[3][5] ‖ None sold well.",
        "The mill closed.[12] ‖ Farmers bought the land.",
        "The river floods each spring.² ‖ Nobody builds there.",
        'He called it "a disgrace."[7] ‖ The paper agreed.',
    ],
    "sections": [
        "4.1. Members elect the chair. ‖ 4.2. The chair keeps the minutes.",
        "c. Drain the pasta.",
        "iv. Close the lid. ‖ v. Press the button.",
        "10.3.1. Notice must be given in writing.",
        "(b) The buyer pays. ‖ (c) The seller ships.",
    ],
    "speakers": [
        '"Are we late?" Nina asked.',
        "“Hold on!” Oscar cried.",
        '"Who is there?" Mrs. Hale called from the stairs.',
        '"Run!" Peter shouted, and we ran.',
        '"Is it far?" ‖ The driver shook his head.',
    ],
    "single quotes": [
        "The note read, 'Back at six.' ‖ We waited.",
        "She muttered, 'Not again.' ‖ The lights went out.",
        "The sign said ‘No entry.’ ‖ We went round.",
        "She asked, 'Why now?' ‖ Nobody knew.",
        "I said, 'Fine.' ‖ Marek nodded.",
    ],
}
LEMMAS = {
    "pasts": [
        ("My boots sank into the mud.", "sank", "sink"),
        ("The pipes froze in January.", "froze", "freeze"),
        ("A spider wove its web there.", "wove", "weave"),
        ("He strode into the room.", "strode", "stride"),
        ("The wool has shrunk a little.", "shrunk", "shrink"),
    ],
    "plurals": [
        ("Nuts have many calories.", "calories", "calorie"),
        ("Bright light gives him headaches.", "headaches", "headache"),
        ("A fox chased the geese.", "geese", "goose"),
        ("We baked two loaves.", "loaves", "loaf"),
        ("The brownies were good.", "brownies", "brownie"),
    ],
    "contractions": [
        ("She's sold her old bike.", "'s", "have"),
        ("He's been to Peru twice.", "'s", "have"),
        ("We'd just arrived.", "'d", "have"),
        ("It’s taken a long time.", "’s", "have"),
        ("I'd never seen the sea.", "'d", "have"),
        ("She's writing the report.", "'s", "be"),
        ("It's called a wrench.", "'s", "be"),
        ("They'd like some tea.", "'d", "would"),
    ],
}
load = cache(spacy_nivre.load)
every_model = pytest.mark.parametrize("name", ["en", "en_lg", "en_spacy"])


@every_model
@pytest.mark.parametrize("kind", SENTENCES)
def test_sentences(name, kind):
    docs = load(name).pipe(text.replace(" ‖", "") for text in SENTENCES[kind])
    assert [" ‖ ".join(each.text for each in doc.sents) for doc in docs] == SENTENCES[kind]


@every_model
@pytest.mark.parametrize("kind", LEMMAS)
def test_lemmas(name, kind):
    found = [
        (text, form, next(token.lemma_ for token in load(name)(text) if token.text == form))
        for text, form, _ in LEMMAS[kind]
    ]
    assert found == LEMMAS[kind]


@every_model
@pytest.mark.parametrize(
    "phrase", ["Brightway Inc.", "N.J.", "5 p.m.", "Smith Jr.", "Zorb Pty.", "Ph.D.", "7 kgs."]
)
@pytest.mark.parametrize("rest", [" for hours.", ", and left."])
def test_a_pattern_is_tokenized_as_it_is_in_a_text(name, phrase, rest):
    nlp = load(name)
    matcher = PhraseMatcher(nlp.vocab)
    matcher.add("PHRASE", [nlp.make_doc(phrase)])
    assert len(matcher(nlp(f"They argued over {phrase}{rest}"))) == 1
