"""The decoders on English EWT with gold tags, each beside greedy decoding on the same features."""

from functools import partial

import common
from common import EWT


def main():
    args = common.arguments(__doc__, configs=["fast", "default"], decoders=["look-ahead", "beam"])
    data, dev = common.treebank(args, EWT, "train"), common.read(args, EWT, "dev")
    common.header("Config", "Decoder", "LAS against greedy", "Speed")
    for config in args.configs:
        timings, scores = {}, {}
        for decoder in ["greedy", *args.decoders]:
            options = ["--config", config, "--tags", "doc", "--decoder", decoder]
            nlp, *_ = common.train(args, f"{config}-{decoder}", data, *options)
            timings[decoder] = partial(common.pipe_seconds, nlp, dev, True)
            scores[decoder] = common.las(nlp, dev)
            if decoder != "greedy":
                speed = common.compare_speed(timings[decoder], timings["greedy"])[0]
                gain = scores[decoder] - scores["greedy"]
                common.row(f"`{config}`", f"`{decoder}`", f"{gain:+.1f}", f"{speed:.2f}")


if __name__ == "__main__":
    main()
