"""Makes whole trees of partly annotated ones. The model supplies what the annotator left out."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from spacy_nivre.features.lexicon import Words
from spacy_nivre.model.model import Model
from spacy_nivre.segmentation.segmenter import Segmenter
from spacy_nivre.treebank.partial import NO_HEAD, cut_at, has_tags, is_partial
from spacy_nivre.treebank.sentence import BLANK, Sentence

_RIVALS = 16  # of the model's trees, among which the one with most of the known arcs is taken


def completed(model: Model, sentences: Iterable[Sentence]) -> Iterator[tuple[Sentence, bool]]:
    """Each sentence with a whole tree, and whether any arc of that was given."""
    for sentence in sentences:
        if not is_partial(sentence):
            yield sentence, True
            continue
        # One that comes from a Doc is the whole Doc.
        for piece in [sentence] if sentence.origin else cut_at(sentence, _starts(model, sentence)):
            has_arcs = set(piece.heads or ()) != {NO_HEAD}
            if has_arcs or has_tags(piece):
                yield _whole(model, piece), has_arcs


def _starts(model: Model, sentence: Sentence) -> list[int]:
    """The model's sentences, with no arc between two of them and no two roots in one."""
    heads, marks = sentence.heads or (), np.zeros(len(sentence), np.int8)
    for word, head in enumerate(heads, 1):
        if head > 0:
            marks[min(word, head) : max(word, head)] = -1
    marks[0] = 1
    starts = {0, len(sentence)}
    if stages := [stage for stage in model.stages if isinstance(stage, Segmenter)]:
        words = Words.of([sentence], model.inputs)
        starts.update(model.analyse(words, marks.copy(), stages=stages).offsets.tolist())
    for left, right in pairwise(row for row, head in enumerate(heads) if head == 0):
        if starts.isdisjoint(between := range(left + 1, right + 1)):
            starts.update([row for row in between if marks[row] >= 0][-1:])
    return sorted(starts)


def _whole(model: Model, sentence: Sentence) -> Sentence:
    parser, known = model.parser, np.array(sentence.heads)
    analysis = model.analyse(Words.of([sentence], model.inputs))
    trees = [
        (np.where(heads == np.arange(len(heads)), 0, heads + 1), labels)
        for _, heads, labels in parser.k_best(analysis, 0, _RIVALS)
    ]
    guesses, labels = max(trees, key=lambda tree: (tree[0] == known).sum())
    heads = _filled(known.tolist(), guesses.tolist())
    names = [
        guessed if name == BLANK and head == guess else name
        for name, guessed, head, guess in zip(
            sentence.deprels, parser.label_names[labels], heads, guesses
        )
    ]
    return sentence.with_tree(heads, names)


def _filled(known: Sequence[int], guesses: Sequence[int]) -> list[int]:
    """The known heads, and the guessed ones that make no cycle and no further root."""
    heads = list(known)

    def top(word: int) -> int:
        while heads[word - 1] > 0:
            word = heads[word - 1]
        return word

    if 0 not in heads:
        heads[top(guesses.index(0) + 1) - 1] = 0
    for word, guess in enumerate(guesses, 1):
        if heads[word - 1] == NO_HEAD:
            while guess and top(guess) == word:
                guess = guesses[guess - 1]
            heads[word - 1] = guess or heads.index(0) + 1
    return heads
