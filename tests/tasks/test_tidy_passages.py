"""The quick way through a tidy treebank gives what the careful way does, or gives up."""

from functools import cache

from helpers import DEV, read
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_nivre.formats.conll.lines import Lines, with_new_trees
from spacy_nivre.formats.conll.reading import passages, sentences_in
from spacy_nivre.tasks.parse.file_parser import FileParser

LINES = [line for sentence in read(DEV)[:3] for line in sentence.origin.lines]
ODD = ["\n", "\r\n", " \n", "# note\n", "1-2\tdon't" + "\t_" * 8 + "\n", "1.1\tx" + "\t_" * 8 + "\n",
       "1\tZoë\t_\t_\t_\t_\t_\t_\t_\t_\r\n", "1\ta\t_\t_\t_\t_\tx\t_\t_\t_\n", "2\ta\t_\n"]  # fmt: skip


@cache
def parser():
    return FileParser("en")


def both_ways(lines):
    (passage,), errors = passages("a", lines, "conllu", "utf-8"), []
    if (quick := parser().tidy_lines(Lines(passage))) is None:
        return None
    parsed = parser().sentences(list(sentences_in(passage, False, errors.append)))
    assert errors == []
    assert quick.origin.lines == ["".join(with_new_trees(parsed).origin.lines)]
    return quick


def test_a_tidy_passage_takes_the_quick_way():
    assert both_ways(LINES)
    assert both_ways([line.replace("\n", "\r\n") for line in LINES])


@settings(deadline=None, max_examples=300)
@given(st.lists(st.tuples(st.integers(0, len(LINES)), st.sampled_from(ODD)), max_size=3))
def test_odd_lines_are_read_alike_or_left_to_the_careful_way(additions):
    lines = list(LINES)
    for place, line in additions:
        lines.insert(place, line)
    both_ways(lines)
