"""Clauses that text seldom has, where a verb or a subject looks like part of a compound."""

import pytest

import spacy_nivre

# The subject and the verb are starred.
QUESTIONS = [
    "Does the *tap *drip?",
    "Does this *lamp *work?",
    "Did the *engine *start?",
    "Does the *door *lock?",
    "Will the *paint *dry?",
    "Did your *flight *land?",
    "Does that *answer *help?",
    "Do these *shoes *fit?",
    "Can the *table *fold?",
    "When does the *shop *open?",
    "Why did the *server *crash?",
    "Does the *price *matter?",
    "Did the *plan *change?",
    "How does this *pump *work?",
    "Does your *dog *bite?",
    "Will the *battery *last?",
    "Where does the *bus *stop?",
    "Did the *alarm *ring?",
    "Does the *colour *fade?",
    "Should the *meeting *end?",
]
OPENINGS = [
    "After the flood *villagers *cleared the road.",
    "In the evening *parents *read to them.",
    "During the war *factories *made tanks.",
    "After the match *fans *filled the streets.",
    "In the winter *birds *fly south.",
    "Before the election *candidates *visited the town.",
    "At the station *passengers *waited for news.",
    "After the lecture *students *asked questions.",
    "In this country *workers *pay high taxes.",
    "On the island *fishermen *mend their nets.",
    "During the night *thieves *stole the car.",
    "After the fire *neighbours *brought food.",
    "In the kitchen *cooks *prepared the soup.",
    "Throughout the summer *tourists *crowd the beaches.",
    "At the border *guards *checked our bags.",
    "Before the concert *musicians *tune their instruments.",
    "In the city *rents *have doubled.",
    "After the merger *profits *fell sharply.",
    "Despite the rain *runners *finished the race.",
    "Near the river *engineers *built a wall.",
]


def is_right(nlp, case):
    doc = nlp(case.replace("*", ""))
    subject, verb = (doc[n] for n, word in enumerate(case.split()) if word[0] == "*")
    is_alone = all(child.dep_ != "compound" for child in subject.children)
    return is_alone and subject.dep_ == "nsubj" and verb.pos_ in ("VERB", "AUX")


@pytest.mark.parametrize("name", ["en_lg", "en_spacy"])
@pytest.mark.parametrize("cases", [QUESTIONS, OPENINGS], ids=["questions", "openings"])
def test_four_in_five_are_right(name, cases):
    nlp = spacy_nivre.load(name)
    wrong = [case for case in cases if not is_right(nlp, case)]
    assert 5 * len(wrong) <= len(cases), wrong
