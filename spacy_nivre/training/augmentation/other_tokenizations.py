"""A treebank as another tokenizer would have split it, for the parser to meet those tokens too."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache

from spacy_nivre.training.alphabet import is_alphabetic
from spacy_nivre.treebank.sentence import BLANK, Sentence
from spacy_nivre.treebank.surface import opens_paragraph, surface_of

Tags = tuple[str, str, str, str]  # the coarse and the fine tag, the morphology, and the label
_MOST_AFFECTED = 0.25  # of the sentences; a tokenizer that differs more is no use for the language


def with_other_tokenization(
    sentences: Sequence[Sentence], tokenize: Callable[[str], list[str]]
) -> list[Sentence]:
    """Every other sentence in which `tokenize` splits a word is replaced by one with the pieces."""

    @cache
    def pieces(form: str) -> list[str]:
        # Out of its token, a clitic such as `n't` would be tokenized differently.
        stays_whole = is_alphabetic(form) or len(form) < 2 or {" ", "'", "’"} & set(form)
        return [form] if stays_whole else tokenize(form)

    affected = [n for n, each in enumerate(sentences) if any(pieces(x)[1:] for x in each.forms)]
    result = list(sentences)
    if len(affected) <= _MOST_AFFECTED * len(sentences):
        marks = Counter(
            (form, tags)
            for each in sentences
            for form, tags in zip(each.forms, zip(each.upos, each.xpos, each.feats, each.deprels))
            if len(form) == 1 and not form.isalnum()
        )
        usual = dict(pair for pair, _ in reversed(marks.most_common()))
        for number in affected[::2]:
            result[number] = _retokenized(sentences[number], pieces, usual)
    return result


def _retokenized(
    sentence: Sentence, pieces: Callable[[str], list[str]], marks: dict[str, Tags]
) -> Sentence:
    """A word's last piece with letters or digits takes its place, and the others hang on that.

    A mark among them gets its usual tags and label. Of the rest, only the head is learnt.
    """
    surface = surface_of(sentence)
    in_multiword = {
        n for _, first, end in surface.tokens if end - first > 1 for n in range(first, end)
    }
    split = [[form] if n in in_multiword else pieces(form) for n, form in enumerate(sentence.forms)]
    firsts, places = [0], [0]
    for parts in split:
        main = max((n for n, part in enumerate(parts) if any(map(str.isalnum, part))), default=0)
        places.append(firsts[-1] + main + 1)
        firsts.append(firsts[-1] + len(parts))
    rows = []
    own_tags = zip(sentence.upos, sentence.xpos, sentence.feats, sentence.deprels)
    for word, (parts, own, head) in enumerate(zip(split, own_tags, sentence.heads or ())):
        is_marks = not any(map(str.isalnum, sentence.forms[word]))
        for number, part in enumerate(parts, firsts[word] + 1):
            tags, parent = own, places[head]
            if number != places[word + 1] and not (is_marks and head):
                tags, parent = marks.get(part, (*own[:3], BLANK)), places[word + 1]
            lemma = BLANK if parts[1:] else sentence.lemmas[word]
            gap = " " * (number == firsts[word + 1] and surface.spaces[word])
            rows.append((part, lemma, *tags[:3], parent, tags[3], gap))
    multiword = {
        firsts[first]: (form, firsts[end]) for form, first, end in surface.tokens if end - first > 1
    }
    surroundings = sentence.surroundings._replace(opens="newpar" * opens_paragraph(sentence))
    return Sentence(*zip(*rows), surroundings=surroundings, multiword=multiword)  # type: ignore[misc,arg-type]
