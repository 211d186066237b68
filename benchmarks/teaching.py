"""What an English encoder gains from more of a teacher's trees, and from wider layers.

python benchmarks/teaching.py TREEBANKS --trees FOLDER [--text TEXT] [--only 64:1 112:0.5]

FOLDER is where `scripts/teach_language.py en_lg OUT` has kept its teacher's trees: OUT-trees. Each
row is a width and a share of those trees, with the other settings of `en_lg`. With TEXT, `parse` is
timed beside the included `en`.
"""

from random import Random

from common import EWT, LINES, arguments, header, row, train
from raw_text import raw_text_scores
from speed import COMMAND, python, spread, words_in

from spacy_nivre import included

ROWS = ["32:1", "48:1", "64:1", "112:0", "112:0.2", "112:0.5", "112:1"]
SCORED = [(EWT, "dev"), (EWT, "test"), (LINES, "dev")]
ROUNDS = 5


def student(args, width, share):
    """Its folder, and the number of the teacher's words that it has learnt from."""
    parts = sorted(args.trees.glob("*.conllu"))
    Random(0).shuffle(parts)
    parts = parts[: round(float(share) * len(parts))]
    options = ["--config", "encoder", *(x for part in parts for x in ("--raw", part))]
    for key, value in (included.manifest("en_lg").recipe["guide"] | {"width": width}).items():
        options += [f"--components.nivre_parser.guide.{key}", value]
    train(args, name := f"taught-{width}-{share}", args.treebanks / EWT, *options)
    return args.work / name, sum(map(words_in, parts))


def speed(args, model):
    def seconds(name):
        return python(args.work, "-c", COMMAND, "parse", name, args.text, "-o", "timed.conllu")[1]

    return spread([seconds("en") / seconds(model) for _ in range(ROUNDS)])


if __name__ == "__main__":
    args = arguments(__doc__, paths=["trees", "text"], only=ROWS)
    titles = (f"{name}, {part}" for name, part in SCORED)
    header("Width", "The teacher's words", *titles, "Speed, times `en`'s")
    for width, share in (each.split(":") for each in args.only):
        model, n_words = student(args, width, share)
        scores = (f"{raw_text_scores(args, model, *each)['LAS']:.1f}" for each in SCORED)
        row(width, f"{round(n_words, -4):,}", *scores, speed(args, model) if args.text else "")
