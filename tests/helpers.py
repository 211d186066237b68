"""Data and shortcuts that many tests use."""

import io
import os
import re
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import spacy
from hypothesis import strategies as st
from spacy.training import Example
from typer.testing import CliRunner

from spacy_nivre.cli import app
from spacy_nivre.config.blocks import make_settings
from spacy_nivre.evaluation.scores import score_parse
from spacy_nivre.formats.docbin.docs import make_doc
from spacy_nivre.formats.reader import Reader
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.stage_order import features_in, tag_corpus, train_model
from spacy_nivre.transitions.gold import GoldTrees
from spacy_nivre.transitions.projectivize import encode_tree
from spacy_nivre.transitions.state import Workspace
from spacy_nivre.transitions.stepper import Stepper
from spacy_nivre.treebank.sentence import find_cycle

ROOT = Path(__file__).parent.parent
TRAIN = ROOT / "assets" / "sample-train.conllu"
DEV = ROOT / "assets" / "sample-dev.conllu"


def folder_from(variable):
    if not os.environ.get(variable):
        pytest.skip(f"set {variable} to run this test")
    return Path(os.environ[variable])


def treebanks():
    return folder_from("SPACY_NIVRE_TREEBANKS")


def treebank_files():
    files = sorted(path for path in treebanks().glob("*/*") if path.suffix[:4] in (".con", ".tab"))
    assert files
    return files


@cache
def read(path=TRAIN):
    return list(Reader(skip_invalid=True).read(path))  # talbanken76 has a few cycles


@cache
def trained(**options):
    return train_model(read(), make_settings({"tagger": "doc", "features": "fast", **options}))


def with_parser(model, **changes):
    return replace(model, stages=(*model.stages[:-1], replace(model.parser, **changes)))


def las(parser, sentences):
    return score_parse(sentences, parse_with(parser, sentences))["las"]


def examples(nlp, sentences=None, per_doc=5):
    sentences = sentences or read()
    groups = [sentences[i : i + per_doc] for i in range(0, len(sentences), per_doc)]
    return [Example(make_doc(nlp.vocab, g, False), make_doc(nlp.vocab, g)) for g in groups]


def pipeline(lang="en", sentences=None, **config):
    nlp = spacy.blank(lang)
    nlp.add_pipe("nivre_parser", config={"features": "fast", "jobs": 1, **config})
    nlp.initialize(lambda: examples(nlp, sentences))
    return nlp


def arcs(doc):
    return [(token.head.i, token.dep_, token.is_sent_start) for token in doc]


def is_tree(heads):
    return list(heads).count(0) == 1 and find_cycle(heads) is None


def assert_whole_sentences(doc):
    assert all(token.dep_ for token in doc)
    for sentence in doc.sents:
        assert [token for token in sentence if token.dep_ == "ROOT"] == [sentence.root]
        assert sorted(token.i for token in sentence.root.subtree) == [token.i for token in sentence]


@st.composite
def trees(draw, max_words=12, projective=False):
    order = draw(st.permutations(range(1, draw(st.integers(1, max_words)) + 1)))
    heads = [0] * len(order)
    for placed, word in enumerate(order[1:], 1):
        heads[word - 1] = order[draw(st.integers(0, placed - 1))]
    return encode_tree(heads, ["x"] * len(heads), "lift")[0] if projective else heads


def stepper(system, length):
    return Stepper(system, Workspace(np.zeros((length, 1), np.uint32), np.int32([0, length])))


def gold_of(system, heads):
    return GoldTrees(system, [heads], [[0] * len(heads)])


def follow_oracle(system, heads):
    """The moves that the oracle takes, and the heads that they give."""
    state, gold, moves = stepper(system, len(heads)), gold_of(system, heads), []
    while state.legal():
        moves.append(state.oracle(gold))
        state.take(moves[-1])
    return [system.moves[move] for move in moves], state.heads


def run(*arguments, stdin=None):
    """Runs a command that must succeed, and returns its result."""
    result = CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return result


def refusal(*arguments, stdin=None):
    """Runs a command that must fail cleanly, and returns its message."""
    result = CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert result.exit_code == 1
    assert result.stdout == ""
    assert result.stderr.count("Error:") == 1
    return result.stderr


def conllu(*sentences):
    """CoNLL-U from sentences such as "Dogs/2/nsubj bark/0/root"."""
    text = ""
    for sentence in sentences:
        for number, word in enumerate(sentence.split(" "), 1):
            form, head, label = word.rsplit("/", 2)
            text += f"{number}\t{form}\t_\tNOUN\tNN\t_\t{head}\t{label}\t_\t_\n"
        text += "\n"
    return text


def instances_of(sentences, classifier="moves", **options):
    """The oracle's states, as one of the classifiers would get them."""
    settings = make_settings({"tagger": "doc", **options})
    corpus = tag_corpus(sentences, settings, features_in(settings))
    return corpus.trainer(settings, TrainingTrees(settings, sentences)).record()[classifier]


def halves(instances):
    rows = np.arange(len(instances))
    return instances.take(rows[: len(rows) // 2]), instances.take(rows[len(rows) // 2 :])


def rows(text):
    """The cells of CoNLL-U's lines, without its comments."""
    return [line.split("\t") for line in text.split("\n") if line and line[0] != "#"]


def validator_errors(path):
    """What the official validator finds at level 2."""
    from udtools import Validator

    messages = io.StringIO()
    state = Validator(lang="ud", level=2, output=messages).validate_files([str(path)])
    return "" if state.passed() else messages.getvalue()


def text_of(parsed):
    """The text that CoNLL-U was made from, by its forms and its record of spaces."""

    def spaces(misc, name):
        escapes = {"s": " ", "t": "\t", "r": "\r", "n": "\n"}
        return re.sub(
            r"\\(u....|.)",
            lambda found: escapes.get(found[1]) or chr(int(found[1][1:], 16)),
            misc.get(name, ""),
        )

    text, inside = "", 0
    for cells in rows(parsed):
        if inside:
            inside -= 1
            continue
        first, _, last = cells[0].partition("-")
        inside = int(last) - int(first) + 1 if last else 0
        misc = dict(pair.split("=", 1) for pair in cells[9].split("|") if pair != "_")
        after = spaces(misc, "SpacesAfter") or " " * ("SpaceAfter" not in misc)
        text += spaces(misc, "SpacesBefore") + cells[1] + after
    return text


def command(*arguments):
    """The command line of a real process."""
    return [sys.executable, "-c", "from spacy_nivre.cli import main; main()", *map(str, arguments)]
