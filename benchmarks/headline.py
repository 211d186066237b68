"""Ours, spaCy's CNN and UDPipe 1, each trained on English EWT, from the raw text of its test set.

python benchmarks/headline.py TREEBANKS --text TEXT

Run peers.py first. TEXT is as for speed.py, and gives the speeds.
"""

import statistics

import spacy
from common import EWT, SPACY_PEER, arguments, header, peer_path, row, run_measured, treebank
from peers import PARTS, cpu_seconds
from raw_text import METRICS, official_scores, write_raw_text
from speed import PEERS_SHARE, TIMER, python
from ufal import udpipe

from spacy_nivre import included
from spacy_nivre.formats.docbin.stored_doc import sentences_of
from spacy_nivre.formats.writing import write_sentences

ROUNDS = 5


def parse_with_ours(model, text, parsed):
    run_measured("parse", model, text, "-o", parsed)


def parse_with_spacy(model, text, parsed):
    docs = spacy.load(model).pipe(text.read_text("utf-8").strip().split("\n\n"))
    write_sentences([sentence for doc in docs for sentence in sentences_of(doc)], parsed)


def parse_with_udpipe(path, text, parsed):
    model, usual = udpipe.Model.load(str(path)), udpipe.Pipeline.DEFAULT
    pipeline = udpipe.Pipeline(model, "tokenize", usual, usual, "conllu")
    parsed.write_text(pipeline.process(text.read_text("utf-8")), "utf-8")


def megabytes(model):
    path = included.folder(model) if model == "en" else model
    return sum(each.stat().st_size for each in [path, *path.rglob("*")] if each.is_file()) / 1e6


def words_a_second(args, model, parse):
    every, text = 1 if parse is parse_with_ours else PEERS_SHARE, args.text
    return float(python(args.work, TIMER, model, "paragraphs", every, text, "unused")[0])


def main():
    args = arguments(__doc__, paths=["text"])
    ours, start = args.work / "headline", cpu_seconds()
    seconds, gigabytes = run_measured("train", args.treebanks / EWT, ours)
    print(f"`default` trained in {seconds:.0f} s, with {gigabytes:.1f} GB.\n")

    def cost(*names):
        return sum(float(peer_path(args, f"{name}.cpu").read_text()) for name in names)

    parsers = {
        "`default`": (ours, parse_with_ours, cpu_seconds() - start),
        "spaCy's CNN": (peer_path(args, SPACY_PEER), parse_with_spacy, cost("spacy")),
        "UDPipe 1": (peer_path(args, "udpipe.udpipe"), parse_with_udpipe, cost(*PARTS)),
        "`en`": ("en", parse_with_ours, None),
    }
    rounds = [
        {name: words_a_second(args, model, parse) for name, (model, parse, _) in parsers.items()}
        for _ in range(ROUNDS)
    ]
    text, parsed = write_raw_text(args, EWT, "test"), args.work / "parsed.conllu"
    header("Parser", *METRICS, "Times spaCy's speed", "MB", "Training, minutes of CPU")
    for name, (model, parse, seconds) in parsers.items():
        parse(model, text, parsed)
        scores = official_scores(treebank(args, EWT, "test"), parsed)
        speed = statistics.median(each[name] / each["spaCy's CNN"] for each in rounds)
        figures = [*map(scores.get, METRICS), speed, megabytes(model), seconds and seconds / 60]
        row(name, *("" if figure is None else f"{figure:.1f}" for figure in figures))


if __name__ == "__main__":
    main()
