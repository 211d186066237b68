"""The `search` command."""

from typing import Annotated

from spacy_nivre.cli import common
from spacy_nivre.cli import training_options as shared
from spacy_nivre.cli.common import option
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.ud_folders import split_of
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.support.parallel import cluster, workers
from spacy_nivre.support.progress import note
from spacy_nivre.tasks.train.building import new_pipeline
from spacy_nivre.tasks.train.studies import read_study_data
from spacy_nivre.tuning import studies
from spacy_nivre.tuning.axis_search import SearchOptions


def search(
    reader: Reader,
    arguments: shared.TrainAndFolder,
    dev: shared.TuningDev = None,
    test: Annotated[
        str | None, option("A treebank for the final report. [default: a further tenth]")
    ] = None,
    minutes: Annotated[
        float, option("The time for trials, over all runs in this folder. The last check is extra.")
    ] = 10,
    generations: Annotated[int, option("The most generations.", min=0)] = 20,
    keep: Annotated[int, option("Feature sets that each generation passes on.")] = 4,
    metric: Annotated[str, option("What to optimise: las or uas.")] = "las",
    speed_weight: Annotated[
        float, option("Points of accuracy that twice the speed is worth.")
    ] = 0.1,
    plain: Annotated[bool, option("Only add features, one at a time.", "--plain")] = False,
    convention: common.Convention = "conll18",
    lang: shared.Lang = None,
    config: shared.ConfigName = "default",
    tags: shared.TagSource = None,
    system: shared.SystemName = None,
    features: shared.FeaturesName = None,
    guide: shared.GuideName = None,
    jobs: shared.Jobs = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Tune a parser's features. For patterns in text, see find.

    It writes OUT_DIR/best.cfg, for train --config. Run it again to go on where it stopped.
    """
    note("This tunes a parser's features. To search text or trees, use `spacy-nivre find`.")
    inputs, folder, overrides = shared.inputs_and_folder(arguments)
    split = split_of(inputs, dev, lang)
    options = SearchOptions(metric, convention, keep, speed_weight, plain)
    blocks = {"jobs": jobs, "tagger": tags, "system": system, "features": features, "guide": guide}
    nlp = new_pipeline(config, split.lang, blocks, overrides)
    data = read_study_data([nlp], reader, folder, split.train, split.dev, test)
    start = component_of(nlp).settings
    with workers(component_of(nlp).jobs), cluster(scheduler):
        print(studies.search(data, start, nlp.lang or "xx", folder, options, generations, minutes))
