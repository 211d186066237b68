"""The work of `train`: one function for each way to train. Each returns a report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from spacy.language import Language

from spacy_nivre.config.blocks import settings_record
from spacy_nivre.encoding.transformer import check_installed
from spacy_nivre.formats.listing import Paths
from spacy_nivre.formats.reader import Reader
from spacy_nivre.formats.ud_folders import Split, split_of
from spacy_nivre.formats.word_list import read_dictionary, read_letters, read_word_list
from spacy_nivre.model.model import Model
from spacy_nivre.pipeline.loading import component_of
from spacy_nivre.pipeline.tokenizer import LearntTokenizer
from spacy_nivre.support.errors import InputError, NivreError
from spacy_nivre.support.progress import note
from spacy_nivre.tasks.scoring import dev_report
from spacy_nivre.tasks.train.building import new_pipeline
from spacy_nivre.tasks.train.distillation import RawInput, Teacher, copy_tokenizer, silver_trees
from spacy_nivre.tasks.train.fitting import fit_pipeline
from spacy_nivre.tasks.train.next_step import next_step
from spacy_nivre.tasks.train.saving import check_destination, check_not_a_treebank, save_pipeline
from spacy_nivre.training.augmentation.silver_trees import as_silver, check_scheme, in_terms_of
from spacy_nivre.training.augmentation.unlikely_arcs import without_unlikely_arcs
from spacy_nivre.training.inflection.accents import as_spelt
from spacy_nivre.training.inflection.dictionary import Dictionary
from spacy_nivre.training.lexical_resources import CorpusStatistics, LexicalResources, letters_for
from spacy_nivre.training.screening import screen
from spacy_nivre.treebank.sentence import Sentence, hold_out
from spacy_nivre.treebank.surface import running_text
from spacy_nivre.tuning.journal import fingerprint

TRANSFORMER = "transformer"  # the config, and the teacher that is trained with it
_SENTENCES_TO_JUDGE = 100
_WORDS_FOR_NETWORKS = 300_000  # from which they beat perceptrons
_WORDS_FOR_NO_START = 10_000  # below which a start gains several points
_WORDS_NEED_TREEBANK = "--words is for a tokenizer that is learnt from a treebank."
_NO_DEV = "There is no dev file to score on. For scores, keep some sentences for --dev."
_ENCODER_EXISTS = (
    "`--config encoder` is usually 2 to 7 points more accurate, but it takes minutes to train and "
    "parses about half as fast."
)
_START_EXISTS = (
    "On so small a treebank, `--from xx` is usually several points more accurate. It starts from "
    "an encoder of many languages, and the result takes on that model's terms."
)


@dataclass
class Request:
    """What the user asks for, in any of the ways."""

    build: Callable[[str, str | None], Language]  # an untrained pipeline, of a config and language
    inputs: Sequence[str]
    folder: Path
    reader: Reader
    config: str | None = None
    lang: str | None = None
    dev: str | None = None
    raw: Paths | None = None
    words: str | None = None
    jobs: int = -1
    dictionaries: Sequence[str] = ()
    letters: str | None = None
    labelled: int | None = None  # the most words for a teacher
    related: Sequence[str] = ()  # treebanks with other conventions
    start: Model | None = None  # of another language, whose weights the encoder begins with

    @property
    def trees(self) -> Path:
        """The folder that keeps a teacher's work."""
        place = self.folder.resolve()
        return place.parent / f"{place.name}-trees"


def train_on_treebank(request: Request) -> str:
    """With any raw text or silver trees beside it."""
    run = _Run(request, split_of(request.inputs, request.dev, request.lang))
    run.read_treebank(raw_has_trees=True)
    run.take_silver(None)
    report = run.fit()
    if not run.held_out and run.split.is_ud and not request.raw:
        report += run.trial_report()
    if request.start is None and _may_start_from_any(run):
        report.append(_START_EXISTS)
    elif not request.config and not request.raw:
        report.append(_ENCODER_EXISTS)
    return run.closed(report)


def _may_start_from_any(run: "_Run") -> bool:
    is_small = sum(map(len, run.sentences + run.silver)) < _WORDS_FOR_NO_START
    return is_small and not component_of(run.nlp).trained.needed_tags


def train_with_teacher(request: Request, name: str) -> str:
    """On a treebank, and on the raw text as the pipeline `name` parses it."""
    teacher = _teacher(request, name)
    run = _Run(request, split_of(request.inputs, request.dev, request.lang), teacher.nlp.lang)
    run.read_treebank()
    run.take_silver(teacher)
    return run.closed(run.fit())


def train_with_transformer(request: Request, transformer: str | None) -> str:
    """As `train_with_teacher`, with a teacher that first learns from the treebank."""
    if not request.raw:
        cause = "--teacher transformer learns from the treebank, and needs --raw text to label."
        raise NivreError(cause)
    request.config = request.config or "encoder"
    run = _Run(request, split_of(request.inputs, request.dev, request.lang))
    check_installed()
    run.read_treebank()
    related = list(as_silver(request.reader.read_trees(request.related))) if request.related else []
    folder = run.train_teacher(transformer, related)
    run.take_silver(Teacher(str(folder), request.trees, request.jobs), running_text(related))
    return run.closed(run.fit())


def train_to_copy(request: Request, name: str) -> str:
    """With no treebank: the inputs and `dev` are raw text, which the pipeline `name` parses."""
    if request.words:
        raise NivreError(_WORDS_NEED_TREEBANK)
    if request.dictionaries or request.letters:
        raise NivreError("--dictionary and --letters add to a treebank, and there is none.")
    teacher = _teacher(request, name)
    run = _Run(request, Split([*request.inputs], [], [], request.lang), teacher.nlp.lang)
    held_out = list(silver_trees(request.dev, teacher, request.reader)) if request.dev else []
    raw = RawInput.read(request.inputs, request.reader, with_treebanks=False)
    sentences = list(as_silver(raw.silver_trees(teacher, request.labelled)))
    if len(sentences) < 2:
        raise NivreError("the teacher found fewer than two sentences. Give it more text.")
    run.use(*((sentences, held_out) if request.dev else hold_out(sentences)))
    run.choose_config()
    copy_tokenizer(teacher.nlp, run.nlp)
    return run.closed(run.fit("Agreement with the teacher on held-out text"))


def transformer_override(name: str | None) -> dict[str, str]:
    return {"components.nivre_parser.guide.transformer": name} if name else {}


def _teacher(request: Request, name: str) -> Teacher:
    if Path(name).resolve() == request.folder.resolve():
        cause = "the output would replace the teacher. Name another folder."
        raise InputError(request.folder, None, cause)
    return Teacher(name, request.trees, request.jobs)


class _Run:
    """The steps that the ways share. Making one checks all that could fail after the training."""

    def __init__(self, request: Request, split: Split, lang: str | None = None) -> None:
        self.request, self.split = request, split
        self.nlp = request.build(request.config or "default", split.lang or lang)
        if request.words and not isinstance(self.nlp.tokenizer, LearntTokenizer):
            raise NivreError(_WORDS_NEED_TREEBANK)
        named = [request.inputs, request.dev, request.raw, request.words]
        named += [request.dictionaries, request.letters, request.related]
        check_not_a_treebank(request.folder, named)
        check_destination(self.nlp, request.folder)
        if getattr(component_of(self.nlp).settings.guide, "transformer", None):
            check_installed()
        self.silver: list[Sentence] = []
        self.resources, self.raw = LexicalResources(), RawInput([], [])

    def use(self, sentences: list[Sentence], held_out: list[Sentence]) -> None:
        self.sentences = screen(sentences)
        self.held_out = screen(held_out, "Dev data") if held_out else []

    def read_treebank(self, raw_has_trees: bool = False) -> None:
        """And all that comes with it, so that a fault in any file is told before the training."""
        request, reader = self.request, self.request.reader
        held_out = list(reader.read_trees(self.split.dev))
        self.use(list(reader.read_trees(self.split.train)), held_out)
        spellings = read_letters(request.letters, reader.encoding) if request.letters else {}
        letters = letters_for(self.sentences, spellings)
        if request.raw:
            self.raw = RawInput.read(request.raw, reader, raw_has_trees).respelt(letters)
        entries = (
            as_spelt(read_dictionary(path, reader.encoding), self.sentences, self.raw.paragraphs)
            for path in request.dictionaries
        )
        words = read_word_list(request.words, reader.encoding) if request.words else []
        self.resources = LexicalResources(
            abbreviations=[word for word in words if word.endswith(".")],
            statistics=CorpusStatistics.of(self.raw.paragraphs + running_text(self.raw.trees)),
            words=[word for word in words if not word.endswith(".")],
            dictionary=Dictionary(chain.from_iterable(entries)),
            paragraphs=self.raw.paragraphs,
            letters=letters,
        )

    def take_silver(self, teacher: Teacher | None, more: Sequence[str] = ()) -> None:
        """The trees that `--raw` has, or that the teacher gives to it and to `more` text."""
        trees = as_silver(self.raw.silver_trees(teacher, self.request.labelled, more))
        # These are judged before the teacher has spent hours on the rest.
        if first := list(islice(trees, _SENTENCES_TO_JUDGE)):
            check_scheme(first, self.sentences)
            sound = screen([*first, *trees], "The teacher's trees")
            sound = list(in_terms_of(self.sentences, sound))
            self.silver = list(without_unlikely_arcs(self.sentences, sound))
        self.choose_config()

    def choose_config(self) -> None:
        n_silver = sum(len(x) for x in self.sentences + self.silver if x.surroundings.silver)
        if self.request.config is None and n_silver >= _WORDS_FOR_NETWORKS:
            note(f"With {n_silver:,} words from a teacher, the config is `taught`.")
            self.nlp = self.request.build("taught", self.nlp.lang)

    def train_teacher(self, transformer: str | None, related: list[Sentence]) -> Path:
        """The folder of a pipeline of the config `transformer`. A stopped run's is used again."""
        options, lang = {"jobs": self.request.jobs}, self.nlp.lang
        nlp = new_pipeline(TRANSFORMER, lang, options, transformer_override(transformer))
        settings = [settings_record(component_of(nlp).settings), lang, self.resources.digest()]
        digest = fingerprint(settings, self.sentences + related)
        folder = self.request.trees / f"teacher-{digest[:12]}"
        if (folder / "meta.json").exists():
            note(f"Using the teacher in {folder}.")
            return folder
        note(
            "Three steps follow: training the teacher, labelling the text, and training the parser."
        )
        if related:
            check_scheme(related, self.sentences)
            related = list(in_terms_of(self.sentences, screen(related, "The related treebanks")))
        fit_pipeline(nlp, self.sentences, related, [], self.resources)
        save_pipeline(nlp, folder)
        if self.held_out:
            note(dev_report(nlp, self.held_out, "The teacher on dev").partition("\n")[0])
        return folder

    def fit(self, title: str = "Dev") -> list[str]:
        """Trains and saves the pipeline, and gives the lines of its report."""
        nlp, folder = self.nlp, self.request.folder
        fit_pipeline(
            nlp, self.sentences, self.silver, self.held_out, self.resources, self.request.start
        )
        save_pipeline(nlp, folder)
        if nlp.lang == "xx" and not (self.split.lang or isinstance(nlp.tokenizer, LearntTokenizer)):
            note(
                "It cuts raw text with spaCy's multi-language tokenizer. --lang picks a better one."
            )
        more = f" and {len(self.silver)} of a teacher's" if self.silver else ""
        done = (
            f"Trained on {len(self.sentences)} sentences{more}, and saved the pipeline in {folder}."
        )
        if self.held_out:
            return [done, dev_report(nlp, self.held_out, title)]
        return [done] + [_NO_DEV] * (self.split.is_ud and component_of(nlp).is_trainable)

    def trial_report(self) -> list[str]:
        """Scores with no dev set, from a second pipeline. An encoder is too slow to train twice."""
        if len(self.sentences) < 2 or component_of(self.nlp).is_trainable:
            return []
        note(
            "There is no dev file, so a second training holds out every tenth sentence to score on."
        )
        trial = self.request.build(self.request.config or "default", self.nlp.lang)
        kept, held_out = hold_out(self.sentences)
        fit_pipeline(trial, kept, [], held_out, self.resources)
        return [dev_report(trial, held_out, "Held-out tenth")]

    def closed(self, report: list[str]) -> str:
        return "\n".join([*report, "", next_step(self.nlp, self.request.folder, self.split.test)])
