"""The `curve` command."""

from typing import Annotated

from spacy_nivre.cli import common
from spacy_nivre.cli import training_options as shared
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.ud_folders import split_of
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.support.parallel import cluster, workers
from spacy_nivre.tasks.train.building import new_pipeline
from spacy_nivre.tasks.train.studies import read_study_data
from spacy_nivre.tuning import studies


def curve(
    reader: Reader,
    arguments: shared.TrainAndFolder,
    dev: shared.TuningDev = None,
    config: Annotated[
        list[str] | None,
        common.option(f"Once for each curve: {shared.CONFIGS} [default: fast and default]"),
    ] = None,
    convention: common.Convention = "conll18",
    tags: shared.TagSource = None,
    jobs: shared.Jobs = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Measure how accuracy and time grow, from 1/128 of a treebank to all of it."""
    inputs, folder, overrides = shared.inputs_and_folder(arguments)
    split = split_of(inputs, dev)
    names = config or ["fast", "default"]
    pipelines = [
        new_pipeline(name, None, {"jobs": jobs, "tagger": tags}, overrides) for name in names
    ]
    data = read_study_data(pipelines, reader, folder, split.train, split.dev)
    configs = {name: component_of(nlp).settings for name, nlp in zip(names, pipelines)}
    with workers(component_of(pipelines[0]).jobs), cluster(scheduler):
        print(studies.curve(data, configs, folder, convention))
