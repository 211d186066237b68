"""The `train` command's work: from files to a saved pipeline."""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from pathlib import Path

import spacy
from spacy.language import DEFAULT_CONFIG, Language
from spacy.util import get_lang_class

from spacy_nivre.config.blocks import settings_record
from spacy_nivre.config.taggers import OwnTags
from spacy_nivre.encoding.transformer import check_installed
from spacy_nivre.formats.listing import Paths, list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.ud_folders import Split, split_of
from spacy_nivre.formats.word_list import read_word_list
from spacy_nivre.pipeline.examples import add_attributes
from spacy_nivre.pipeline.language_tokenizer import use_language_tokenizer
from spacy_nivre.pipeline.learning import fit
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.pipeline.texts import tokenized
from spacy_nivre.pipeline.tokenizer import LearntTokenizer
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.progress import note
from spacy_nivre.tasks.scoring import dev_report
from spacy_nivre.tasks.train.building import new_pipeline
from spacy_nivre.tasks.train.distillation import Teacher, copy_tokenizer, silver_trees
from spacy_nivre.tasks.train.next_step import next_step
from spacy_nivre.tasks.train.saving import check_destination, check_not_a_treebank, save_pipeline
from spacy_nivre.training.augmentation.other_tokenizations import with_other_tokenization
from spacy_nivre.training.augmentation.silver_trees import as_silver, check_scheme, in_terms_of
from spacy_nivre.training.lexical_resources import CorpusStatistics
from spacy_nivre.training.screening import screen
from spacy_nivre.training.stage_order import doc_attributes, features_in
from spacy_nivre.treebank.sentence import Sentence, hold_out
from spacy_nivre.treebank.surface import records_spaces, running_text
from spacy_nivre.tuning.journal import fingerprint

TRANSFORMER = "transformer"  # the config, and the teacher that is trained with it
_SENTENCES_TO_JUDGE = 100
_WORDS_FOR_NETWORKS = 300_000  # from which they beat perceptrons
_ENCODER_EXISTS = (
    "`--config encoder` is usually 2 to 7 points more accurate, but it takes minutes to train and "
    "parses about half as fast."
)


def train_pipeline(
    build: Callable[[str, str | None], Language],
    inputs: Sequence[str],
    folder: Path,
    reader: Reader,
    *,
    config: str | None = None,
    lang: str | None = None,
    dev: str | None = None,
    teacher: str | None = None,
    raw: Paths | None = None,
    words: str | None = None,
    transformer: str | None = None,
    jobs: int = -1,
) -> str:
    """Trains and saves the pipeline that `build` makes of a config and a language.

    Returns a report.

    With a `teacher` and no `raw`, the inputs and `dev` are raw text.
    """
    place = folder.resolve()
    trees = place.parent / f"{place.name}-trees"
    own_teacher = teacher == TRANSFORMER and not Path(TRANSFORMER, "meta.json").exists()
    if own_teacher and not raw:
        raise NivreError(
            "--teacher transformer learns from the treebank, and needs --raw text to label."
        )
    if transformer and not (own_teacher or config == TRANSFORMER):
        raise NivreError("--transformer goes with --teacher transformer or --config transformer.")
    config = config or ("encoder" if own_teacher else None)
    teaching = Teacher(teacher, trees, jobs) if teacher and not own_teacher else None
    copies = teaching is not None and not raw
    split = (
        Split([*inputs], [dev] if dev else [], [], lang) if copies else split_of(inputs, dev, lang)
    )
    nlp = build(config or "default", split.lang or (teaching.nlp.lang if teaching else None))
    if words and (copies or not isinstance(nlp.tokenizer, LearntTokenizer)):
        raise NivreError("--words is for a tokenizer that is learnt from a treebank.")
    listed = read_word_list(words, reader.encoding) if words else []
    check_not_a_treebank(folder, [inputs, dev, raw, words])
    check_destination(nlp, folder)
    if own_teacher or getattr(component_of(nlp).settings.guide, "transformer", None):
        check_installed()
    if teaching and teacher and Path(teacher).resolve() == place:
        raise InputError(folder, None, "the output would replace the teacher. Name another folder.")
    if teaching and copies:
        sentences, held_out = _from_teacher_alone(teaching, inputs, dev, reader)
    else:
        held_out = list(reader.read_trees(split.dev))
        sentences = list(reader.read_trees(split.train))
    sentences, held_out = screen(sentences), screen(held_out, "Dev data") if held_out else []
    if own_teacher and raw:
        list_files(raw, texts=True)  # a wrong name is told now, and not after the training
        name = _trained_teacher(sentences, held_out, listed, nlp.lang, transformer, trees, jobs)
        teaching = Teacher(str(name), trees, jobs)
    taught, usage = _from_raw(sentences, raw, teaching, reader) if raw else ([], None)
    n_taught = sum(len(each) for each in sentences + taught if each.surroundings.silver)
    if config is None and n_taught >= _WORDS_FOR_NETWORKS:
        note(f"With {n_taught:,} words from a teacher, the config is `taught`.")
        nlp = build("taught", nlp.lang)
    if teaching and copies:
        copy_tokenizer(teaching.nlp, nlp)
    _fit(nlp, sentences, taught, held_out, usage, listed)
    save_pipeline(nlp, folder)
    if nlp.lang == "xx" and not split.lang and not isinstance(nlp.tokenizer, LearntTokenizer):
        note("It cuts raw text with spaCy's multi-language tokenizer. --lang picks a better one.")
    more = f" and {len(taught)} of a teacher's" if taught else ""
    report = [f"Trained on {len(sentences)} sentences{more}, and saved the pipeline in {folder}."]
    if held_out:
        title = "Agreement with the teacher on held-out text" if copies else "Dev"
        report.append(dev_report(nlp, held_out, title))
    elif split.is_ud and component_of(nlp).is_trainable:
        report.append(
            "There is no dev file to score on. For scores, keep some sentences for --dev."
        )
    elif split.is_ud and not raw and len(sentences) > 1:
        report.append(_trial_report(build(config or "default", nlp.lang), sentences, listed))
    if config is None and not (teaching or raw):
        report.append(_ENCODER_EXISTS)
    return "\n".join([*report, "", next_step(nlp, folder, split.test)])


def _trained_teacher(
    gold: list[Sentence],
    held_out: list[Sentence],
    words: Sequence[str],
    lang: str | None,
    transformer: str | None,
    trees: Path,
    jobs: int,
) -> Path:
    """The folder of a pipeline of the config `transformer`. A stopped run's is used again."""
    nlp = new_pipeline(TRANSFORMER, lang, {"jobs": jobs}, transformer_override(transformer))
    settings = [settings_record(component_of(nlp).settings), lang, *words]
    folder = trees / f"teacher-{fingerprint(settings, gold)[:12]}"
    if (folder / "meta.json").exists():
        note(f"Using the teacher in {folder}.")
        return folder
    note("Three steps follow: training the teacher, labelling the text, and training the parser.")
    _fit(nlp, gold, [], [], words=words)
    save_pipeline(nlp, folder)
    if held_out:
        note(dev_report(nlp, held_out, "The teacher on dev").partition("\n")[0])
    return folder


def transformer_override(name: str | None) -> dict[str, str]:
    return {"components.nivre_parser.guide.transformer": name} if name else {}


def _fit(
    nlp: Language,
    sentences: list[Sentence],
    taught: list[Sentence],
    held_out: list[Sentence],
    usage: CorpusStatistics | None = None,
    words: Sequence[str] = (),
) -> None:
    component = component_of(nlp)
    attributes = doc_attributes(features_in(component.settings))
    add_attributes(nlp, [*sentences, *taught, *held_out], attributes)
    if isinstance(nlp.tokenizer, LearntTokenizer) and nlp.tokenizer.learnt.classifier is None:
        if records_spaces(sentences):
            nlp.tokenizer.fit(sentences, component.settings.seed, usage, words)
            if isinstance(component.settings.tagger, OwnTags) and not attributes:
                sentences = _with_spacy_cuts(sentences, nlp.lang or "xx")
        else:
            note(
                "The treebank has no record of its spaces, so spaCy's tokenizer will cut raw text."
            )
            use_language_tokenizer(nlp)
    fit(component, sentences + taught, held_out, usage)


def _trial_report(trial: Language, sentences: list[Sentence], words: Sequence[str]) -> str:
    """Scores with no dev set. A second pipeline gives them, so that the saved one has all data."""
    note("There is no dev file, so a second training leaves out every tenth sentence to score on.")
    kept, held_out = hold_out(sentences)
    _fit(trial, kept, [], held_out, words=words)
    return dev_report(trial, held_out, "Held-out tenth")


def _from_teacher_alone(
    teacher: Teacher, inputs: Paths, dev: Paths | None, reader: Reader
) -> tuple[list[Sentence], list[Sentence]]:
    """The sentences to train on, and those that are held out."""
    held_out = list(silver_trees(dev, teacher, reader)) if dev else []
    sentences = list(as_silver(silver_trees(inputs, teacher, reader)))
    if len(sentences) < 2:
        raise NivreError("the teacher found fewer than two sentences. Give it more text.")
    return (sentences, held_out) if dev else hold_out(sentences)


def _from_raw(
    gold: list[Sentence], raw: Paths, teacher: Teacher | None, reader: Reader
) -> tuple[list[Sentence], CorpusStatistics]:
    """The trees that `--raw` has or the teacher gives it, and how its text writes its words."""
    texts: list[str] = []
    taught = _taught_beside(gold, silver_trees(raw, teacher, reader, texts))
    return taught, CorpusStatistics.of(texts + running_text(taught))


def _taught_beside(gold: list[Sentence], trees: Iterable[Sentence]) -> list[Sentence]:
    taught = as_silver(trees)
    # Before the teacher has spent hours on the rest.
    first = list(islice(taught, _SENTENCES_TO_JUDGE))
    if not first:
        return []
    check_scheme(first, gold)
    return list(in_terms_of(gold, screen([*first, *taught], "The teacher's trees")))


def _with_spacy_cuts(sentences: list[Sentence], lang: str) -> list[Sentence]:
    """The component may be put behind spaCy's tokenizer, where the language has its rules."""
    if (
        get_lang_class(lang).default_config["nlp"]["tokenizer"]
        != DEFAULT_CONFIG["nlp"]["tokenizer"]
    ):
        return sentences
    blank = spacy.blank(lang)
    return with_other_tokenization(
        sentences, lambda form: [token.text for token in tokenized(blank, form)]
    )
