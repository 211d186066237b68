"""What `xx` is worth to four languages that it never saw: LAS from raw text.

python benchmarks/starting.py TREEBANKS [--only be ga] [--words 2000 all] [--part dev]

TREEBANKS has the treebanks below, at any depth. A training set is the first sentences of the train
file and then, if the test set is scored, of the dev file. Training has one core.
"""

from itertools import accumulate

from common import arguments, header, read, row, run_measured
from raw_text import raw_text_scores

from spacy_nivre.formats.writing import write_sentences

TREEBANKS = {
    "be": "UD_Belarusian-HSE",
    "ga": "UD_Irish-IDT",
    "hy": "UD_Armenian-BSUT",
    "ka": "UD_Georgian-GNC",
}
WAYS = (("--config", "default"), ("--config", "encoder"), ("--from", "xx"))


def write_training_set(args, name, size):
    """An older train file may repeat sentences that are scored."""
    scored = {tuple(each.forms) for each in read(args, name, *args.part)}
    sentences = [each for part in ("train", "dev") for each in read(args, name, part)]
    sentences = [each for each in sentences if tuple(each.forms) not in scored]
    totals = accumulate(map(len, sentences))
    kept = [x for x, total in zip(sentences, totals) if size == "all" or total <= int(size)]
    write_sentences(kept, path := args.work / "part.conllu")
    return path, sum(map(len, kept))


def las(args, pipeline, name):
    return f"{raw_text_scores(args, pipeline, name, *args.part)['LAS']:.1f}"


if __name__ == "__main__":
    args = arguments(__doc__, only=list(TREEBANKS), words=["2000", "all"], part=["test"])
    home, model = args.treebanks, args.work / "part"
    header("Language", "`xx`", "Words", *(f"`{' '.join(x)}`" for x in WAYS), "Its seconds")
    for lang in args.only:
        name = TREEBANKS[lang]
        args.treebanks = next(home.rglob(name)).parent
        alone = las(args, "xx", name)
        for size in args.words:
            (data, n_words), scores = write_training_set(args, name, size), []
            for way in WAYS:
                seconds, _ = run_measured("train", data, model, "--lang", lang, "--jobs", 1, *way)
                scores.append(las(args, model, name))
            row(name.removeprefix("UD_"), alone, f"{n_words:,}", *scores, f"{seconds:.0f}")
