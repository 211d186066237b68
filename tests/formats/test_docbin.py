"""A treebank goes to a DocBin and back unharmed, and spaCy can read what lies between."""

import pytest
import spacy
from helpers import TRAIN, conllu, folder_from, read, refusal, run, treebank_files
from spacy.tokens import Doc, DocBin

from spacy_nivre.formats.reader import Reader

AWKWARD = """\
# newdoc id = a
# text = Il parle du 100 000.
1\tIl\til\tPRON\t_\tPerson=3|Gender=Masc\t2\tnsubj\t2:nsubj\t_
2\tparle\tparler\tVERB\t_\t_\t0\tPred\t0:root\tGloss=speaks
2.1\tdit\tdire\tVERB\t_\t_\t_\t_\t2:conj\t_
3-4\tdu\t_\t_\t_\t_\t_\t_\t_\t_
3\tde\tde\tADP\t_\t_\t5\tcase\t_\t_
4\tle\tle\tDET\t_\t_\t5\tdet\t_\t_
5\t100 000\t100 000\tNUM\t_\t_\t2\tobl:arg\t_\tSpaceAfter=No
6\t.\t.\tPUNCT\t_\t_\t0\tAuxK\t_\t_

1\tHuis\thuis\tN\tN\tsoort|ev|neut\t0\tROOT\t_\t_

"""


def docs_in(path):
    return list(DocBin().from_disk(path).get_docs(spacy.blank("xx").vocab))


def round_trip(path, folder):
    run("convert", path, folder / "there.spacy")
    run("convert", folder / "there.spacy", folder / "back")
    return (folder / "back").read_bytes()


def test_everything_survives(write, tmp_path):
    assert round_trip(write(AWKWARD), tmp_path) == AWKWARD.encode()
    (doc,) = docs_in(tmp_path / "there.spacy")
    assert doc.text == "Il parle de le 100 000. Huis "
    assert [token.dep_ for token in doc] == [
        "nsubj",
        "ROOT",
        "case",
        "det",
        "obl:arg",
        "ROOT",
        "ROOT",
    ]
    assert (doc[6].pos_, doc[6].tag_, str(doc[6].morph)) == ("", "N", "ev=Yes|neut=Yes|soort=Yes")


def test_every_real_treebank_survives(tmp_path):
    samples = [
        path
        for path in folder_from("SPACY_NIVRE_SAMPLES").glob("*/*.conll*")
        if path.stat().st_size
    ]
    for path in [*treebank_files(), *samples]:
        if path.parent.name == "talbanken76":  # it has a few cycles
            run("convert", path, path := tmp_path / "valid.tab", "--skip-invalid")
        assert round_trip(path, tmp_path) == path.read_bytes(), path


@pytest.mark.parametrize(("per_doc", "docs"), [(1, 180), (50, 4)])
def test_sentences_a_doc(per_doc, docs, tmp_path):
    run("convert", TRAIN, tmp_path / "a.spacy", "-n", per_doc)
    found = docs_in(tmp_path / "a.spacy")
    assert len(found) == docs
    assert [len(span) for doc in found for span in doc.sents] == list(map(len, read()))


def test_changes_to_the_docs_win_over_the_kept_lines(write, tmp_path):
    text = "# kept\n" + conllu("Dogs/2/nsubj bark/0/root", "Go/0/root")
    run("convert", write(text), tmp_path / "a.spacy")
    (doc,) = docs_in(tmp_path / "a.spacy")
    doc[1].tag_ = "VBP"
    DocBin(docs=[doc], store_user_data=True).to_disk(tmp_path / "a.spacy")
    expected = text.replace("bark\t_\tNOUN\tNN", "bark\t_\tNOUN\tVBP")
    assert run("convert", tmp_path / "a.spacy", "-").stdout == expected


def test_a_docbin_from_elsewhere(tmp_path):
    words, heads = ["Dogs", "\n", "bark", "Go"], [2, 0, 2, 3]
    doc = Doc(spacy.blank("xx").vocab, words, heads=heads, deps=["nsubj", "dep", "ROOT", "ROOT"])
    DocBin(docs=[doc]).to_disk(tmp_path / "a.spacy")
    found = [(s.forms, s.heads) for s in Reader().read(tmp_path / "a.spacy")]
    assert found == [(["Dogs", "bark"], [2, 0]), (["Go"], [0])]


def test_a_docbin_cut_short(tmp_path, write):
    run("convert", TRAIN, tmp_path / "a.spacy")
    cut = write((tmp_path / "a.spacy").read_bytes()[:2000], "cut.spacy")
    assert "not a whole DocBin" in refusal("convert", cut, "-")
