"""The three studies, each from sentences to a folder of results."""

import random
import time
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from spacy_nivre.config.presets import config_text
from spacy_nivre.config.settings import Settings
from spacy_nivre.config.taggers import DocTags
from spacy_nivre.evaluation.scores import score_parse
from spacy_nivre.evaluation.significance import compare_parses
from spacy_nivre.evaluation.tables import comparison_text, text_table, tsv_table
from spacy_nivre.features.model import Features
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.support.errors import NivreError, check_range
from spacy_nivre.support.files import write_text
from spacy_nivre.support.folders import check_folder
from spacy_nivre.support.parallel import sharing
from spacy_nivre.support.progress import note, showing_progress, track
from spacy_nivre.training.stage_order import features_in, train_model
from spacy_nivre.treebank.sentence import Sentence, hold_out
from spacy_nivre.tuning import plots
from spacy_nivre.tuning.axis_search import AxisSearch, SearchOptions, system_variants
from spacy_nivre.tuning.journal import JOURNAL_FILE, Journal, fingerprint
from spacy_nivre.tuning.rewrites import rewrites_for, rewritten
from spacy_nivre.tuning.trials import Trial, TrialRunner, check_searchable, spelt_out

_RUN = 20  # sentences that stay together when the data is shuffled
_FOREIGN_TAGS = 0.2  # beyond this share, a dev set is taken to have another tag set


@dataclass(frozen=True)
class Data:
    """The sentences of a study: to train on, to tune on, and to report on."""

    train: Sequence[Sentence]
    dev: Sequence[Sentence]
    test: Sequence[Sentence]

    @classmethod
    def split(
        cls,
        train: Sequence[Sentence],
        dev: Sequence[Sentence],
        test: Sequence[Sentence] | None = None,
    ) -> "Data":
        """An empty dev or test set is taken from the training set: every tenth sentence."""
        if len(train) < 3:
            raise NivreError("this needs at least three sentences with trees.")
        if not dev:
            train, dev = hold_out(train)
        if test is not None and not test:
            train, test = hold_out(train)
        # Shuffled, so that any first part is a fair sample.
        runs = [train[start : start + _RUN] for start in range(0, len(train), _RUN)]
        random.Random(0).shuffle(runs)
        return cls([sentence for run in runs for sentence in run], dev, test or ())

    def foreign_tags(self) -> float:
        """The share of dev words with a coarse or a fine tag that no training word has."""
        coarse = {tag for sentence in self.train for tag in sentence.upos}
        fine = {tag for sentence in self.train for tag in sentence.xpos}
        tags = [pair for sentence in self.dev for pair in zip(sentence.upos, sentence.xpos)]
        return sum(upos not in coarse or xpos not in fine for upos, xpos in tags) / len(tags)


def search(
    data: Data,
    start: Settings,
    lang: str,
    folder: Path,
    options: SearchOptions,
    generations: int,
    minutes: float,
) -> str:
    """Writes best.cfg, generations.tsv, generations.png and result.txt. Returns the last."""
    check_range("minutes", minutes, 0)
    results = ["best.cfg", "generations.tsv", "generations.png", "result.txt"]
    check_folder(folder, results, (folder / JOURNAL_FILE).exists())
    if isinstance(start.tagger, DocTags) and (share := data.foreign_tags()) > _FOREIGN_TAGS:
        note(
            f"{share:.0%} of the dev set's words have a tag that the training set lacks. What "
            "suits it would mislead, so the search optimises on every tenth training sentence."
        )
        data = Data(*hold_out(data.train), data.test)
    first = Trial(spelt_out(start))
    journal = Journal(folder, fingerprint([first.key, asdict(options)], data.train, data.dev))
    variants = [start] if options.plain else system_variants(start)
    rewrites = {} if options.plain else rewrites_for(data.train)
    # The lexicon must have the columns that the rewrites bring in.
    variants += [
        replace(start, features=rewritten(Features(templates=["POS LEFT 0 + LOWER LEFT 0"]), each))
        for each in rewrites.values()
    ]
    features = [feature for variant in variants for feature in features_in(variant)]
    runner = TrialRunner(data.train, data.dev, start, features, options.convention)
    with sharing(runner) as mapper:
        n_words = sum(map(len, data.train))
        run = AxisSearch(options, journal, mapper, n_words, 60 * minutes, rewrites)
        best = run.run(start, generations)
        is_new = best != first.settings
        # If nothing better was found, keep `start`: unlike a trial, it may have a cascade.
        write_text(folder / "best.cfg", config_text(best if is_new else start, lang))
        models = list(mapper(TrialRunner.model, [first, Trial(best)])) if is_new else []
    header = ["Generation", "UAS", "LAS", "Lookups a word", "Templates", "Change"]
    rows = [
        [stage, uas, las, round(cost), len(settings.features.templates), change]
        for stage, (settings, (uas, las, cost), change) in run.rows
    ]
    write_text(folder / "generations.tsv", tsv_table(header, rows))
    plots.generations(folder / "generations.png", rows)
    if is_new:
        before, after = (parse_with(model, data.test) for model in models)
        comparison = compare_parses(data.test, before, after, options.convention)
        verdict = (
            f"On {len(data.test)} sentences that the search did not use, "
            f"where A is the start and B is best.cfg:\n\n{comparison_text(comparison)}"
            f"{_advice(comparison, options.metric)}\n"
        )
    elif journal.ran_out:
        verdict = (
            f"With --minutes {minutes:g}, the search ran out of time, and had found nothing better "
            "than its start. To let it go on, run this again with more minutes.\n"
        )
    else:
        verdict = (
            "The search ran to its end and found nothing better than its start. "
            "Keep the config that you have.\n"
        )
    report = f"{text_table(header, rows)}\n{verdict}"
    write_text(folder / "result.txt", report)
    return report


def _advice(comparison: Mapping[str, Any], metric: str) -> str:
    if (comparison[metric]["interval_low"] or 0) > 0:
        return f"For a better {metric.upper()}, train with best.cfg."
    return f"No gain in {metric.upper()} is proven, so for accuracy keep the config that you have."


def matrix(
    data: Data, start: Settings, folder: Path, attributes: Sequence[str], size: int, convention: str
) -> str:
    """Nilsson's chapter 6: each attribute of so many words of the stack and of the input."""
    check_range("size", size, 1, 16)
    check_searchable(start)
    results = [f"matrix-{metric}.{kind}" for metric in ("uas", "las") for kind in ("tsv", "png")]
    check_folder(folder, results, (folder / JOURNAL_FILE).exists())

    def window(depth: int, width: int) -> Settings:
        words = [f"LEFT {n}" for n in range(depth)] + [f"RIGHT {n}" for n in range(width)]
        # "DEP lc" stands for DEP of each word's leftmost child.
        texts = [
            " ".join([name, word, *steps])
            for word in words
            for name, *steps in map(str.split, attributes)
        ]
        return replace(start, features=Features(templates=["CANREDUCE", *texts], pairs=True))

    sizes, largest = range(1, size + 1), window(size, size)
    identity = fingerprint([Trial(window(1, 1)).key, convention], data.train, data.dev)
    journal = Journal(folder, identity)
    runner = TrialRunner(data.train, data.dev, start, features_in(largest), convention)
    with sharing(runner) as mapper:
        trials = [Trial(window(*cell), 1.0) for cell in product(sizes, sizes)]
        outcomes = journal.run(mapper, trials, "Windows")
    report = ""
    for metric in ("uas", "las"):
        scores = [getattr(outcome, metric) for outcome in outcomes]
        grid = [scores[depth * size : (depth + 1) * size] for depth in range(size)]
        header = [f"{metric.upper()}: stack \\ input", *map(str, sizes)]
        rows = [[depth, *row] for depth, row in zip(sizes, grid)]
        write_text(folder / f"matrix-{metric}.tsv", tsv_table(header, rows))
        plots.heat_map(folder / f"matrix-{metric}.png", grid, metric.upper())
        report += text_table(header, rows) + "\n"
    return report


def curve(data: Data, configs: Mapping[str, Settings], folder: Path, convention: str) -> str:
    """Winblad's learning curve. One training runs at a time, since each is timed."""
    rows: list[list[Any]] = []
    header = ["Config", "Share", "Words", "UAS", "LAS", "Training, s", "Parsing, s"]
    table, heading = folder / "curve.tsv", "\t".join(header).encode()
    is_ours = table.is_file() and table.read_bytes().startswith(heading)
    check_folder(folder, [table.name, "curve.png"], is_ours)
    for name, halvings in track(list(product(configs, range(7, -1, -1))), "Curve"):
        part = data.train[: max(len(data.train) >> halvings, 1)]
        started = time.perf_counter()
        with showing_progress(False):
            model = train_model(part, configs[name])
        trained = time.perf_counter()
        parsed = parse_with(model, data.dev)
        seconds = [trained - started, time.perf_counter() - trained]
        scores = score_parse(data.dev, parsed, convention)
        rows.append(
            [name, f"1/{2**halvings}", sum(map(len, part)), scores["uas"], scores["las"], *seconds]
        )
        write_text(table, tsv_table(header, rows))
    note(f"The table is in {table}.")
    plots.learning_curves(folder / "curve.png", rows)
    return text_table(header, rows)
