"""The `matrix` command."""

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


def matrix(
    reader: Reader,
    arguments: shared.TrainAndFolder,
    dev: shared.TuningDev = None,
    attribute: Annotated[
        list[str] | None,
        common.option("What to see of each word, as in LEX or 'DEP lc'. [default: POS]"),
    ] = None,
    size: Annotated[int, common.option("The largest window, on either side.")] = 8,
    convention: common.Convention = "conll18",
    config: shared.ConfigName = "default",
    tags: shared.TagSource = None,
    system: shared.SystemName = None,
    guide: shared.GuideName = None,
    jobs: shared.Jobs = None,
    scheduler: common.Scheduler = None,
) -> None:
    """Measure how many words of the stack and of the input the parser should see."""
    inputs, folder, overrides = shared.inputs_and_folder(arguments)
    split = split_of(inputs, dev)
    nlp = new_pipeline(
        config, None, {"jobs": jobs, "tagger": tags, "system": system, "guide": guide}, overrides
    )
    data = read_study_data([nlp], reader, folder, split.train, split.dev)
    start = component_of(nlp).settings
    with workers(component_of(nlp).jobs), cluster(scheduler):
        print(studies.matrix(data, start, folder, attribute or ["POS"], size, convention))
