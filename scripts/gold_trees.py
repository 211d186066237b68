"""A language's treebanks as one, without those of their habits that would harm ordinary text."""

import re
from itertools import pairwise

from spacy_nivre.formats.reader import Reader
from spacy_nivre.support.files import in_order
from spacy_nivre.treebank.sentence import BLANK, Sentence, Surroundings, hold_out
from spacy_nivre.treebank.surface import opens_paragraph, surface_of

SHARED_TAGS = 0.98  # of a file's words, for its fine tags to count as those of another file
LOOSE = ("parataxis", "conj", "discourse", "vocative", "punct")  # labels that join sentences
CUT_NUMBER = re.compile(r"\d\|,\|\d")


def treebank_files(folder):
    """The train and dev files."""
    return [x for part in ("train", "dev") for x in in_order(folder.rglob(f"*-{part}.conllu*"))]


def tested_texts(folder):
    """The sentences of the test files. An older train file, or another treebank, may have some."""
    return {
        text_of(x) for path in folder.rglob("*-test.conllu*") for x in Reader().read_trees(path)
    }


def text_of(sentence):
    return "".join(surface_of(sentence).text.split())


def gold_trees(paths, official_split=False, tested=frozenset()):
    """All train files, and nine tenths of each dev file. The other tenth is to score on.

    No sentence of that tenth, or of the `tested` texts, is learnt from. With the `official_split`,
    they are the train files and the dev files, as they are.
    """
    if official_split:
        parts = ([x for x in paths if f"-{part}." in x.name] for part in ("train", "dev"))
        return [list(Reader().read_trees(own)) for own in parts]
    files = [list(Reader().read_trees(path)) for path in paths]
    train, dev, has_fine_tags = [], [], share_fine_tags(files)
    for path, sentences in zip(paths, files):
        # A treebank with no dev file lends a tenth of its train file, if no other has one.
        lends = "-dev." in path.name or not any("-dev." in x.name for x in paths)
        kept, held_out = hold_out(sentences) if lends else (sentences, [])
        train += kept
        dev += held_out
    scored = tested | set(map(text_of, dev))
    train = [each for each in train if text_of(each) not in scored]
    return list(tidied(train, has_fine_tags)), list(tidied(dev, has_fine_tags))


def share_fine_tags(files):
    """If they do not, a model would give a mix of their tag sets. A lesser file may have none."""
    tags = [[tag for each in sentences for tag in each.xpos] for sentences in files]
    n_words, tags = sum(map(len, tags)), [own for own in tags if set(own) != {BLANK}]
    if 2 * sum(map(len, tags)) <= n_words:
        return False
    known = set(max(tags, key=len)) - {BLANK}
    return all(sum(map(known.__contains__, own)) > SHARED_TAGS * len(own) for own in tags)


def tidied(sentences, has_fine_tags):
    """One tree is one sentence, where a treebank of tweets has one for a whole tweet."""
    for each in sentences:
        surface = surface_of(each)
        cuts = "".join(x + "| "[space] for x, space in zip(each.forms, surface.spaces))
        if not CUT_NUMBER.search(cuts):
            starts = [word for word in range(2, len(each)) if starts_sentence(each, surface, word)]
            for start, end in pairwise([0, *starts, len(each)]):
                if part := part_of(each, surface, start, end, has_fine_tags):
                    yield part


def starts_sentence(sentence, surface, word):
    mark, arcs = sentence.forms[word - 1], enumerate(zip(sentence.heads, sentence.labels))
    return (
        not mark.strip(".?!…")
        and surface.spaces[word - 1]
        and sentence.forms[word][0].isupper()
        and all(
            x.startswith(LOOSE) for n, (head, x) in arcs if head and (n < word) != (head <= word)
        )
    )


def part_of(sentence, surface, start, end, has_fine_tags):
    """None if the words have no tree of their own."""
    forms, lemmas, upos, xpos, feats, heads, labels = (
        getattr(sentence, name)[start:end]
        for name in ("forms", "lemmas", "upos", "xpos", "feats", "heads", "labels")
    )
    tops = [word for word, head in enumerate(heads) if not start < head <= end]
    roots = [word for word in tops if labels[word] != "punct"]
    if len(roots) != 1:
        return None
    (root,) = roots
    return Sentence(
        forms,
        # Some treebanks write a placeholder as the lemma of a mark.
        [form if tag == "PUNCT" else lemma for form, lemma, tag in zip(forms, lemmas, upos)],
        upos,
        xpos if has_fine_tags else [BLANK] * len(forms),
        feats,
        [0 if n == root else root + 1 if n in tops else x - start for n, x in enumerate(heads)],
        [*labels[:root], "root", *labels[root + 1 :]],
        gaps=[" " * space for space in surface.spaces[start:end]],
        multiword={
            first - start: (form, last - start)
            for form, first, last in surface.tokens
            if start <= first < last - 1 < end
        },
        surroundings=Surroundings(opens="newpar" * (not start and opens_paragraph(sentence))),
    )
