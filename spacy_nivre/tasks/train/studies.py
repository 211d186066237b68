"""Reads the data of a search, a matrix study or a learning curve."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

from spacy.language import Language

from spacy_nivre.formats.listing import Paths
from spacy_nivre.formats.reader import Reader
from spacy_nivre.pipeline.examples import add_attributes
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.tasks.train.saving import check_not_a_treebank
from spacy_nivre.training.screening import screen
from spacy_nivre.training.stage_order import doc_attributes, features_in
from spacy_nivre.tuning.studies import Data


def read_study_data(
    pipelines: Sequence[Language], reader: Reader, folder: Path, *inputs: Paths | None
) -> Data:
    """The training, dev and perhaps test sets, with all that the pipelines' features read."""
    check_not_a_treebank(folder, inputs)
    treebanks = [
        screen(list(reader.read_trees(paths)), f"{name} data") if paths else []
        for name, paths in zip(("Training", "Dev", "Test"), inputs)
    ]
    for nlp, sentences in product(pipelines, treebanks):
        add_attributes(nlp, sentences, doc_attributes(features_in(component_of(nlp).settings)))
    return Data.split(*treebanks)
