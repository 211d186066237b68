"""Each rule for the ends of sentences, on a text where it fires and on one where it does not."""

import re

import numpy as np
import pytest

from spacy_nivre.segmentation.abbreviations import Abbreviations
from spacy_nivre.segmentation.chunks import Chunks
from spacy_nivre.segmentation.layout import token_gaps
from spacy_nivre.segmentation.sentence_rules import LEADING, RULES, STARTS, SURE, SentenceRules
from spacy_nivre.support.string_table import strings_of

KNOWN = SentenceRules(
    Abbreviations({"Dr": LEADING, "etc": SURE, "approx": SURE}, True, False, caseless=True),
    ("the", "of", "we", "it", "she", "rain"),
    ("asked",),
    RULES,
)
# `|` is before a token where the rule starts a sentence, and `~` where it says that one goes on.
CASES = [
    ("closers", "(He said “Go.~”~) We left.", "(He said “Go”) We left."),
    ("closers", "« Viens ! ~» dit-il.", "« Viens » dit-il."),
    ("closers", "“好。~”他", "“好”他"),
    ("footnote", "It rained.~[~3~] |We left.", "It rained[3] We left."),
    ("loose footnote", "It rained. ~[~3~] |We left.", "It rained. [3] shows it."),
    ("quoted end", "“Go.” |We left. |“Why?”", "“Go!” Ann left the room."),
    ("quoted end", "“好。”|他。|“好", "「好。」と"),
    ("speaker", "“Why?” ~Ann asked him.", "“Why?” We asked him."),
    ("quotation goes on", "“Why?” ~she asked.", "“Go.” she left."),
    ("section", "2~.~1~. ~Results", "2.1. results"),
    ("section starts", "It ended in rain. |2. Results", "See Fig. 2. It rained."),
    ("title", "Ask Dr. ~Who.", "Ask Dan. Who?"),
    ("initial", "Ask J. ~Smith.", "Take plan B. We left."),
    ("initial", "د. ~ح", "함. 그"),
    ("abbreviation", "It has approx. ~20 parts.", "It has nuts etc. Ann left."),
    ("abbreviation ends", "It has nuts etc. |The rest is air.", "It has nuts etc. Ann left."),
    ("reference", "See Prop. ~3 for more.", "We had rain. 3 days passed."),
    ("unknown abbreviation", "At the Univ. ~of York.", "We had rain. the end"),
    ("letter ends", "Take plan B. |We left.", "Ask J. Smith."),
    ("question goes on", "Why not? ~she asked.", "why not? she asked."),
    ("ordinal", "Er kam am 3. ~4. ~1975 zum 2. ~mal.", "Er kam um 3. Dann ging er."),
    ("small letter", "It has a reg. ~number.", "it has a reg. number."),
]


def marked_by(rule, text):
    tokens = list(re.finditer(r"[A-Za-z]+|\d+|\S", text))
    starts, ends = np.array([token.span() for token in tokens], np.int32).T.copy()
    marks = np.array([STARTS] + [0] * (len(tokens) - 1), np.int8)
    chunks = Chunks(strings_of([x[0] for x in tokens]), marks, token_gaps(text, starts, ends))
    signs = {
        starts[token]: "|" if mark == STARTS else "~"
        for name, token, mark in KNOWN.verdicts(chunks)
        if name == rule
    }
    return "".join(signs.get(place, "") + letter for place, letter in enumerate(text))


@pytest.mark.parametrize(("rule", "fires", "does_not"), CASES, ids=[case[0] for case in CASES])
def test_a_rule(rule, fires, does_not):
    assert marked_by(rule, re.sub("[|~]", "", fires)) == fires
    assert marked_by(rule, does_not) == does_not


def test_every_rule_has_a_case():
    assert {rule for rule, *_ in CASES} == set(RULES)


def test_a_table_of_format_3_has_no_abbreviation_in_a_script_with_no_capitals():
    assert Abbreviations({"است": LEADING}, True, True).kind("است") == 0
    assert Abbreviations({"डॉ": SURE}, True, True, True).stretches("और डॉ. राम") == [(3, [3])]
