"""Every transition system with gold tags: accuracy, speed beside arc-eager, and crossing arcs."""

from functools import partial

import common
from common import EWT

from spacy_nivre.evaluation.alignment import pair_up
from spacy_nivre.evaluation.breakdowns import Breakdowns
from spacy_nivre.evaluation.scores import Tally
from spacy_nivre.formats.reader import Reader
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.transitions.registry import SYSTEMS

HUNGARIAN, LATIN = "UD_Hungarian-Szeged", "UD_Latin-Perseus"


def crossing(nlp, path):
    """LAS, and the recall and precision of non-projective arcs."""
    gold, tally, breakdowns = list(Reader().read(path)), Tally(), Breakdowns()
    for pair in pair_up(gold, FileParser(nlp).sentences(gold)):
        breakdowns.add(pair, tally.add(pair))
    arcs = breakdowns.scores()["by_projectivity"]["non-projective"]
    return f"{tally.scores()['las']:.1f}", f"{arcs['recall']:.1f} / {arcs['precision'] or 0:.1f}"


def main():
    args = common.arguments(__doc__, systems=[system.name for system in SYSTEMS], guide=["linear"])
    dev = common.treebank(args, EWT, "dev")
    sentences, (guide,) = list(Reader().read(dev)), args.guide

    hungarian = list(Reader().read(common.treebank(args, HUNGARIAN, "dev")))

    def train(system, name):
        options = ["--system", system, "--guide", guide, "--tags", "doc"]
        return common.train(
            args, f"{system}-{guide}-{name}", common.treebank(args, name, "train"), *options
        )[0]

    common.header(
        "System", "EWT dev LAS", "Speed", "Hungarian dev LAS", "Latin test LAS", "Crossing R / P"
    )
    eager = train("arc-eager", EWT)
    for system in args.systems:
        english = eager if system == "arc-eager" else train(system, EWT)
        timings = (partial(common.pipe_seconds, nlp, sentences, True) for nlp in (english, eager))
        common.row(
            f"`{system}`",
            f"{common.las(english, sentences):.1f}",
            f"{common.compare_speed(*timings)[0]:.2f}",
            f"{common.las(train(system, HUNGARIAN), hungarian):.1f}",
            *crossing(train(system, LATIN), common.treebank(args, LATIN, "test")),
        )


if __name__ == "__main__":
    main()
