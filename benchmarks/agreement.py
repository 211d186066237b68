"""How often a model with spaCy's labels agrees with its teacher, beside spaCy's small pipeline.

python benchmarks/agreement.py TREEBANKS [--only de_spacy]

TREEBANKS has the treebanks below, at any depth. Only their text is used. It needs the small
pipeline and, on the first run, the teacher, whose parses it keeps.
"""

from itertools import islice
from typing import NamedTuple

import spacy
from common import EWT, LINES, arguments, header, row
from spacy.tokens import DocBin

import spacy_nivre
from spacy_nivre import included
from spacy_nivre.formats.reader import Reader
from spacy_nivre.treebank.surface import running_text, surface_of


class Text(NamedTuple):
    """The text of a treebank's part."""

    name: str
    part: str
    count: int | None = None  # of its first sentences
    runs_on: bool = True  # or else each sentence is a text, since no mark ends it


# Each model's peer, and the texts that it is judged on.
MODELS = {
    # It has learnt from other text of EWT, and from none of the other treebanks.
    "en_spacy": (
        "en_core_web_sm",
        [
            Text(EWT, "dev"),
            Text(LINES, "dev"),
            Text("UD_English-Atis", "dev", runs_on=False),
            Text("UD_English-CTeTex", "test"),
        ],
    ),
    # The rest of GSD's sentences are from TIGER, which spaCy's German pipelines were trained on.
    "de_spacy": ("de_core_news_sm", [Text("UD_German-GSD", "test", 301)]),
}


def teachers_docs(args, model, text):
    about = included.manifest(model)
    teacher = about.recipe["teacher"]
    path = args.work / f"{text.name}-{text.part}-{teacher}.spacy"
    if not path.exists():
        file = next(args.treebanks.rglob(f"{text.name}/*-{text.part}.conllu*"))
        gold = islice(Reader().read(file), text.count)
        texts = running_text(gold) if text.runs_on else (surface_of(x).text for x in gold)
        nlp = spacy.load(teacher, exclude=["ner"])
        DocBin(docs=nlp.pipe(map(str.strip, texts), batch_size=1)).to_disk(path)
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
        peer, texts = MODELS[model]
        pipelines = {name: spacy_nivre.load(name) for name in (model, peer)}
        for text in texts:
            references = teachers_docs(args, model, text)
            for name, nlp in pipelines.items():
                row(name, f"{text.name}, {text.part}", *agreement(nlp, references))
