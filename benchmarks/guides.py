"""Every guide with gold tags: accuracy, speed and training cost against `linear`; two peers."""

import re
import subprocess
from functools import cache, partial

import common
import numpy as np
from common import EWT

from spacy_nivre.config.blocks import make_settings
from spacy_nivre.features.templates import Templates
from spacy_nivre.guides.memory.memory import Memory
from spacy_nivre.guides.svm.kernel import Kernel
from spacy_nivre.guides.weights.one_hot import one_hot
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.stage_order import features_in, tag_corpus

# A guide, its treebank, and its feature model. A model's variant follows a dot.
ROWS = {
    "perceptron": (EWT, "default"),
    "network": (EWT, "default"),
    "divided": (EWT, "default.divided"),
    "tree": (EWT, "default.divided"),
    "kernel": ("talbanken05", "nilsson-7-7"),
    **dict.fromkeys(("memory", "backoff", "rules", "decision-tree"), ("talbanken76", "lexical")),
}


def instances(args, name, **options):
    """The states of the training set's first nine tenths, and 2,000 of the rest."""
    sentences, settings = (
        common.read(args, name, "train"),
        make_settings({"tagger": "doc", **options}),
    )
    corpus = tag_corpus(sentences, settings, features_in(settings))
    states = corpus.trainer(settings, TrainingTrees(settings, sentences)).record()["moves"]
    rows = np.arange(len(states))
    return states.take(rows[: len(rows) * 9 // 10]), states.take(rows[-2000:])


def against_svc(args):
    known, new = instances(args, "talbanken05", features="nilsson-7-7")
    known, guide = known.take(np.arange(10_000)), Kernel(split=None)  # about one tag's share
    templates = Templates(known.templates.groups[1:], known.templates.n_features)
    matrix = one_hot(np.vstack([known.values, new.values]), templates)[0]
    scorer, svm = guide.fit(known), guide.fit_svm(matrix[: len(known)], known.classes)
    ours, theirs = partial(scorer.predict, new.values), partial(svm.predict, matrix[len(known) :])
    ratio = common.compare_speed(partial(common.seconds, ours), partial(common.seconds, theirs), 5)[
        0
    ]
    print(
        f"kernel: {ratio:.0f} times SVC.predict, {100 * np.mean(ours() == theirs()):.2f}% the same"
    )


def against_timbl(args):
    known, new = instances(args, "talbanken76", features="lexical", labelling="joint")
    for name, part in (("known", known), ("new", new)):
        np.savetxt(args.work / name, np.column_stack([part.values, part.classes]), "%d")

    def timbl_seconds():
        command = ["timbl", "-f", "known", "-t", "new", "-o", "out", "-mM", "-w0", "-k5", "-dID"]
        log = subprocess.run(command, cwd=args.work, check=True, capture_output=True, text=True)
        return float(re.findall(r"Seconds taken: ([\d.]+)", log.stdout + log.stderr)[-1])

    ours = partial(Memory().fit(known).predict, new.values)
    ratio = common.compare_speed(partial(common.seconds, ours), timbl_seconds, 5)[0]
    same = np.mean(ours() == np.loadtxt(args.work / "out", int)[:, -1])
    print(f"memory: {ratio:.1f} times TiMBL, {100 * same:.2f}% the same")


def main():
    args = common.arguments(__doc__, guides=list(ROWS))
    common.header("Guide", "Data", "Features", "LAS", "Speed", "Training time", "Memory")

    @cache
    def measured(guide, treebank, features):
        held_out = common.read(args, treebank, "test" if treebank == "talbanken05" else "dev")
        options = ["--guide", guide, "--features", features, "--tags", "doc", "--skip-invalid"]
        data, label = common.treebank(args, treebank, "train"), f"{guide}-{treebank}-{features}"
        nlp, seconds, gigabytes = common.train(args, label, data, *options)
        timing = partial(common.pipe_seconds, nlp, held_out, True)
        return common.las(nlp, held_out), timing, seconds, gigabytes

    for name in args.guides:
        treebank, features = ROWS[name]
        # A variant that is made for one guide would put `linear` at a disadvantage.
        baseline = measured("linear", treebank, features.partition(".")[0])
        scores, timings, *costs = zip(measured(name, treebank, features), baseline)
        common.row(
            *(f"`{each}`" for each in (name, treebank, features)),
            f"{scores[0] - scores[1]:+.1f}",
            f"{common.compare_speed(*timings, 5)[0]:.2g}",
            *(f"{own / linear:.2g}" for own, linear in costs),
        )
    if "kernel" in args.guides:
        against_svc(args)
    if "memory" in args.guides:
        against_timbl(args)


if __name__ == "__main__":
    main()
