import json

import pytest
from helpers import DEV, TRAIN, conllu, refusal, run, treebanks
from scipy import stats

from spacy_nivre import compare, evaluate

GOLD = conllu("A/2/det dog/3/nsubj barks/0/root ./3/punct", "Go/0/root home/1/obl:dir")
SYSTEM = conllu("A/2/det dog/3/obj barks/0/root ./2/punct", "Go/0/root home/1/obl")


def test_scores_worked_out_by_hand(write):
    gold, system = write(GOLD, "gold"), write(SYSTEM, "system")
    scores = evaluate(gold, system, details=True)
    expected = {
        "uas": 500 / 6, "las": 400 / 6, "label_accuracy": 500 / 6, "clas": 75, "sentence_uas": 87.5,
        "sentence_las": 75, "dependency_accuracy": 100, "root_accuracy": 100, "complete_match": 100,
    }  # fmt: skip
    assert {name: scores[name] for name in expected} == pytest.approx(expected)
    assert scores["by_label"]["obj"] == {
        "gold": 0,
        "system": 1,
        "precision": 0,
        "recall": None,
        "f1": 0,
    }
    assert scores["by_arc_length"]["1"] == pytest.approx(
        {"gold": 4, "system": 3, "precision": 100, "recall": 75, "f1": 600 / 7}
    )
    assert scores["by_direction"]["left"]["recall"] == 50
    assert scores["by_tag"]["NOUN"] == scores["by_sentence_length"]["1-10"]
    assert scores["confusions"] == [{"gold": "nsubj", "system": "obj", "count": 1}]
    assert evaluate(gold, system, convention="conllx")["las"] == 60
    assert json.loads(run("evaluate", gold, system, "--json", "--details").stdout) == scores
    assert "66.67" in run("evaluate", gold, system, "--details").stdout


def test_non_projective_arcs(write):
    gold, system = conllu("a/3/x b/0/root c/2/x"), conllu("a/2/x b/0/root c/2/x")
    scores = evaluate(write(gold, "gold"), write(system), details=True)
    assert scores["by_projectivity"]["non-projective"]["recall"] == 0
    assert scores["by_projectivity"]["projective"]["precision"] == pytest.approx(200 / 3)


def test_the_conll_x_counts_for_maltparser():
    folder = treebanks() / "talbanken05"
    counts = evaluate(folder / "test.conll", folder / "test.maltparser.conll", convention="conllx")[
        "counts"
    ]
    assert [counts[name] for name in ("words", "right_heads", "right_labels", "right_both")] == [
        5021,
        4482,
        4316,
        4174,
    ]


def test_prediction_accuracy(model):
    seen, new = (
        json.loads(run("evaluate", p, p, "--model", model, "--json").stdout) for p in (TRAIN, DEV)
    )
    assert 60 < new["prediction_accuracy"] < seen["prediction_accuracy"] <= 100


def test_the_summary_says_when_the_scores_are_f1(write):
    gold = write(conllu("a/2/x b/0/root c/2/x"), "gold")
    assert "F1" not in run("evaluate", gold, gold).stdout
    printed = run("evaluate", gold, write(conllu("ab/0/root c/1/x"))).stdout
    assert "UAS and LAS are F1 scores" in printed


@pytest.mark.parametrize(
    ("system", "words", "sentences"),
    [
        (["a/2/x bc/0/root", "d/0/root"], 100, 100),
        (["ab/2/x c/0/root", "d/0/root"], 100 / 3, 100),
        (["a/2/x bc/0/root d/2/x"], 100, 0),
        (["a/0/root", "b/2/x c/0/root", "d/0/root"], 400 / 7, 40),
    ],
)
def test_words_and_sentences_found(system, words, sentences, write):
    files = write(conllu("a/2/x bc/0/root", "d/0/root"), "gold"), write(conllu(*system))
    scores = json.loads(run("evaluate", *files, "--json").stdout)
    assert (scores["words_found"], scores["sentences_found"]) == pytest.approx((words, sentences))
    assert ("Words found" in run("evaluate", *files).stdout) == (words + sentences < 200)


def test_compare(write):
    right, wrong = "a/2/x b/0/root", "a/0/root b/1/x"
    gold = write(conllu(*[right] * 10), "gold")
    a, b = write(conllu(*[right] * 3, *[wrong] * 7), "a"), write(conllu(wrong, *[right] * 9), "b")
    result = compare(gold, a, b)["las"]
    assert (result["a"], result["b"], result["only_a"], result["only_b"]) == (30, 90, 2, 14)
    assert result["mcnemar_p"] == pytest.approx(2 * (1 + 16 + 120) / 2**16)
    assert result["t_test_p"] == pytest.approx(stats.ttest_1samp([-1, 0, 0] + [1] * 7, 0).pvalue)
    assert 0 < result["interval_low"] < result["difference"] == 60 < result["interval_high"]
    same = json.loads(run("compare", gold, a, a, "--json").stdout)["uas"]
    assert (same["mcnemar_p"], same["t_test_p"], same["interval_high"]) == (1, 1, 0)
    assert "McNemar" in run("compare", gold, a, b).stdout


@pytest.mark.parametrize(
    ("right_in_a", "right_in_b", "sentences", "verdict"),
    [
        (1, 9, 10, "B has the better LAS"),
        (9, 1, 10, "A has the better LAS"),
        (5, 6, 10, "may be chance"),
        (5, 5, 10, "may be chance"),
        (0, 1, 1, "too little"),
    ],
)
def test_a_comparison_ends_with_its_verdict(right_in_a, right_in_b, sentences, verdict, write):
    files = [
        write(conllu(*["a/2/x b/0/root"] * n, *["a/0/root b/1/x"] * (sentences - n)), name)
        for name, n in (("gold", sentences), ("a", right_in_a), ("b", right_in_b))
    ]
    assert verdict in run("compare", *files).stdout.strip().splitlines()[-1]


@pytest.mark.parametrize(
    ("system", "message"),
    [
        (GOLD.replace("home", "away"), "differ first in sentence 2, 'Go home'"),
        (GOLD.partition("\n\n")[0], "sentence 2, 'Go home': the system's file ends"),
        (GOLD + conllu("More/0/root"), "ends after 2 sentences"),
    ],
)
def test_files_that_do_not_match(system, message, write):
    gold, other = write(GOLD, "gold"), write(system)
    assert message in refusal("evaluate", gold, other)
    assert message in refusal("compare", gold, gold, other)


def test_a_sentence_skipped_in_one_file_is_skipped_in_both(write):
    gold, system = write(conllu("a/1/x") + GOLD, "gold"), write(conllu("a/0/root") + SYSTEM)
    result = run("evaluate", gold, system, "--skip-invalid", "--json")
    assert json.loads(result.stdout)["counts"]["words"] == 6
    assert "1 × cycle" in result.stderr
