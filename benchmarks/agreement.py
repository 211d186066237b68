"""How often a model with spaCy's labels agrees with its teacher, beside spaCy's small pipeline.

python benchmarks/agreement.py TREEBANKS [--only de_spacy]

TREEBANKS has the treebanks below, at any depth. Only their text is used. It needs the small
pipeline and, on the first run, the teacher, whose parses it keeps.
"""

from itertools import islice

import spacy
from common import EWT, LINES, arguments, header, row
from spacy.tokens import DocBin

import spacy_nivre
from spacy_nivre import included
from spacy_nivre.formats.reader import Reader
from spacy_nivre.treebank.surface import running_text, surface_of

ATIS = "UD_English-Atis"  # questions about flights, with no marks to end them
# Each model's peer, and the treebanks' parts whose text it is judged on, with how many sentences.
# `en_spacy` has learnt from other text of EWT, and from none of the other treebanks.
# The rest of GSD's are from TIGER, which spaCy's German pipelines were trained on.
ENGLISH = [(EWT, "dev"), (LINES, "dev"), (ATIS, "dev"), ("UD_English-CTeTex", "test")]
MODELS = {
    "en_spacy": ("en_core_web_sm", [(name, part, None) for name, part in ENGLISH]),
    "de_spacy": ("de_core_news_sm", [("UD_German-GSD", "test", 301)]),
}


def teachers_docs(args, model, name, part, count):
    about = included.manifest(model)
    teacher = about.recipe["teacher"]
    path = args.work / f"{name}-{part}-{teacher}.spacy"
    if not path.exists():
        gold = Reader().read(next(args.treebanks.rglob(f"{name}/*-{part}.conllu*")))
        apart = (surface_of(sentence).text for sentence in gold)
        texts = map(str.strip, apart if name == ATIS else running_text(islice(gold, count)))
        DocBin(docs=spacy.load(teacher, exclude=["ner"]).pipe(texts, batch_size=1)).to_disk(path)
    return list(DocBin().from_disk(path).get_docs(spacy.blank(about.language).vocab))


def agreement(nlp, references):
    """The shares of tokens with the teacher's head and label, and with its fine tag."""
    docs = nlp.pipe(doc.text for doc in references)
    pairs = [pair for docs in zip(docs, references) for pair in zip(*docs, strict=True)]
    arcs = sum((ours.head.i, ours.dep) == (theirs.head.i, theirs.dep) for ours, theirs in pairs)
    tags = sum(ours.tag == theirs.tag for ours, theirs in pairs)
    return [f"{100 * count / len(pairs):.1f}" for count in (arcs, tags)]


if __name__ == "__main__":
    args = arguments(__doc__, only=list(MODELS))
    header("Pipeline", "Text", "Arcs", "Tags")
    for model in args.only:
        peer, parts = MODELS[model]
        for name, part, count in parts:
            references = teachers_docs(args, model, name, part, count)
            for each in (model, peer):
                row(each, f"{name}, {part}", *agreement(spacy_nivre.load(each), references))
