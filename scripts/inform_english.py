"""Gives a trained English pipeline what no treebank teaches: abbreviations, and known words.

The tagger, the parser and the boundary classifier stay as they are.
"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from recipes import data_folder

from spacy_nivre.config.saved_pipeline import FACTORY
from spacy_nivre.formats.listing import list_files
from spacy_nivre.formats.reader import Reader
from spacy_nivre.model import storage
from spacy_nivre.pipeline.language_data import resources_of
from spacy_nivre.pipeline.loading import load
from spacy_nivre.pipeline.tokenizer import LearntTokenizer
from spacy_nivre.segmentation.sentence_rules import SentenceRules
from spacy_nivre.tasks.parse.file_parser import FileParser
from spacy_nivre.training.lexical_resources import CorpusStatistics, LexicalResources
from spacy_nivre.training.stages.lemmatizer import train_lemmatizer
from spacy_nivre.training.stages.sentence_rules import train_sentence_rules
from spacy_nivre.training.stages.tokenizer import with_sentence_rules
from spacy_nivre.treebank.sentence import BLANK

ABBREVIATIONS = Path(__file__).with_name("english-abbreviations.txt")
TAGS = {"noun": "NOUN", "verb": "VERB", "adj": "ADJ"}
# WordNet's own rules for regular inflection, by the fine tag that calls for them.
S = [("s", ""), ("es", ""), ("ies", "y"), ("men", "man")]
ED, ING = [("ed", "e"), ("ed", "")], [("ing", "e"), ("ing", "")]
ENDINGS = {"NNS": S, "VBZ": S, "VBD": ED, "VBN": ED, "VBG": ING}
SHARE_TAGGED = 3  # one batch of text in so many is enough to tag
CONTRACTIONS = ("'s", "’s", "'d", "’d")


def wordnet(folder):
    """Each lemma's coarse tags, and the lemmas of irregular forms."""
    lemmas, irregular = defaultdict(frozenset), {}
    for name, tag in TAGS.items():
        for line in (folder / f"index.{name}").read_text("utf-8").splitlines():
            if (word := line.partition(" ")[0]).isalpha():
                lemmas[word] |= {tag}
        for line in (folder / f"{name}.exc").read_text("utf-8").splitlines():
            form, *bases = line.split()
            known = [base for base in bases if tag in lemmas.get(base, ())]
            if form.isalpha() and form not in bases and len(known) == 1:
                irregular[form, tag] = known[0]
    return dict(lemmas), irregular


def english(folder, texts):
    sections = ABBREVIATIONS.read_text("utf-8").split("\n\n")
    titles, others = (section.partition("\n")[2].split() for section in sections[1:])
    resources = resources_of("en", LexicalResources(statistics=CorpusStatistics.of(texts)))
    lemmas, irregular = wordnet(folder)
    listed = [*resources.abbreviations, *others]
    return replace(
        resources, abbreviations=listed, titles=titles, lemmas=lemmas, irregular=irregular
    )


def corrected(sentence, resources):
    """A model's own lemmas, but for those that it cannot know and those that WordNet rules out."""

    def lemma(form, own, tag, fine):
        word = form.lower()
        if word in CONTRACTIONS and tag != "PART":
            return own if tag == "PRON" else BLANK
        if fine not in ENDINGS or tag not in TAGS.values():
            return own
        regular = [word[: -len(old)] + new for old, new in ENDINGS[fine] if word.endswith(old)]
        known = [x for x in regular if tag in resources.lemmas.get(x, ())]
        if (word, tag) in resources.irregular and not (
            own == word and tag == "NOUN" and word in resources.lemmas
        ):
            return own if own in known else resources.irregular[word, tag]
        is_a_word = tag in resources.lemmas.get(own, ()) and (own != word or tag == "NOUN")
        return known[0] if known and not is_a_word else own

    columns = (sentence.forms, sentence.lemmas, sentence.upos, sentence.xpos)
    return replace(sentence, lemmas=list(map(lemma, *columns)))


def with_gold_contractions(sentences, gold):
    """A model with other tags learns the lemmas of contractions from the treebank's."""
    full_tags = {}
    for each in sentences:
        for lemma, *full_tag in zip(each.lemmas, each.upos, each.xpos, each.feats):
            full_tags.setdefault((lemma, *full_tag[:2]), full_tag[2])
    for each in gold:
        if not set(CONTRACTIONS).isdisjoint(each.forms):
            keys = list(zip(each.lemmas, each.upos, each.xpos))
            lemmas = [
                x if form in CONTRACTIONS else BLANK for x, form in zip(each.lemmas, each.forms)
            ]
            yield replace(each, lemmas=lemmas, feats=[full_tags.get(key, BLANK) for key in keys])


def inform(output, wordnet_folder, is_ud):
    """`wordnet_folder` has WordNet's `index.noun` and the like."""
    data, path = data_folder(output), output / FACTORY / storage.MODEL_FILE
    files = list_files(data / "raw", treebanks=False, texts=True)
    batches = [batch.paragraphs for batch in Reader().batches(files)]
    resources = english(wordnet_folder, (each.text for batch in batches for each in batch))
    gold = list(Reader().read_trees(data / "train.conllu"))
    parser, model = FileParser(str(output)), storage.read(path)
    tagged = [x for batch in batches[::SHARE_TAGGED] for x in parser.text_sentences(batch)]
    tagged = [corrected(sentence, resources) for sentence in tagged]
    if is_ud:
        examples, contexts = gold, tagged
    else:
        examples, contexts = [*tagged, *with_gold_contractions(tagged, gold)], []
    lemmatizer = train_lemmatizer(model.lexicon, model.tagger, examples, 0, resources, contexts)
    sentence_rules = train_sentence_rules(gold, resources)
    kept = [stage for stage in model.stages if not isinstance(stage, SentenceRules)]
    stages = (sentence_rules, *(lemmatizer if x is model.lemmatizer else x for x in kept))
    storage.write(path, replace(model, stages=stages))
    if isinstance(tokenizer := load(output).tokenizer, LearntTokenizer):
        saved = with_sentence_rules(tokenizer.learnt, sentence_rules).saved()
        storage.write(output / "tokenizer", saved)
