"""Writes a sentence's lines afresh, in a format of one's choice."""

from spacy_nivre.formats.conll.columns import COLUMN_FORMATS
from spacy_nivre.formats.conll.conllu_lines import conllu_of
from spacy_nivre.formats.conll.editing import in_conllu_columns, tree_columns, word_columns
from spacy_nivre.formats.conll.escaping import as_cell
from spacy_nivre.support.strings import normalized
from spacy_nivre.treebank.batch import Batch
from spacy_nivre.treebank.sentence import BLANK, Sentence, are_universal, ud_feats


def format_sentence(sentence: Sentence, format: str = "conllu", name: object = 1) -> str:
    """`name` is its `sent_id`, if the format has them and it has none."""
    origin = sentence.origin
    if format == "conllu":
        if origin and origin.layout.format.startswith("conllu"):
            return in_conllu_columns(origin)
        return conllu_of(Batch.of(sentence), str(name), None).decode()
    columns = word_columns(sentence) | tree_columns(sentence)
    columns["ID"] = [str(word) for word in range(1, len(sentence) + 1)]
    if "UPOS" not in COLUMN_FORMATS[format][0]:
        pairs = zip(sentence.xpos, sentence.upos)
        columns["XPOS"] = [coarse if fine == BLANK else fine for fine, coarse in pairs]
    if origin is None:
        columns["FEATS"] = list(map(ud_feats, sentence.feats))
        if are_universal(sentence.deprels):
            columns["DEPREL"] = ["root" if x == "ROOT" else x for x in sentence.deprels]
    blanks = [BLANK] * len(sentence)
    names = COLUMN_FORMATS[format][0] + {"conll2008": ("",), "conll2009": ("", "")}.get(format, ())
    rows = zip(*(map(as_cell, columns.get(name.lstrip("*"), blanks)) for name in names))
    text = "\n".join(map("\t".join, rows)) + "\n\n"
    return text if origin else normalized("NFC", text)
