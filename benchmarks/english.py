"""`en` and `en_lg` against gold trees, and `en_spacy` against `en_core_web_trf`.

python benchmarks/english.py TREEBANKS [--part test]

It needs en_core_web_sm and, on the first run, en_core_web_trf, whose parses it keeps.
"""

from itertools import product

import spacy
from common import EWT, arguments, header, las, read, row
from raw_text import raw_text_scores
from spacy.tokens import DocBin

import spacy_nivre
from spacy_nivre.treebank.surface import running_text

LINES = "UD_English-LinES"


def teachers_docs(args, name):
    path = args.work / f"{name}-trf.spacy"
    if not path.exists():
        texts = map(str.strip, running_text(read(args, name, "dev")))
        teacher = spacy.load("en_core_web_trf", exclude=["ner"])
        DocBin(docs=teacher.pipe(texts, batch_size=1)).to_disk(path)
    return list(DocBin().from_disk(path).get_docs(spacy.blank("en").vocab))


def agreement(nlp, references):
    """The shares of tokens with the teacher's head and label, and with its fine tag."""
    docs = nlp.pipe(doc.text for doc in references)
    pairs = [pair for docs in zip(docs, references) for pair in zip(*docs, strict=True)]
    arcs = sum((ours.head.i, ours.dep) == (theirs.head.i, theirs.dep) for ours, theirs in pairs)
    tags = sum(ours.tag == theirs.tag for ours, theirs in pairs)
    return [f"{100 * count / len(pairs):.1f}" for count in (arcs, tags)]


if __name__ == "__main__":
    args = arguments(__doc__, part=["dev"])
    header("Model", "Data", "LAS from gold words", "LAS from raw text", "UPOS", "Lemmas")
    for model, (name, part) in product(("en", "en_lg"), [(EWT, *args.part), (LINES, "dev")]):
        scores = raw_text_scores(args, model, name, part)
        figures = [las(spacy_nivre.load(model), read(args, name, part))]
        figures += [scores[each] for each in ("LAS", "UPOS", "Lemmas")]
        row(model, f"{name}, {part}", *(f"{figure:.1f}" for figure in figures))
    print()
    references = [teachers_docs(args, name) for name in (EWT, LINES)]
    header("Agreement", "EWT: arcs", "tags", "LinES: arcs", "tags")
    for name in ("en_spacy", "en_core_web_sm"):
        nlp = spacy_nivre.load(name)
        row(name, *(cell for docs in references for cell in agreement(nlp, docs)))
