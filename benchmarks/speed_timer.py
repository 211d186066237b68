"""One timing for speed.py. It uses only what every release has, and prints words a second.

python speed_timer.py MODEL WAY EVERY TEXT PARSED

A peer gets a share of the text, so its start-up would weigh too much. It is left out.
"""

import sys
import time
from pathlib import Path

SENTENCES_A_DOC = 10
FRESH_WORDS = 27_000  # between spaces, which is about 30,000 with the marks


def units(way, text, parsed):
    if way in ("file", "paragraphs"):
        return text.read_text("utf-8").strip().split("\n\n")
    if way == "fresh":
        return " ".join(text.read_text("utf-8").strip().split(" ")[:FRESH_WORDS]).split("\n\n")
    blocks = [block.split("\n") for block in parsed.read_text("utf-8").strip().split("\n\n")]
    if way == "sentences":
        return [line[9:] for lines in blocks for line in lines if line.startswith("# text = ")]
    return [
        [
            [cells[1] for line in lines if (cells := line.split("\t"))[0].isdigit()]
            for lines in blocks[start : start + SENTENCES_A_DOC]
        ]
        for start in range(0, len(blocks), SENTENCES_A_DOC)
    ]


def spacy_work(model, way, items):
    import spacy
    from spacy.tokens import Doc

    import spacy_nivre

    if model in ("en_lg", "en_spacy"):
        nlp = spacy_nivre.load(model)
    elif model != "en":
        nlp = spacy.load(model, exclude=["ner"])
    elif way in ("paragraphs", "fresh") and hasattr(spacy_nivre, "load"):  # the first has none
        nlp = spacy_nivre.load("en")
    else:
        nlp = spacy.blank("en")
        nlp.add_pipe("nivre_parser")
    nlp("Open the model.")
    if way == "docs":
        items = [Doc(nlp.vocab, [word for words in item for word in words]) for item in items]
    return lambda: sum(map(len, map(nlp, items) if way == "sentences" else nlp.pipe(items)))


def udpipe_work(path, way, items):
    from ufal.udpipe import Model, Pipeline

    model, source = Model.load(path), "horizontal" if way == "docs" else "tokenize"
    pipeline = Pipeline(model, source, Pipeline.DEFAULT, Pipeline.DEFAULT, "conllu")
    if way == "docs":
        items = ["\n".join(map(" ".join, item)) for item in items]
    elif way == "file":
        items = ["\n\n".join(items)]

    def work(model=model):  # the pipeline does not keep its model alive
        lines = "".join(map(pipeline.process, items)).splitlines()
        return sum(line.partition("\t")[0].isdigit() for line in lines)

    return work


if __name__ == "__main__":
    model, way, every, *files = sys.argv[1:]
    prepare = udpipe_work if Path(model).is_file() else spacy_work
    work = prepare(model, way, units(way, *map(Path, files))[:: int(every)])
    start = time.perf_counter()
    print(work() / (time.perf_counter() - start))
