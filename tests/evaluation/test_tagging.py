"""The scores of tags, features and lemmas. test_official.py sets them beside the UD scorer's."""

import pytest
from helpers import run

import spacy_nivre


def treebank(*words):
    """Each word is its form, lemma, coarse tag, fine tag and features. The first is the root."""
    arcs = ["0\troot", *["1\tdep"] * len(words)]
    cells = ("\t".join(word.split()) for word in words)
    return (
        "".join(f"{n}\t{x}\t{arc}\t_\t_\n" for n, (x, arc) in enumerate(zip(cells, arcs), 1)) + "\n"
    )


@pytest.fixture
def files(write):
    gold = treebank("Go go VERB _ Mood=Imp|Person=2", "now _ ADV _ Style=Coll")
    parse = treebank("Go going VERB _ Person=2|Mood=Imp", "now now NOUN _ _")
    return write(gold, "gold.conllu"), write(parse, "parse.conllu")


def test_only_universal_features_count_and_a_missing_gold_lemma_is_no_error(files):
    scores = spacy_nivre.evaluate(*files)
    assert [scores[key] for key in ("upos", "ufeats", "all_tags", "lemmas")] == [50, 100, 50, 50]


def test_a_column_that_the_gold_file_lacks_has_no_score(files):
    assert spacy_nivre.evaluate(*files)["xpos"] is None
    printed = run("evaluate", *files).stdout
    assert "UPOS" in printed
    assert "XPOS" not in printed
