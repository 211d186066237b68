"""What real documents have, and treebanks hardly do. `‖` parts the right sentences."""

from functools import cache

import pytest
from spacy.matcher import PhraseMatcher

import spacy_nivre

SENTENCES = {
    "file names": [
        "Open main.py and run it.",
        "Send me the data.csv file.",
        "The script reads config/app.yaml first. ‖ Then it starts.",
        "Unpack backup.tar.gz into a new folder.",
        "She saved it as résumé.odt last night.",
    ],
    "bare addresses": [
        "The code is on example.io for now.",
        "Prices are on example.co.uk today.",
        "Tickets are sold at example.museum/shop until June.",
        "We moved to example.de. ‖ The old site is gone.",
        "Look at docs.example.dev when you can.",
    ],
    "before a number": [
        "The rise is plain in Fig. 4 and in the table.",
        "Moreno et al. (2011) found no such effect.",
        "The details are on pp. 14-19 of the report.",
        "It follows from Eq. 12 that the sum is zero.",
        "The proof is in Lem. 3 of the appendix.",
    ],
    "before lower case": [
        "The Dept. of Health sent a letter.",
        "The baby weighed 7 lbs. at birth.",
        "She teaches at the Univ. of Leeds.",
        "Add 2 tbsp. of oil to the pan.",
        "The Conf. on Trade met in Geneva.",
    ],
    "titles": [
        "We thanked Prof. Lindgren for the lecture.",
        "They promoted Sgt. Dunmore after the flood.",
        "The case went to Insp. Brown on Monday.",
        "We met Spc. Okafor at the gate.",
        "A letter from J. R. Hartley arrived.",
    ],
    "citations": [
        "The court relied on Marsh v. Tolliver in its ruling.",
        "The duty is laid down in Art. 6 of the treaty.",
        "This was settled in Brown v. Board of Education.",
        "The claim falls under 42 U.S.C. § 1983 and fails.",
        "The rule is in Sched. 2 of the act.",
    ],
    "ends after an abbreviation": [
        "She works for Acme Inc. ‖ The firm makes bolts.",
        "We bought pens, paper, etc. ‖ They were cheap.",
        "The shop shuts at 5 p.m. ‖ It opens again at nine.",
        "He moved to the U.S. ‖ His sister stayed.",
        "She studies art. ‖ Maria does too.",
    ],
    "footnotes": [
        "The bridge opened in 1932.[4] ‖ It was widened later.",
        "The town has two schools.[1][2] ‖ Both are small.",
        "The mill closed.[12] ‖ Farmers bought the land.",
        "The river floods each spring.² ‖ Nobody builds there.",
        'He called it "a disgrace."[7] ‖ The paper agreed.',
    ],
    "sections": [
        "2.1. The tenant pays the rent. ‖ 2.2. The owner pays the tax.",
        "a. Check the oil.",
        "iv. Close the lid. ‖ v. Press the button.",
        "10.3.1. Notice must be given in writing.",
        "(b) The buyer pays. ‖ (c) The seller ships.",
    ],
    "speakers": [
        '"Is it far?" Tom asked.',
        "“Look out!” Maria cried.",
        '"Who is there?" Mrs. Hale called from the stairs.',
        '"Run!" Peter shouted, and we ran.',
        '"Is it far?" ‖ The driver shook his head.',
    ],
    "single quotes": [
        "He wrote, 'Come soon.' ‖ She never did.",
        "He whispered, 'Stay here.' ‖ The door shut.",
        "The sign said ‘No entry.’ ‖ We went round.",
        "She asked, 'Why now?' ‖ Nobody knew.",
        "I said, 'Fine.' ‖ Marek nodded.",
    ],
}
LEMMAS = {
    "pasts": [
        ("The ship sank in the bay.", "sank", "sink"),
        ("The lake froze overnight.", "froze", "freeze"),
        ("She wove a basket.", "wove", "weave"),
        ("He strode into the room.", "strode", "stride"),
        ("The wool has shrunk a little.", "shrunk", "shrink"),
    ],
    "plurals": [
        ("The calories add up.", "calories", "calorie"),
        ("My headaches are worse.", "headaches", "headache"),
        ("The geese flew south.", "geese", "goose"),
        ("We baked two loaves.", "loaves", "loaf"),
        ("The brownies were good.", "brownies", "brownie"),
    ],
    "contractions": [
        ("She's finished the report.", "'s", "have"),
        ("He's been ill all week.", "'s", "have"),
        ("They'd already left.", "'d", "have"),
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
    "phrase", ["Acme Inc.", "N.Y.", "5 p.m.", "Smith Jr.", "Zorb Pty.", "Ph.D.", "7 kgs."]
)
@pytest.mark.parametrize("rest", [" all day.", ", and left."])
def test_a_pattern_is_tokenized_as_it_is_in_a_text(name, phrase, rest):
    nlp = load(name)
    matcher = PhraseMatcher(nlp.vocab)
    matcher.add("PHRASE", [nlp.make_doc(phrase)])
    assert len(matcher(nlp(f"We talked about {phrase}{rest}"))) == 1
