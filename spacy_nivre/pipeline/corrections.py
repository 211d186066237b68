"""Which sentences a trained model can go on learning from."""

from collections import Counter
from collections.abc import Iterable, Sequence

from spacy_nivre.included.schemes import NAMES, belongs, scheme_of
from spacy_nivre.model.model import Model
from spacy_nivre.support.errors import NivreError
from spacy_nivre.treebank.partial import NO_HEAD, has_tags, is_partial
from spacy_nivre.treebank.sentence import BLANK, ROOT, UNLABELLED, Sentence, find_cycle


def usable(sentences: Iterable[Sentence], model: Model) -> list[Sentence]:
    """Those with a head for some word, or with tags if the model has a tagger.

    Raises NivreError for a cycle, and for trees of another scheme than the model's.
    """
    kept = []
    for each in sentences:
        if _has_arcs(each):
            if find_cycle([max(head, 0) for head in each.heads or ()]):
                raise NivreError(f"the heads of {' '.join(each.forms[:5])!r} form a cycle.")
            kept.append(each)
        elif model.tagger and has_tags(each):
            kept.append(each.with_tree([NO_HEAD] * len(each), [BLANK] * len(each)))
    _check_scheme([each for each in kept if not is_partial(each)], model.parser.arc_labels)
    return kept


def _has_arcs(sentence: Sentence) -> bool:
    heads: Sequence[int] = sentence.heads or ()
    is_placeholder = len(heads) > 1 and not any(heads)
    return not (set(heads) <= {NO_HEAD} or is_placeholder or sentence.surroundings.arcless)


def _check_scheme(trees: Sequence[Sentence], known: Sequence[str]) -> None:
    """A model may gain a label, but the labels of two schemes would teach neither."""
    counts = Counter(label for each in trees for label in each.deprels if label != BLANK)
    relations = {label.partition(":")[0].lower() for label in (*known, ROOT, UNLABELLED)}
    new = [x for x, _ in counts.most_common() if x.partition(":")[0].lower() not in relations]
    if not new or len(relations) <= len((ROOT, UNLABELLED, BLANK)):
        return
    ours, theirs = scheme_of(known), scheme_of(counts, least_share=1)
    is_rival = theirs is not None and not all(ours and belongs(label, ours) for label in new)
    is_mostly_new = len(new) > 2 and 2 * sum(counts[label] for label in new) > counts.total()
    if (ours and is_rival) or is_mostly_new:
        own = f"labels of its own ({', '.join(sorted(relations - {'root', UNLABELLED})[:3])})"
        raise NivreError(
            f"these trees have {NAMES.get(theirs or '', 'labels of their own')}, and the model has "
            f"{NAMES.get(ours or '', own)}. It lacks {', '.join(new[:3])}, and would learn to mix "
            "the two schemes. Update a model with the trees' labels, or train a new one on them."
        )
