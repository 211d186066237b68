"""Writes a list of words for `train --words`, from a segmenter that has a dictionary.

python scripts/list_words.py ja OUTPUT RAW   needs sudachipy and sudachidict_core
python scripts/list_words.py zh OUTPUT       needs jieba
"""

import sys
from importlib.resources import files
from pathlib import Path

from teach_language import mixed_text

from spacy_nivre.support.files import write_text

MOST_WORDS = 60_000  # each takes eight bytes of the tokenizer
WHOLE = ("i", "nr", "nrt")  # jieba's tags of idioms and names


def japanese(raw):
    """The words that Sudachi finds in the text, at their shortest, as UD has them."""
    import spacy

    texts = mixed_text(Path(raw), sys.maxsize).split("\n\n")
    return sorted({token.text for doc in spacy.blank("ja").pipe(texts) for token in doc})


def chinese():
    """The most frequent in jieba's dictionary. UD would cut most other long words in two."""
    entries = map(str.split, (files("jieba") / "dict.txt").read_text("utf-8").splitlines())
    kept = [(-int(n), word) for word, n, tag in entries if len(word) == 2 or tag in WHOLE]
    return [word for _, word in sorted(kept)[:MOST_WORDS]]


if __name__ == "__main__":
    lang, output, *raw = sys.argv[1:]
    write_text(Path(output), "\n".join({"ja": japanese, "zh": chinese}[lang](*raw)) + "\n")
