"""One timing for speed.py. It uses only what every release has, and prints words a second.

python speed_timer.py MODEL WAY EVERY TEXT PARSED [INSTRUCTIONS]

It takes every so many paragraphs or sentences, and leaves start-up out. For the way `loading` it
prints the seconds from `import spacy` to a first parsed sentence.
"""

import sys
import time
from pathlib import Path


def units(way, text, parsed):
    if way != "sentences":
        return text.read_text("utf-8").strip().split("\n\n")
    with parsed.open(encoding="utf-8") as lines:
        return [line[9:-1] for line in lines if line.startswith("# text = ")]


def with_entities(model, way):
    """A stock pipeline: whole, with our parser, or with our model and its `ner` alone."""
    import spacy

    nlp = spacy.load(model)
    if way == "swapped":
        nlp.replace_pipe("parser", "nivre_parser")
    elif way == "entities":
        for name in set(nlp.component_names) - {"ner"}:
            nlp.remove_pipe(name)
        nlp.add_pipe("nivre_parser", first=True)
    return nlp


def load(model, way):
    import spacy

    import spacy_nivre

    if way in ("whole", "swapped", "entities"):
        nlp = with_entities(model, way)
    else:
        nlp = spacy.load(model, exclude=["ner"]) if "_core_" in model else spacy_nivre.load(model)
    nlp("Open the model.")
    return nlp


def spacy_work(model, way, items):
    nlp = load(model, way)
    return lambda: sum(map(len, map(nlp, items) if way == "sentences" else nlp.pipe(items)))


def udpipe_work(path, way, items):
    from ufal.udpipe import Model, Pipeline

    model = Model.load(path)
    pipeline = Pipeline(model, "tokenize", Pipeline.DEFAULT, Pipeline.DEFAULT, "conllu")
    items = ["\n\n".join(items)] if way == "parse" else items

    def work(model=model):  # the pipeline does not keep its model alive
        lines = "".join(map(pipeline.process, items)).splitlines()
        return sum(line.partition("\t")[0].isdigit() for line in lines)

    return work


if __name__ == "__main__":
    model, way, every, text, parsed, *instructions = sys.argv[1:]
    if way == "loading":
        import spacy  # noqa: F401

        start = time.perf_counter()
        load(model, way)
        sys.exit(print(time.perf_counter() - start))
    for name in instructions:
        from spacy_nivre.encoding.layers import use_instructions

        use_instructions(name)
    prepare = udpipe_work if Path(model).is_file() else spacy_work
    work = prepare(model, way, units(way, Path(text), Path(parsed))[:: int(every)])
    start = time.perf_counter()
    print(work() / (time.perf_counter() - start))
