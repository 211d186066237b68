"""Train spaCy's CNN and UDPipe 1 on English EWT, with their default settings, to the end.

python benchmarks/peers.py TREEBANKS [--only spacy tokenizer tagger parser udpipe]

It takes hours. UDPipe's three parts are trained one by one and then joined, and what is already
in the work folder is kept, so a stopped run goes on. Each `.cpu` file holds seconds of CPU time.
"""

import os
import subprocess
import sys

from common import EWT, arguments, treebank
from ufal import udpipe

PARTS = ("tokenizer", "tagger", "parser")


def spacy_command(*words):
    subprocess.run([sys.executable, "-m", "spacy", *map(str, words)], check=True)


def train_spacy(args):
    folder = args.work / "spacy"
    folder.mkdir(exist_ok=True)
    config, paths = folder / "config.cfg", []
    for part in ("train", "dev"):
        source = treebank(args, EWT, part)
        spacy_command("convert", source, folder, "--n-sents", 10)
        paths += [f"--paths.{part}", folder / f"{source.stem}.spacy"]
    spacy_command("init", "config", config, "-F", "-l", "en", "-p", "tagger,morphologizer,parser")
    spacy_command("train", config, "-o", folder, *paths)


def udpipe_sentences(path):
    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(path.read_text("utf-8"))
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    return sentences


def train_udpipe(args, name):
    """One of PARTS, or "udpipe" for the whole. The parser learns from its tagger's tags."""
    reused = {"parser": ["tagger"], "udpipe": PARTS}.get(name, [])
    options = dict.fromkeys(PARTS, udpipe.Trainer.NONE) | {name: udpipe.Trainer.DEFAULT}
    options |= {part: f"from_model=file:{args.work / part}.udpipe" for part in reused}
    data = [udpipe_sentences(treebank(args, EWT, part)) for part in ("train", "dev")]
    error = udpipe.ProcessingError()
    model = udpipe.Trainer.train("morphodita_parsito", *data, *map(options.get, PARTS), error)
    if error.occurred():
        raise SystemExit(error.message)
    (args.work / f"{name}.udpipe").write_bytes(model)


def cpu_seconds():
    return sum(os.times()[:4])


if __name__ == "__main__":
    args = arguments(__doc__, only=["spacy", *PARTS, "udpipe"])
    for name in args.only:
        cost, start = args.work / f"{name}.cpu", cpu_seconds()
        if not cost.exists():
            train_spacy(args) if name == "spacy" else train_udpipe(args, name)
            cost.write_text(f"{cpu_seconds() - start:.0f}")
