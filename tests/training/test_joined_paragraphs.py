"""The ends of sentences that raw text labels by itself."""

from helpers import read

from spacy_nivre.training.augmentation.joined_paragraphs import joined_paragraphs
from spacy_nivre.training.stages.tokenizer import train_tokenizer

TEXTS = ["The mill closed in 1994.", "Nobody knew the reason why!", "A heading with no mark"]


def joins(texts):
    return joined_paragraphs(texts, train_tokenizer(read()), 0)


def test_a_paragraph_ends_a_sentence_only_with_a_final_mark():
    assert {tuple(end.forms[-2:]) for end, _ in joins(TEXTS)} == {("1994", "."), ("why", "!")}
    assert {start.forms[0] for _, start in joins(TEXTS)} == {"The", "Nobody"}


def test_a_rare_ending_gets_as_many_examples_as_a_common_one():
    common = [f"We walked to {'the' * n} river." for n in range(500)]
    ends = [end.forms[-2] for end, _ in joins(common + TEXTS[:1] * 20)]
    assert ends.count("1994") == ends.count("river")


def test_a_full_stop_that_is_never_before_a_first_word_ends_no_sentence():
    months = "Januar Februar April Juni".split() * 15
    texts = [f"Es regnete. Er kam am {n % 9 + 1}. {x} nach Hause" for n, x in enumerate(months)]
    pieces = joins(texts)
    assert len(pieces) == len(months)
    assert all(len(piece) == 1 and set(months) & set(piece[0].forms) for piece in pieces)


def test_a_capital_after_a_number_with_no_mark_starts_no_sentence():
    pieces = [
        each[0].forms for each in joins(["The jug holds 1,5 Litres of milk."]) if not each[1:]
    ]
    assert pieces == [["jug", "holds", "1,5", "Litres", "of"]]
