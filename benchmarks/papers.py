"""The papers' experiments, from the configs in configs/papers."""

import math

import common
from common import EWT

from spacy_nivre.decoding.decoders import LookAhead
from spacy_nivre.evaluation.scores import score_parse
from spacy_nivre.evaluation.significance import compare_parses, mcnemar
from spacy_nivre.model.analyser import parse_with
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.support.parallel import workers
from spacy_nivre.tasks.train.building import new_pipeline
from spacy_nivre.training.stage_order import train_model
from spacy_nivre.tuning import studies
from spacy_nivre.tuning.axis_search import SearchOptions

SWEDISH = "talbanken05"


def settings(config, options=None, **dotted):
    overrides = {
        "components.nivre_parser." + key.replace("__", "."): v for key, v in dotted.items()
    }
    return component_of(new_pipeline(config, None, options, overrides)).settings


def report(name, parser, gold):
    parsed = parse_with(parser, gold)
    scores = score_parse(gold, parsed, "conllx")
    common.row(name, f"{scores['uas']:.2f}", f"{scores['las']:.2f}")
    return parsed


def memory_based(args):
    train, dev = (common.read(args, "talbanken76", part) for part in ("train", "dev"))
    config, earlier = "papers/nivre-hall-nilsson", None
    for name, options in {
        "back-off": {"guide": "backoff", "labelling": "separate"},
        "memory, without words": {"features": "non-lexical"},
        "memory, with words": {},
    }.items():
        parser = train_model(train, settings(config, options))
        parsed, hits = report(name, parser, dev), parser.predictions(dev)
        print(f"  prediction accuracy {100 * hits.mean():.1f}")
        if earlier:
            p = compare_parses(dev, earlier[0], parsed, "conllx")["las"]["t_test_p"]
            print(f"  against the row above: t-test on LAS, p = {p:.1g}")
        if earlier and len(earlier[1]) == len(hits):
            p = mcnemar(int((earlier[1] & ~hits).sum()), int((hits & ~earlier[1]).sum()))
            print(f"  McNemar's test on predictions, p = {p:.1g}")
        earlier = parsed, hits


def swedish(args):
    return [common.read(args, SWEDISH, part) for part in ("train", "test")]


def nilsson(args):
    train, test = swedish(args)
    for table in ("7-5", "7-7", "7-9"):
        chosen = settings("papers/nilsson", features__source=f"nilsson-{table}")
        report(f"Table {table}", train_model(train, chosen), test)
    data = studies.Data.split(train, test)
    print(
        studies.matrix(data, settings("papers/nilsson"), args.work / "matrix", ["POS"], 8, "conllx")
    )


def nilsson_search(args):
    (train, test), folder = swedish(args), args.work / "nilsson-search"
    data, start = studies.Data.split(train, [], test), settings("papers/nilsson-start")
    options = SearchOptions(convention="conllx", plain=True)
    seconds = common.seconds(
        lambda: print(studies.search(data, start, "sv", folder, options, 14, math.inf))
    )
    print(f"Fourteen generations took {seconds / 60:.1f} minutes.")
    found = report("the set found", train_model(train, settings(folder / "best.cfg")), test)
    his = report("Table 7-7", train_model(train, settings("papers/nilsson")), test)
    las = compare_parses(test, his, found, "conllx")["las"]
    print(f"95% interval of the LAS gain: {las['interval_low']:.2f} to {las['interval_high']:.2f}")


def winblad(args):
    names = ("linear", "divided", "tree", "kernel")
    configs = {name: settings(f"papers/winblad-{name}") for name in names}
    print(studies.curve(studies.Data.split(*swedish(args)), configs, args.work / "curve", "conllx"))


def chang(args):
    train, test = swedish(args)
    for wait_left, step_back in ((True, True), (False, True), (True, False), (False, False)):
        chosen = settings(
            "papers/chang-do-roth", system__wait_left=wait_left, system__step_back=step_back
        )
        parser = train_model(train, chosen)
        for depth in range(1, 5):
            name = f"WaitLeft {wait_left}, step-back {step_back}, depth {depth}"
            report(name, parser.with_decoder(LookAhead(depth)), test)


def urke(args):
    train, test = (common.read(args, EWT, part) for part in ("train", "test"))
    variants = [{"features__context": [left, right]} for left in (2, 3) for right in (2, 3, 4, 5)]
    variants += [
        {"guide__guide__multiclass": name} for name in ("one-against-all", "crammer-singer")
    ]
    for variant in variants:
        scores = score_parse(
            test, parse_with(train_model(train, settings("papers/urke", **variant)), test)
        )
        keys = ("dependency_accuracy", "root_accuracy", "complete_match")
        common.row(*variant.values(), *(f"{scores[key]:.1f}" for key in keys))


def default(args):
    train, test = swedish(args)
    report("`default`, gold tags", train_model(train, settings("default", {"tagger": "doc"})), test)


PAPERS = {
    each.__name__: each
    for each in (memory_based, nilsson, nilsson_search, winblad, chang, urke, default)
}

if __name__ == "__main__":
    arguments = common.arguments(__doc__, papers=list(PAPERS))
    for paper in arguments.papers:
        print(f"\n## {paper}\n", flush=True)
        with workers(-1):
            PAPERS[paper](arguments)
