"""The time that each stage of `parse` takes for a word: python benchmarks/stages.py MODEL TEXT"""

import gc
import sys
import time
from collections import Counter
from contextlib import contextmanager

from common import header, row

from spacy_nivre import included
from spacy_nivre.formats.conll.conllu_lines import conllu_of
from spacy_nivre.formats.reader import Reader
from spacy_nivre.model.analyser import Analyser

spent = Counter()


@contextmanager
def timing(name):
    """Counts what no inner timing has."""
    start, inner = time.perf_counter(), spent.total()
    yield
    spent[name] += time.perf_counter() - start - (spent.total() - inner)


if __name__ == "__main__":
    gc.set_threshold(100_000)  # as the command does
    analyser, n_words = Analyser(included.model(sys.argv[1]), included.tokenizer(sys.argv[1])), 0
    for kind in map(type, analyser.model.stages):
        kind.run = timing(kind.__name__.lower())(kind.run)
    with timing("reading the file"):
        batches = [batch.paragraphs for batch in Reader().batches(sys.argv[2:])]
    for batch in batches:
        with timing("tokenizer"):
            tokens = analyser.tokenizer.tokenize(*(each.text for each in batch))
        with timing("word types and the lexicon"):
            parsed = analyser.batch(analyser.tokens(tokens), batch, tokens)
        with timing("writing CoNLL-U"):
            conllu_of(parsed, "", 1)
        n_words += len(parsed.heads)
    header("Stage", "Nanoseconds a word", "Share of the time, %")
    for name, seconds in spent.most_common():
        row(name, f"{1e9 * seconds / n_words:,.0f}", f"{100 * seconds / spent.total():.0f}")
