"""The order of a model's stages. Each is trained on what those before it predict."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from spacy_nivre.config.blocks import settings_record
from spacy_nivre.config.settings import Settings
from spacy_nivre.config.taggers import DocTags, OwnTags
from spacy_nivre.decoding.word_classifier import word_templates
from spacy_nivre.features.language import (
    DOC_ATTRIBUTES,
    SEGMENTER_COLUMNS,
    TAGGER_COLUMNS,
    Feature,
    Template,
    parse_feature,
)
from spacy_nivre.features.lexicon import TAG_SOURCES, Lexicon, Words, build_lexicon, view_of
from spacy_nivre.features.stage import Stage
from spacy_nivre.guides.guide import Guide
from spacy_nivre.model.model import Model
from spacy_nivre.model.parser import Parser
from spacy_nivre.support.errors import NivreError
from spacy_nivre.support.progress import note
from spacy_nivre.training.augmentation.rare_tokens import RareTokens
from spacy_nivre.training.augmentation.silver_trees import (
    gold_and_silver,
    in_turns,
    rare_forms,
    silver_marks,
)
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.training.parser.trainer import ParserTrainer
from spacy_nivre.training.parser.trees import TrainingTrees
from spacy_nivre.training.parser.word_classes import word_classes
from spacy_nivre.training.stages.expander import multiword_forms, train_expander
from spacy_nivre.training.stages.lemmatizer import train_lemmatizer
from spacy_nivre.training.stages.segmenter import train_segmenter, word_habits
from spacy_nivre.training.stages.sentence_rules import train_sentence_rules
from spacy_nivre.training.stages.tagger import tagger_sections, train_tagger
from spacy_nivre.training.stages.truecaser import train_truecaser
from spacy_nivre.treebank.sentence import BLANK, Sentence

if TYPE_CHECKING:
    from spacy_nivre.training.encoder.training_run import TrainingRun

_READ_BY_ENCODER = [Feature("POS"), Feature("SPLIT", arguments=("MORPH",))]  # beside CPOS
_FEWEST_FOR_ENCODER = 5  # occurrences of a teacher's word. It needs no lexicon to read one


@dataclass(frozen=True)
class TaggedCorpus:
    """The stages that the parser learns from, and the training set as they predict it."""

    lexicon: Lexicon
    stages: tuple[Stage, ...]
    feature_table: np.ndarray

    def trainer(self, settings: Settings, trees: TrainingTrees) -> ParserTrainer:
        return ParserTrainer(settings, trees, self.lexicon, self.feature_table)

    def model(self, parser: Parser) -> Model:
        return Model(self.lexicon, (*self.stages, parser))


def train_model(
    sentences: Sequence[Sentence],
    settings: Settings,
    resources: LexicalResources | None = None,
    start: Model | None = None,
) -> Model:
    """Trains every stage. The same sentences and settings give the same model, on any cores.

    An encoder may begin with the weights of a `start` that has the same shape.
    """
    if settings.guide.reads_vectors:
        run = begin_training(sentences, settings, resources, start)
        run.run()
        return run.learner.frozen()
    gold, silver = gold_and_silver(sentences)
    sentences = in_turns(gold, silver)
    corpus = tag_corpus(sentences, settings, features_in(settings))
    trees = TrainingTrees(settings, sentences)
    parser = corpus.trainer(settings, trees).parser()
    if small := settings.first_stage:
        parser = replace(parser, first_stage=corpus.trainer(small, trees).parser().classifiers)
    return _with_text_stages(corpus.model(parser), gold, silver, settings, resources)


def begin_training(
    sentences: Sequence[Sentence],
    settings: Settings,
    resources: LexicalResources | None = None,
    start: Model | None = None,
) -> "TrainingRun":
    """For a guide that reads an encoder. The stages that do not read it are trained at once."""
    from spacy_nivre.training.encoder.training_run import TrainingRun  # only training needs it
    from spacy_nivre.training.encoder.transfer import placeholders

    gold, silver = gold_and_silver(sentences)
    n_learnt, sentences = len(sentences), in_turns(gold, silver)
    sentences += placeholders(start, sentences) if start and sentences else []
    lexicon, words, _ = _lexicon(sentences, settings, features_in(settings))
    run = TrainingRun(sentences, settings, lexicon, words, start, n_learnt)
    run.learner.use(_with_text_stages(run.learner.model, gold, silver, settings, resources))
    return run


def _with_text_stages(
    model: Model,
    gold: list[Sentence],
    silver: list[Sentence],
    settings: Settings,
    resources: LexicalResources | None,
) -> Model:
    """Adds the stages that the parser does not learn from."""
    sentences, lexicon, tagger, seed = gold + silver, model.lexicon, model.tagger, settings.seed
    habits, resources = word_habits(lexicon, sentences), resources or LexicalResources()
    if resources.letters:
        lexicon = Lexicon(**lexicon.fields | {"letters": dict(resources.letters)})  # type: ignore[arg-type]
    surest, rest = (gold, silver) if gold else (silver, [])
    rare, is_small = RareTokens(surest, rest, resources), settings.guide.reads_vectors
    # The words of a multiword token have no tags or attributes in a Doc.
    reads_forms = lexicon.inputs(tagged=tagger is not None) == ["form"]
    stages = [
        train_sentence_rules(surest, resources),
        train_segmenter(lexicon, sentences, habits, seed, resources.joins, is_small),
        train_expander(lexicon, surest, habits, seed, rare) if reads_forms else None,
        *model.stages[:-1],
        tagger and train_lemmatizer(lexicon, tagger, surest, seed, resources, silver=rest),
        model.parser,
    ]
    return Model(lexicon, tuple(filter(None, stages)), trained_with=settings_record(settings))


def features_in(settings: Settings) -> list[Feature]:
    transitions, labels = settings.templates()
    for templates in (transitions, labels):
        _check_vectors(templates, settings.guide)
    required = map(parse_feature, settings.guide.required_features())
    small = features_in(settings.first_stage) if settings.first_stage else []
    return [*(part for template in transitions + labels for part in template), *required, *small]


def _check_vectors(templates: Sequence[Template], guide: Guide) -> None:
    has_vectors = any(part.attribute == "VECTOR" for template in templates for part in template)
    if has_vectors and not guide.reads_vectors:
        raise NivreError(f"VECTOR is a feature for the guide 'encoder', not for {guide.name!r}.")
    if guide.reads_vectors and not has_vectors:
        raise NivreError(
            f"the guide {guide.name!r} reads words through features such as 'VECTOR STACK 0', and "
            "these features have none. Use the features 'default', or add some."
        )


def doc_attributes(features: Iterable[Feature]) -> list[str]:
    """The attributes that only a Doc can supply."""
    return sorted({feature.attribute for feature in features} & set(DOC_ATTRIBUTES))


def tag_corpus(
    sentences: Sequence[Sentence], settings: Settings, features: Iterable[Feature]
) -> TaggedCorpus:
    """Builds a lexicon with the columns that `features` read, and trains the first stages."""
    lexicon, words, own = _lexicon(sentences, settings, features)
    feature_table = lexicon.encode(words)
    stages: list[Stage] = []
    if own:
        truecaser, feature_table = train_truecaser(lexicon, feature_table, sentences, settings.seed)
        tagger, feature_table = train_tagger(
            own, lexicon, feature_table, words, silver_marks(sentences), settings.seed
        )
        stages += [truecaser, tagger] if truecaser else [tagger]
    return TaggedCorpus(lexicon, tuple(stages), feature_table)


def _lexicon(
    sentences: Sequence[Sentence], settings: Settings, features: Iterable[Feature]
) -> tuple[Lexicon, Words, OwnTags | None]:
    """The lexicon, the sentences' words, and the settings of a tagger if one is to be trained."""
    if not sentences:
        raise NivreError("there are no sentences with trees to train on.")
    tags = settings.tagger
    offered = {OwnTags: TAG_SOURCES, DocTags: ("lemma", *TAG_SOURCES)}.get(type(tags), ())
    available = [name for name in offered if _is_filled(sentences, name)]
    if offered and not {"upos", "xpos"} & set(available):
        if isinstance(tags, DocTags):
            raise NivreError("the training data has no tags to read. Train with --tags none.")
        note("The treebank has no tags, so the parser will use words alone.")
        available = []
    own = tags if isinstance(tags, OwnTags) and available else None

    encodes = settings.guide.reads_vectors
    sections = ["segmenter", "lines"]
    if own:
        sections += ["homograph", *([] if encodes else tagger_sections(own))]
    features = [Feature("CPOS"), Feature("LOWER"), *features]
    features += [part for name in sections for each in word_templates(name) for part in each]
    if encodes:
        features += [Feature("LEX")] if own else _READ_BY_ENCODER
    views = filter(None, (view_of(feature, available) for feature in features))
    read = dict.fromkeys(view[0] for view in views)
    extra = [name for name in read if name in (*DOC_ATTRIBUTES, "PHEAD", "PDEPREL")]
    # The fine tag is kept even where only the coarse one is read, since it can imply it.
    used = [name for name in available if own or name in read or name == "xpos"]
    words = Words.of(sentences, ["form", *used, *extra])
    computed = [*(TAGGER_COLUMNS[::-1] if own else ["GUESS"]), *SEGMENTER_COLUMNS]
    computed += ["VECTOR"] * encodes
    lexicon = build_lexicon(
        words,
        features,
        computed,
        multiword_forms(sentences),
        rare_forms(sentences, _FEWEST_FOR_ENCODER if encodes else 1),
        partial(word_classes, words),
    )
    return lexicon, words, own


def _is_filled(sentences: Sequence[Sentence], source: str) -> bool:
    blanks = (BLANK, "X") if source == "upos" else (BLANK,)  # X also stands for no tag
    return any(value not in blanks for sentence in sentences for value in sentence.column(source))
