from hypothesis import given
from hypothesis import strategies as st

from spacy_nivre.formats.contract import Document
from spacy_nivre.formats.streams import split_lines
from spacy_nivre.formats.text.paragraphs import paragraphs_of

PIECES = ["a", "bc. ", " ", "\n", "\n\n", "\r\n", "\r", "\t", "\u200b", "\x85"]


def by_lines(text):
    """The plain way: words after a blank line start a paragraph, and leave it their indent."""
    found, is_ended = [], False
    for line in split_lines(text):
        is_blank = not line.replace("\u200b", "").strip()
        if is_ended and not is_blank and found[-1].replace("\u200b", "").strip():
            found[-1] += line[: len(line) - len(line.lstrip())]
            found.append(line.lstrip())
        else:
            found[-1:] = ["".join(found[-1:]) + line]
        is_ended = is_blank
    return [each for each in found if each.replace("\u200b", "").strip()]


@given(st.lists(st.sampled_from(PIECES), max_size=30).map("".join), st.booleans())
def test_blank_lines_part_paragraphs_wherever_the_blocks_end(text, is_whole):
    found = list(paragraphs_of(Document("", [text] if is_whole else split_lines(text))))
    assert [each.text for each in found] == by_lines(text)
    assert all(text.startswith(each.text, each.start) for each in found)


def test_a_long_paragraph_is_cut_at_the_next_line():
    found = paragraphs_of(Document("", ["a b\n c d\ne\n\nf"]), longest=3)
    assert [(x.text, x.opens) for x in found] == [
        ("a b\n ", "newdoc"),
        ("c d\n", ""),
        ("e\n\n", ""),
        ("f", "newpar"),
    ]
