"""Accuracy, speed and training cost of the presets on English EWT, beside spaCy's parser."""

from functools import partial
from itertools import product

import common
import spacy
from common import EWT


def main():
    args = common.arguments(__doc__, configs=["fast", "default", "accurate"], tags=["doc", "own"])
    data, sentences = common.treebank(args, EWT, "train"), common.read(args, EWT, "dev")
    peer = spacy.load(common.peer_path(args, common.SPACY_PEER))
    common.header("Config", "Tags", "Dev LAS", "Times spaCy's speed", "Training")
    for tags, config in product(args.tags, args.configs):
        options = ["--config", config, "--tags", tags, "--lang", "en"]
        nlp, seconds, gigabytes = common.train(args, f"{config}-{tags}", data, *options)
        with peer.select_pipes(enable=["tok2vec", "parser"] if tags == "doc" else peer.pipe_names):
            timings = (
                partial(common.pipe_seconds, x, sentences, tags == "doc") for x in (nlp, peer)
            )
            ratio = common.compare_speed(*timings)[0]
        scores = f"{common.las(nlp, sentences):.1f}", f"{ratio:.1f}"
        common.row(f"`{config}`", f"`{tags}`", *scores, f"{seconds:.0f} s, {gigabytes:.1f} GB")


if __name__ == "__main__":
    main()
