"""Trees for training, with what a dictionary adds to them."""

from collections.abc import Sequence

from spacy_nivre.training.inflection.lemmas import DictionaryLemmas
from spacy_nivre.training.inflection.persons import Persons
from spacy_nivre.training.lexical_resources import LexicalResources
from spacy_nivre.treebank.sentence import Sentence

_VARIANTS = 0.06  # of the words
_MOST_GOLD_VARIANTS = 4000  # words


def enriched(
    gold: Sequence[Sentence], silver: Sequence[Sentence], resources: LexicalResources, seed: int
) -> tuple[list[Sentence], list[Sentence]]:
    """Lemmas and a teacher's persons are corrected, and both kinds of trees gain variants."""
    if not (dictionary := resources.dictionary):
        return list(gold), list(silver)
    lemmas = DictionaryLemmas(dictionary, gold, resources.counts)
    gold, silver = list(lemmas.without_slips(gold)), list(lemmas.corrected(silver))
    if not dictionary.verbs:
        return list(gold), silver
    silver = list(Persons(gold, dictionary.conjugation).corrected(silver, gold))
    persons = Persons([*gold, *silver], dictionary.conjugation)
    n_gold, n_silver = (round(_VARIANTS * sum(map(len, each))) for each in (gold, silver))
    return (
        [*gold, *persons.variants(gold, min(2 * n_gold, _MOST_GOLD_VARIANTS), seed)],
        [*silver, *persons.variants(silver, n_silver, seed)],
    )
