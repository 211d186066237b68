"""Feature files: our own, MaltParser 0.4's and MaltParser's XML."""

from dataclasses import replace

import pytest
from helpers import DEV, las, pipeline, read, refusal, run, trained

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.features.language import parse_template, template_text
from spacy_nivre.features.model import Features, named_models
from spacy_nivre.support.errors import InputError
from spacy_nivre.training.stage_order import train_model


def loaded(path, system="arc-eager", **options):
    return list(map(template_text, Features(str(path), **options).load(system)[0]))


def xml(*features):
    lines = "".join(f"<feature>{feature}</feature>\n" for feature in features)
    return f'<?xml version="1.0"?>\n<featuremodels><featuremodel name="x">\n{lines}</featuremodel></featuremodels>'


@pytest.mark.parametrize("name", named_models())
def test_named_models_print_as_they_parse(name):
    for template in Features(name).load("arc-eager")[0]:
        assert parse_template(template_text(template)) == template


def test_maltparser_0_4_numbers(write):
    path = write(
        "POS\tSTACK\nDEP\tSTACK\t0\t0\t0\t-1\nPOS INPUT 1 -1 2 1 1\nLEX STACK 0 0 0 0 0 4\n"
    )
    assert loaded(path) == [
        "POS STACK 0",
        "DEP STACK 0 lc",
        "POS INPUT 1 pw h h rc rs",
        "SUFFIX(4,LEX) STACK 0",
    ]


def test_pairs_and_context(write):
    assert loaded(write("POS STACK 0\nLEX INPUT 0\nCANREDUCE"), pairs=True)[3:] == [
        "POS STACK 0 + LEX INPUT 0", "POS STACK 0 + CANREDUCE", "LEX INPUT 0 + CANREDUCE",
    ]  # fmt: skip
    context = list(map(template_text, Features(context=[1, 2]).load("yamada")[0]))
    assert {"POS LEFT 1 ldep", "RTAGS RIGHT 2"} < set(context)
    assert len(context) == 5 * 8


@pytest.mark.parametrize(
    ("line", "advice"),
    [("POSS STACK 0", "'POS'"), ("POS STAK 0", "'STACK'"), ("POS STACK 0 lcc", "'lc'"),
     ("DIST STACK 0", "DIST STACK 0 INPUT 0"), ("SUFFIX(x) INPUT 0", "a number"), ("include fats", "'fast'")],
)  # fmt: skip
def test_a_mistake_names_its_line_and_the_right_spelling(line, advice, write, tmp_path):
    path = write(f"# mine\nPOS INPUT 0\n{line}\n", "mine.txt")
    message = refusal("train", DEV, tmp_path / "model", "--features", path)
    assert f"{path}, line 3" in message
    assert advice in message


@pytest.mark.parametrize(
    ("system", "malt", "ours"),
    [
        ("arc-eager", "InputColumn(POSTAG, Input[1])", "POS INPUT 1"),
        ("arc-eager", "OutputColumn(DEPREL, rsib(ldep(head(Stack[0]))))", "DEP STACK 0 h ldep rsib"),
        ("arc-eager", "InputColumn(FORM, pred(prdesc(rdep2(Stack[0]))))", "LEX STACK 0 rdep rc rdesc pw"),
        ("arc-eager", "InputColumn(FORM, pldesc(Stack[0]))", "LEX STACK 0 lc ldesc"),
        ("arc-eager", "Merge(NumOf(Stack[0], LDEPS, 0|1), NumOf(Stack[0], Deps, 0|70))", "NLDEPS(0,1) STACK 0 + NDEPS(0,70) STACK 0"),
        ("arc-eager", "Distance(Stack[0], Input[0], 0|5|100|2147483647)", "DIST(0,5,100,2147483647) STACK 0 INPUT 0"),
        ("arc-eager", "Merge(Suffix(InputColumn(FORM, Input[0]), 0), Prefix(InputColumn(LEMMA, Input[0]), 0))", "LEX INPUT 0 + LEMMA INPUT 0"),
        ("arc-eager", r"Split(InputColumn(FEATS,Stack[0]),\|)", "SPLIT(MORPH,|) STACK 0"),
        ("arc-eager", "Split(InputColumn(POSTAG,Stack[0]),[+,])", "SPLIT(POS,%2B%2C) STACK 0"),
        ("arc-eager", "Merge(Suffix(InputColumn(FORM, Input[0]), 4), Prefix(InputColumn(LEMMA, Input[0]), 2))",
         "SUFFIX(4,LEX) INPUT 0 + PREFIX(2,LEMMA) INPUT 0"),
        ("arc-eager", "Merge3(Distance(Stack[0], Input[0], 0|1|2|5), NumOf(Stack[0], ldep, 0|1), Exists(anc(Stack[1])))",
         "DIST(0,1,2,5) STACK 0 INPUT 0 + NLDEPS(0,1) STACK 0 + EXISTS STACK 1 anc"),
        ("arc-eager", "InputArc(PHEAD, Stack[0], Input[0])", "INPUTARC STACK 0 INPUT 0"),
        ("stack-lazy", "InputArcDir(PHEAD, Input[0])", "INPUTARCDIR SWAPPED 0"),
        ("stack-lazy", "InputColumn(CPOSTAG, Lookahead[2])", "CPOS LOOKAHEAD 2"),
        ("covington", "Merge(Exists(Left[1]), Exists(RightContext[0]))", "EXISTS STACK 1 + EXISTS RIGHTCONTEXT 0"),
    ],
)  # fmt: skip
def test_xml(system, malt, ours, write, tmp_path):
    path = write(xml(malt), "model.xml")
    assert loaded(path, system) == [ours]
    run("train", DEV, tmp_path / "model", "--features", path, "--system", system, "--tags", "doc")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (xml("InputTable(CJ-POSTAG, Stack[0])"), "line 3: InputTable is not supported"),
        (xml("InputColumn(POSTAG, Lookahead[0])"), "arc-eager has no Lookahead"),
        (xml("InputColumn(POSTAG, ldpe(Stack[0]))"), "Did you mean 'ldep'"),
        (xml("InputColumn(POSTAG, Stack[0])")[:-5], "bad XML"),
        (
            '<!DOCTYPE a [<!ENTITY e "Exists(Stack[0])">]><featuremodel><feature>&e;</feature></featuremodel>',
            "entity",
        ),
    ],
)
def test_xml_that_is_refused(content, message, write):
    with pytest.raises(InputError, match=message):
        loaded(write(content, "model.xml"))


@pytest.mark.parametrize("direction", ["left-to-right", "right-to-left"])
def test_given_arcs_can_be_learnt_from(direction):
    def stacked(sentences):
        return [
            replace(s, extra={"PHEAD": list(map(str, s.heads)), "PDEPREL": s.labels})
            for s in sentences
        ]

    features = Features(
        "fast", ["INPUTARC LEFT 0 RIGHT 0", "INPUTARCDIR RIGHT 0"], ["PDEPREL CHILD"]
    )
    parser = train_model(
        stacked(read()),
        make_settings({"features": features, "tagger": "doc", "direction": direction}),
    )
    assert las(parser, stacked(read(DEV))) > las(trained(direction=direction), read(DEV)) + 4


def test_morphology_is_split_into_atoms():
    features = Features(templates=("SPLIT(MORPH) INPUT 0",))
    columns = trained(features=features).lexicon.sources["feats"].columns
    atoms = [atom for column in columns for atom in column.values]
    assert len(atoms) == len(set(atoms))
    assert set(atoms) == {
        atom for s in read() for feats in s.feats for atom in feats.split("|")
    } - {"_"}


def test_any_attribute_of_a_doc(write, tmp_path):
    path = write("include fast\nLIKE_NUM INPUT 0\nNORM STACK 0\n", "mine.txt")
    nlp = pipeline(features=str(path))
    steps = nlp.get_pipe("nivre_parser").explain(nlp("She bought two books."), top=99)[0]
    assert any(reason.text == "LIKE_NUM INPUT 0 = 1" for step in steps for reason in step.reasons)
    assert "LAS" in run("train", DEV, tmp_path / "model", "--features", path, "--dev", DEV).stdout
