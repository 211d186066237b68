"""What `train --from` learns and forgets, with the EWT model of encoder.py and sentences of LinES.

python benchmarks/updating.py TREEBANKS

LinES's dev set is split by document. The updates take sentences from its odd documents, and its
even ones are the unseen text. Scores are LAS from gold words.
"""

import random

import spacy
from common import EWT, LINES, arguments, header, las, read, row, run_measured

from spacy_nivre.formats.writing import write_sentences


def by_document(sentences):
    """Those of the odd documents, shuffled, and those of the even ones."""
    halves, number = ([], []), 0
    for sentence in sentences:
        number += any(line.startswith("# newdoc") for line in sentence.origin.lines)
        halves[number % 2].append(sentence)
    random.Random(0).shuffle(halves[1])
    return halves[1], halves[0]


if __name__ == "__main__":
    args = arguments(__doc__, sizes=[40, 400])
    model, examples = args.work / f"encoder-{EWT}", args.work / "examples.conllu"
    (pool, unseen), old = by_document(read(args, LINES, "dev")), read(args, EWT, "dev")
    header("Sentences", "Their own LAS", "Unseen LinES", "EWT dev", "Seconds")
    for size in map(int, args.sizes):
        write_sentences(pool[:size], examples)
        seconds, _ = run_measured("train", examples, args.work / "updated", "--from", model)
        before, after = spacy.load(model), spacy.load(args.work / "updated")
        changes = [
            f"{las(before, x):.2f} → {las(after, x):.2f}" for x in (pool[:size], unseen, old)
        ]
        row(size, *changes, f"{seconds:.0f}")
