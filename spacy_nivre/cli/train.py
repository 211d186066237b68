"""The `train` command."""

from functools import partial
from pathlib import Path
from typing import Annotated

from spacy_nivre.cli import common
from spacy_nivre.cli import training_options as shared
from spacy_nivre.encoding.transformer import DEFAULT_TRANSFORMER
from spacy_nivre.formats.reader import Reader
from spacy_nivre.support.errors import NivreError, check_range
from spacy_nivre.support.parallel import cluster
from spacy_nivre.tasks.train import training
from spacy_nivre.tasks.train.building import new_pipeline
from spacy_nivre.tasks.train.starting import start_for, with_shape_of
from spacy_nivre.tasks.train.training import TRANSFORMER, Request, transformer_override
from spacy_nivre.tasks.train.updating import update_pipeline
from spacy_nivre.tasks.user_code import import_code


def train(
    reader: Reader,
    arguments: shared.TrainAndFolder,
    lang: shared.Lang = None,
    dev: Annotated[
        str | None, common.option("A treebank to score on. [default: a UD folder's dev file]")
    ] = None,
    config: Annotated[
        str | None,
        common.option(
            f"The settings to start from: {shared.CONFIGS} "
            "[default: taught if a teacher gives many trees, else default]"
        ),
    ] = None,
    source: Annotated[
        str | None,
        common.option(
            "A pipeline of the config `encoder`, to update with TRAIN. If it is xx, or --lang is "
            "another language, a new one starts from its layers. [default: none]",
            "--from",
        ),
    ] = None,
    tags: shared.TagSource = None,
    system: shared.SystemName = None,
    features: shared.FeaturesName = None,
    guide: shared.GuideName = None,
    decoder: Annotated[
        str | None,
        common.option(
            "How far it looks before it chooses: cascade, greedy, look-ahead or beam. "
            "[default: the config's; cascade in `default`]"
        ),
    ] = None,
    tokenizer: Annotated[
        str | None,
        common.option(
            "What cuts text into words: learnt (from the treebank) or spacy. [default: learnt]"
        ),
    ] = None,
    teacher: Annotated[
        str | None,
        common.option(
            "A better parser, to label --raw: a pipeline, or `transformer` to train one first. "
            "Without --raw, TRAIN and --dev are raw text. "
            "[default: none]"
        ),
    ] = None,
    transformer: Annotated[
        str | None,
        common.option(
            "For the teacher or config `transformer`: a model's name at Hugging Face, or its "
            f"folder. [default: {DEFAULT_TRANSFORMER}]"
        ),
    ] = None,
    related: Annotated[
        list[str] | None,
        common.option(
            "For the teacher `transformer`: a treebank of the language whose conventions differ "
            "from TRAIN's. The teacher learns from both, and keeps to TRAIN's. [default: none]"
        ),
    ] = None,
    raw: Annotated[
        list[str] | None,
        common.option(
            "Raw text, which teaches abbreviations and words, and which a teacher labels. "
            "Or trees that a teacher has made. [default: none]"
        ),
    ] = None,
    labelled: Annotated[
        int | None,
        common.option(
            "The most words for the teacher to label, evenly from each file. [default: all]"
        ),
    ] = None,
    text_column: common.TextColumn = None,
    words: Annotated[
        str | None,
        common.option(
            "A file with a word on each line, which helps to cut a script that has no spaces. "
            "One that ends in a full stop is an abbreviation. [default: none]"
        ),
    ] = None,
    dictionary: Annotated[
        list[str] | None,
        common.option(
            "A file whose lines have a lemma, a tab and a form, and perhaps a tab and UniMorph's "
            "features. It teaches lemmas, persons, commands and clitics. [default: none]"
        ),
    ] = None,
    letters: Annotated[
        str | None,
        common.option(
            "For a language with a second script: a file whose lines have a letter, a tab, and "
            "the treebank's spelling of it. [default: none]"
        ),
    ] = None,
    jobs: shared.Jobs = None,
    scheduler: common.Scheduler = None,
    code: common.Code = None,
) -> None:
    """Train a parser on a treebank, and save it as a spaCy pipeline.

    Given a folder of Universal Dependencies (UD), it trains on the train file, scores on the dev
    file, and takes the language from their names.

    Any other setting of the config is a dotted override, such as --system.seed 1.
    """
    inputs, folder, overrides = shared.inputs_and_folder(arguments)
    import_code(code)
    tags = tags or None  # project.yml cannot leave an option out, and so leaves it empty
    blocks = dict(tagger=tags, system=system, features=features, guide=guide, decoder=decoder)
    if start := None if source is None else start_for(source, lang):
        if clash := [x for x, y in dict(config=config, tags=tags, guide=guide).items() if y]:
            raise NivreError(f"--from keeps the pipeline's layers, so it takes no --{clash[0]}.")
        config, overrides = "encoder", with_shape_of(start, overrides)
    elif source is not None:
        settled = dict(
            config=config,
            tokenizer=tokenizer,
            teacher=teacher,
            raw=raw,
            words=words,
            dictionary=dictionary,
            letters=letters,
            labelled=labelled,
            related=related,
            transformer=transformer,
        )
        given = settled | {"tags": tags, **blocks, "tagger": None, "scheduler": scheduler}
        if clash := [name for name, value in given.items() if value] + list(overrides):
            raise NivreError(f"--from keeps the pipeline's settings, so it takes no --{clash[0]}.")
        print(update_pipeline(source, inputs, folder, reader, dev, jobs))
        return
    options = blocks | {"jobs": jobs}
    overrides |= transformer_override(transformer if config == TRANSFORMER else None)
    build = partial(new_pipeline, options=options, overrides=overrides, tokenizer=tokenizer)
    if config is None and (overrides or any(blocks.values())):
        # Which the user's settings were meant for.
        config = "encoder" if teacher == TRANSFORMER else "default"
    trains_teacher = teacher == TRANSFORMER and not Path(TRANSFORMER, "meta.json").exists()
    if transformer and not (trains_teacher or config == TRANSFORMER):
        raise NivreError("--transformer goes with --teacher transformer or --config transformer.")
    if related and not trains_teacher:
        raise NivreError("--related goes with --teacher transformer.")
    if labelled is not None:
        check_range("--labelled", labelled, 1)
        if not teacher:
            raise NivreError("--labelled goes with --teacher.")
    more = (-1 if jobs is None else jobs, dictionary or (), letters, labelled, related or ())
    request = Request(build, inputs, folder, reader, config, lang, dev, raw, words, *more, start)
    with cluster(scheduler):
        if not teacher:
            print(training.train_on_treebank(request))
        elif trains_teacher:
            print(training.train_with_transformer(request, transformer))
        else:
            print(
                (training.train_with_teacher if raw else training.train_to_copy)(request, teacher)
            )
