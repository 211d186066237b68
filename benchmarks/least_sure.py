"""Whether `en_lg` gains more from its least sure sentences than from as many words at random.

python benchmarks/least_sure.py TREEBANKS [--sizes 30 120]

The sentences come from the odd documents of LinES's dev set, and its gold trees stand for a user's
corrections. The score is LAS from gold words, on the even documents.
"""

import random
from itertools import accumulate

import numpy as np
from common import LINES, arguments, header, las, read, row
from updating import by_document

import spacy_nivre
from spacy_nivre import included
from spacy_nivre.pipeline.learning import adapt
from spacy_nivre.tasks.parse.least_sure import doubt

MODEL, SEEDS = "en_lg", range(3)


def score_after(sentences, unseen):
    nlp = spacy_nivre.load(MODEL)
    if sentences:
        adapt(nlp.get_pipe("nivre_parser"), sentences)
    return f"{las(nlp, unseen):.2f}"


def at_random(pool, n_words, seed):
    shuffled = random.Random(seed).sample(pool, len(pool))
    totals = accumulate(map(len, shuffled), initial=0)
    return [sentence for sentence, before in zip(shuffled, totals) if before < n_words]


if __name__ == "__main__":
    args = arguments(__doc__, sizes=[30, 120])
    pool, unseen = by_document(read(args, LINES, "dev"))
    model = included.model(MODEL)
    analysis, _ = model.judge(pool)
    doubts = map(doubt, np.split(model.confidences(analysis), analysis.offsets[1:-1]))
    ranked = [pool[n] for n, _ in sorted(enumerate(doubts), key=lambda pair: -pair[1])]
    header("Sentences", "Words", "Before", "The least sure", "At random, three times")
    for size in map(int, args.sizes):
        n_words = sum(map(len, ranked[:size]))
        others = [score_after(at_random(pool, n_words, seed), unseen) for seed in SEEDS]
        ours = score_after(ranked[:size], unseen)
        row(size, f"{n_words:,}", score_after([], unseen), ours, ", ".join(others))
