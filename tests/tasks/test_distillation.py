"""Learning from a teacher: alone, beside a treebank, and after an interruption."""

from dataclasses import replace

import pytest
import spacy
from helpers import DEV, TRAIN, conllu, las, pipeline, read, refusal, run

from spacy_nivre.formats.writing import write_sentences
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.tasks.train import distillation, training
from spacy_nivre.tasks.train.building import new_pipeline
from spacy_nivre.tasks.train.fitting import fit_pipeline
from spacy_nivre.training.augmentation.silver_trees import as_silver
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.training.stages import lemmatizer
from spacy_nivre.treebank.sentence import Sentence
from spacy_nivre.treebank.surface import surface_of

CHEF = "The chef put a cake on the table."
FAST = ("--config", "fast", "--lang", "en")


@pytest.fixture
def text(write):
    return write("\n\n".join(surface_of(sentence).text for sentence in read()[15:]), "raw.txt")


@pytest.fixture
def gold(tmp_path):
    write_sentences(read()[:15], tmp_path / "gold.conllu", None)
    return tmp_path / "gold.conllu"


def model_in(folder):
    return spacy.load(folder).get_pipe("nivre_parser").trained


def model_bytes(folder):
    return (folder / "nivre_parser" / "model.nivre").read_bytes()


def test_a_student_takes_its_teachers_labels(tmp_path, text):
    relabelled = [replace(s, labels=[label.upper() for label in s.labels]) for s in read()]
    teacher = pipeline(sentences=relabelled)
    teacher.add_pipe("sentencizer")  # so that it is asked through Docs, as any other would be
    teacher.to_disk(tmp_path / "teacher")
    result = run("train", text, tmp_path / "student", "--teacher", tmp_path / "teacher")
    assert "Agreement with the teacher on held-out text: UAS" in result.stdout
    student = spacy.load(tmp_path / "student")
    assert (student.lang, student(CHEF)[1].dep_) == ("en", "NSUBJ")


def test_a_teacher_lifts_a_small_treebank(tmp_path, gold, text):
    run("train", gold, tmp_path / "alone", *FAST)
    result = run("train", gold, tmp_path / "taught", "--teacher", "en", "--raw", text, *FAST)
    assert "Trained on 15 sentences and 16" in result.stdout
    assert "Labelling: " in result.stderr
    alone, taught = (model_in(tmp_path / name) for name in ("alone", "taught"))
    assert las(taught, read(DEV)) > las(alone, read(DEV)) + 10
    assert set(taught.parser.label_names) <= {x for each in read()[:15] for x in each.labels}


def test_labelling_resumes_where_it_was_stopped(tmp_path, gold, text, monkeypatch):
    monkeypatch.setattr(distillation, "_CHARACTERS_A_PART", 1000)
    label, calls = distillation._Labeller.label, []

    def label_three(self, texts):
        calls.append(texts)
        if len(calls) == 4:
            raise OSError("stopped")
        return label(self, texts)

    options = ("--teacher", "en", "--raw", text, *FAST)
    run("train", gold, tmp_path / "whole", *options)
    n_parts = len(list((tmp_path / "whole-trees").iterdir()))
    monkeypatch.setattr(distillation._Labeller, "label", label_three)
    refusal("train", gold, tmp_path / "resumed", *options)
    assert f"3 of the {n_parts} parts" in run("train", gold, tmp_path / "resumed", *options).stderr
    assert len(calls) == n_parts + 1
    assert model_bytes(tmp_path / "resumed") == model_bytes(tmp_path / "whole")


def test_another_teacher_does_not_get_the_kept_trees(tmp_path, text):
    for seed in (0, 1):
        pipeline(seed=seed).to_disk(tmp_path / "teacher")
        result = run("train", text, tmp_path / "out", "--teacher", tmp_path / "teacher", *FAST)
        assert "Using the trees" not in result.stderr


def test_trees_that_are_labelled_already_need_no_teacher(tmp_path, gold, text):
    assert "and 18" in run("train", gold, tmp_path / "out", "--raw", TRAIN, *FAST).stdout


def test_raw_text_alone_teaches_abbreviations(tmp_path, write):
    lines = [f"The {x} saw Archd. {name} today." for x in "ab" for name in ("Olsen", "Ruiz", "Wu")]
    run("train", TRAIN, tmp_path / "out", "--raw", write("\n\n".join(lines), "raw.txt"), *FAST)
    doc = spacy.load(tmp_path / "out")("We met Archd. Kim.")
    assert [[token.text for token in each] for each in doc.sents] == [
        ["We", "met", "Archd.", "Kim", "."]
    ]


def test_a_teacher_of_another_scheme_is_refused(tmp_path, text):
    message = refusal("train", TRAIN, tmp_path / "out", "--teacher", "en_spacy", "--raw", text)
    assert "labels that the treebank lacks" in message
    assert not (tmp_path / "out").exists()


def test_a_teacher_must_parse(tmp_path, text):
    spacy.blank("en").to_disk(tmp_path / "blank")
    options = ("--teacher", tmp_path / "blank", "--raw", text)
    assert "does not parse" in refusal("train", TRAIN, tmp_path / "out", *options)


def test_where_they_differ_gold_trees_win(tmp_path, write):
    gold = write(conllu(*[f"a/2/nsubj b/0/root {n}/2/obj" for n in range(30)]), "gold.conllu")
    silver = write(conllu(*[f"a/2/obj b/0/root {n}/2/obj" for n in range(30, 70)]), "silver.conllu")
    run("train", gold, tmp_path / "out", "--raw", silver, *FAST)
    (parsed,) = parse_with(model_in(tmp_path / "out"), read(write(conllu("a/0/x b/1/x 99/1/x"))))
    assert parsed.labels[0] == "nsubj"


def test_much_silver_text_gets_networks_unless_the_user_has_chosen(tmp_path, gold, monkeypatch):
    monkeypatch.setattr(training, "_WORDS_FOR_NETWORKS", 1000)
    for options, guide in [((), "network"), (("--features", "fast"), "perceptron")]:
        run("train", gold, tmp_path / "out", "--raw", TRAIN, *options)
        assert spacy.load(tmp_path / "out").get_pipe("nivre_parser").settings.guide.name == guide


def test_words_are_counted_in_a_script_with_no_spaces():
    assert distillation.count_words("Two words") == 2
    assert 50 < distillation.count_words("我们喜欢学习中文。" * 12) < 75


def test_a_sample_takes_as_many_words_from_each_file_as_it_has():
    files = [[f"{name} b c d {n}" for n in range(size)] for name, size in zip("xyz", (50, 2, 50))]
    chosen = [text[0] for text in distillation.RawInput([], files).sample(60)]
    assert [chosen.count(name) for name in "xyz"] == [5, 2, 5]


def test_a_paragraph_that_a_related_treebank_has_too_is_labelled_once(tmp_path):
    teacher, raw = distillation.Teacher("en", tmp_path), distillation.RawInput([], [[CHEF]])
    trees = raw.silver_trees(teacher, more=[f"{CHEF} ", "Dogs bark. "])
    assert [each.forms[0] for each in trees] == ["The", "Dogs"]


def test_a_teachers_slip_in_a_rare_lemma_is_no_rule(monkeypatch):
    def sentence(form, lemma):
        return Sentence([form], [lemma], ["NOUN"], ["NNS"], ["Number=Plur"], [0], ["root"])

    def lemma_after(sentences):
        nlp = new_pipeline("fast", "en", {"tagger": "own", "jobs": 1})
        fit_pipeline(nlp, sentences, [], [], LexicalResources())
        return nlp("The zorbuses bark.")[1].lemma_

    monkeypatch.setattr(lemmatizer, "_MOST_TAUGHT", 50)
    slips = [sentence(f"{stem}uses", f"{stem}ix") for stem in ("bon", "vir")]
    assert lemma_after([*read(), *slips]) == "zorbix"
    assert lemma_after(list(as_silver([*read(), *slips]))) != "zorbix"
