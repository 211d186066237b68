"""LAS of Docs, which is fair to a pipeline that keeps multiword tokens whole, as spaCy's do.

A gold multiword token counts once, as its highest word. Tokens are aligned by their characters.
"""

from spacy_nivre.treebank.surface import running_text, surface_of


def relation(label):
    return label.partition(":")[0].lower()


def gold_arcs(sentences):
    """Each token's place among the characters that are not spaces, its head's, and its label."""
    arcs, position = set(), 0
    for sentence in sentences:
        tokens, places = surface_of(sentence).tokens, []
        for form, first, end in tokens:
            start, position = position, position + len("".join(form.split()))
            places += [(start, position)] * (end - first)
        for _, first, end in tokens:
            word = min(range(first, end), key=lambda word: depth(sentence, word))
            head = places[(sentence.heads[word] or word + 1) - 1]
            arcs.add((places[word], head, relation(sentence.labels[word])))
    return arcs


def depth(sentence, word):
    return 1 + depth(sentence, sentence.heads[word] - 1) if sentence.heads[word] else 0


def found_arcs(docs):
    """As `gold_arcs`."""
    arcs, position = set(), 0
    for doc in docs:
        places = []
        for token in doc:
            start, position = position, position + len("".join(token.text.split()))
            places.append((start, position))
        arcs |= {(places[x.i], places[x.head.i], relation(x.dep_)) for x in doc if not x.is_space}
    return arcs


def doc_las(nlp, sentences):
    # Ten sentences a text at most: spaCy's Japanese tokenizer refuses a long one.
    groups = (sentences[start : start + 10] for start in range(0, len(sentences), 10))
    texts = [text.strip() for group in groups for text in running_text(group)]
    gold, found = gold_arcs(sentences), found_arcs(nlp.pipe(texts))
    return 200 * len(gold & found) / (len(gold) + len(found))
