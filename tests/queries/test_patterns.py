"""`find` with a pattern, against spaCy's DependencyMatcher and against counts made by hand."""

import csv
import io

import pytest
import spacy
from helpers import TRAIN, conllu, read, refusal, run, treebanks, validator_errors
from spacy.matcher import DependencyMatcher

from spacy_nivre.formats.docbin.docs import make_doc

VERB, NOUN = {"POS": "VERB"}, {"POS": "NOUN"}
# Ours, and spaCy's first word with each later one's link to an earlier.
PAIRS = {
    "V [upos=VERB]; V -[obj]-> O": [VERB, (0, ">", {"DEP": "obj"})],
    "O [upos=NOUN]; V -[nsubj|obj]-> O; V [upos=VERB]": [VERB, (0, ">", NOUN | {"DEP": {"IN": ["nsubj", "obj"]}})],
    "pattern { V [upos=VERB, Tense=Past]; V -[^punct]-> X; X << V }": [VERB | {"MORPH": {"IS_SUPERSET": ["Tense=Past"]}}, (0, ">--", {"DEP": {"NOT_IN": ["punct"]}})],
    'D [lemma="the"|a]; D < N; N [upos<>NOUN]': [{"LEMMA": {"IN": ["the", "a"]}}, (0, ".", {"POS": {"NOT_IN": ["NOUN"]}})],
    "V [upos=VERB]; V ->> N; N [upos=NOUN]|[upos=ADJ]": [VERB, (0, ">>", {"POS": {"IN": ["NOUN", "ADJ"]}})],
    'V -[1=obl]-> N\nN -[case]-> P\nP.form = re"[io]n"': [{}, (0, ">", {"DEP": {"REGEX": "^obl"}}), (1, ">", {"DEP": "case", "ORTH": {"IN": ["in", "on"]}})],
}  # fmt: skip
SMALL = conllu("a/2/nsubj b/0/root c/2/obj d/2/obj", "b/0/root b/1/obj", "e/2/nsubj f/0/root")


def found(*words):
    return run("find", *words).stdout.splitlines()


@pytest.mark.parametrize("pattern", PAIRS)
@pytest.mark.parametrize("is_real", [False, True])
def test_the_count_is_that_of_spacys_matcher(pattern, is_real):
    path = treebanks() / "UD_English-EWT/en_ewt-ud-dev.conllu" if is_real else TRAIN
    first, *links = PAIRS[pattern]
    nodes = [{"RIGHT_ID": "0", "RIGHT_ATTRS": first}] + [
        {"LEFT_ID": str(left), "REL_OP": link, "RIGHT_ID": str(n), "RIGHT_ATTRS": attributes}
        for n, (left, link, attributes) in enumerate(links, 1)
    ]
    matcher = DependencyMatcher(vocab := spacy.vocab.Vocab())
    matcher.add("pattern", [nodes])
    expected = sum(len(matcher(make_doc(vocab, [each]))) for each in read(path))
    assert len(found(pattern, path)) == expected > 0


@pytest.mark.parametrize(
    ("pattern", "texts"),
    [
        ("V -[obj]-> X; V -[obj]-> Y", ["a [V b] [X c] [Y d]", "a [V b] [Y c] [X d]"]),
        ("* -[root]-> V; without { V -[obj]-> O }", ["e [V f]"]),
        ("V -[obj]-> *; without { V -[nsubj]-> * }", ["[V b] b"]),
        ("V -> O; V.form = O.form", ["[V b] [O b]"]),
        ("V -[obj]-> O; without { V -> P; P << O; P > V } without { O [form=b] }", ["a [V b] [O c] d"]),
        ("X [form=e, !Number]; Y []", ["[X e] [Y f]"]),
        ("X [Number]", []),
    ],
)  # fmt: skip
def test_the_matches(pattern, texts, write):
    assert [line.split("\t")[2] for line in found(pattern, write(SMALL))] == texts


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("V [upos=VERB", "column 13: expected a comma or ]"),
        ("V -[obj] O", "column 8: expected ]->"),
        ("V [lema=go]", "column 4: unknown field 'lema'. Did you mean 'lemma'?"),
        ('V []\nV.form = re"("', "line 2, column 10: the regular expression"),
        ("V [] O []", "column 6: expected ;"),
        ("V []; without { V -> O", "expected } to close"),
        ("", "names no word"),
        ("tripels", "Did you mean 'triples'?"),
    ],
)
def test_a_wrong_pattern_gets_the_place_and_the_cause(pattern, message):
    assert message in refusal("find", pattern, TRAIN)


def test_a_label_that_the_input_never_has_is_warned_of():
    assert "never has the label 'dobj'" in run("find", "V -[dobj]-> O", TRAIN).stderr
    assert "never" not in run("find", "V -[obj]-> O", TRAIN).stderr


def test_counts_drawings_and_treebanks(write, tmp_path):
    path = write(SMALL)
    assert found("V -> O", path, "--count", "V.form,O.label") == [
        "count\tV.form\tO.label", "3\tb\tobj", "1\tb\tnsubj", "1\tf\tnsubj",
    ]  # fmt: skip
    assert "word to count 'W'" in refusal("find", "V -> O", path, "--count", "W.lemma")
    assert found("V [form=f]", path, "--show")[1:] == [" ┌─ e  nsubj  NOUN", "─┴─ f  root   NOUN"]
    run("find", "V -[obj]-> O", path, "-o", out := tmp_path / "out.conllu")
    assert [each.forms for each in read(out)] == [each.forms for each in read(path)[:2]]


def test_text_and_its_treebank_give_the_same_offsets(write, tmp_path):
    text = "  Sie geht zum Arzt.\n\nDer  Hund liegt im Garten."
    path, tables = write(text, "a.txt"), []
    run("parse", "de", path, "-o", parsed := tmp_path / "a.conllu")
    for source in ([parsed], [path, "--model", "de"]):
        run("find", "N [upos=NOUN]", *source, "-o", out := tmp_path / "out.csv")
        tables.append(list(csv.DictReader(io.StringIO(out.read_text("utf-8-sig")))))
    assert tables[0] == tables[1]
    assert [text[int(x["start"]) : int(x["end"])] for x in tables[0]] == ["Arzt", "Hund", "Garten"]
    run("find", "N [form=Hund]", parsed, "-o", out := tmp_path / "out.conllu")
    assert out.read_text().startswith(f"# newdoc id = {path}\n") and not validator_errors(out)


def test_what_has_no_trees_is_refused(write):
    assert "--model en" in refusal("find", "triples", write("Dogs bark.", "a.txt"))
    assert "cycle" in refusal("find", "V []", write(conllu("a/0/root b/3/obj c/2/obj")))
    assert "no heads" in refusal("find", "V []", write(conllu("a/_/_")))


def test_search_points_to_find():
    assert "see find" in run("search", "-h").stdout
    assert "spacy-nivre find" in refusal("search", "V []", "out").splitlines()[0]
