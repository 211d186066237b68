"""Training cost as the treebank grows to ten times English EWT."""

from dataclasses import replace

import common
from common import EWT

from spacy_nivre.formats.writing import write_sentences


def copies_of(sentences, count):
    """Each copy has its own nouns and verbs, so the vocabulary grows faster than in new text."""
    for copy in range(count):
        for sentence in sentences:
            marks = ["q" * copy * (tag in ("NOUN", "PROPN", "VERB")) for tag in sentence.upos]
            forms, lemmas = (
                [word[:1] + mark + word[1:] for word, mark in zip(words, marks)]
                for words in (sentence.forms, sentence.lemmas)
            )
            yield replace(sentence, forms=forms, lemmas=lemmas, origin=None)


def main():
    args = common.arguments(__doc__, copies=["1", "10"], configs=["default"])
    sentences, data = common.read(args, EWT, "train"), args.work / "copies.conllu"
    common.header("Config", "Words", "Training")
    for count in map(int, args.copies):
        write_sentences(copies_of(sentences, count), data)
        for config in args.configs:
            _, seconds, gigabytes = common.train(
                args, f"{config}-x{count}", data, "--config", config
            )
            words = count * sum(map(len, sentences))
            common.row(f"`{config}`", f"{words:,}", f"{seconds:.0f} s, {gigabytes:.1f} GB")
    data.unlink()


if __name__ == "__main__":
    main()
